#pragma once

#include <optional>

#include "iterate.hpp"
#include "ldgbm/core/evaluate.hpp"
#include "ldgbm/support/random.hpp"

namespace ldgbm::methods::sqp {

/// A variable whose derivatives vanish may have the wrong scale, or act in steps. Each is moved further and
/// further until the merit changes by `enough`. Returns a point where it falls so much. In a sparse problem
/// every variable is moved.
Generator<std::optional<Sample>> probe_insensitive_variables(const Iterate& here, double enough,
                                                             const Problem& problem, support::Random& random);

}  // namespace ldgbm::methods::sqp

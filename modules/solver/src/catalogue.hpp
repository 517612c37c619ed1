#pragma once

#include <cstdint>
#include <memory>

#include "ldgbm/core/method.hpp"
#include "settings.hpp"

namespace ldgbm::solver {

[[nodiscard]] std::unique_ptr<methods::Iterative> make_method(Method method, const methods::Problem& problem);

/// The paper's methods have their `converged` checked by the default one: see methods::audited.
[[nodiscard]] std::unique_ptr<methods::Iterative> audit_if_needed(Method method,
                                                                  std::unique_ptr<methods::Iterative> made,
                                                                  std::function<methods::Problem()> problem,
                                                                  std::optional<double> excused = {});

/// Whether the method itself, without its audit, is still that of release 1.0.
[[nodiscard]] bool unchanged_since_format_1(Method method);

/// Builds with the same revision of a method ask the same points, and save its state alike.
[[nodiscard]] std::uint64_t revision_of(const Settings& settings);

}  // namespace ldgbm::solver

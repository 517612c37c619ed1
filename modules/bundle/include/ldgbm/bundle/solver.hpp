#pragma once

#include <memory>

#include "ldgbm/core/local_solver.hpp"

namespace ldgbm::methods::bundle {

/// Our extension of LDGBM, for one value: see docs/methods.md. Both arguments must outlive it.
[[nodiscard]] std::unique_ptr<LocalSolver> make_solver(const Problem& problem, const Start& start);

}  // namespace ldgbm::methods::bundle

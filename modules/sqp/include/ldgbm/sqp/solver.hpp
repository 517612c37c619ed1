#pragma once

#include <memory>

#include "ldgbm/core/local_solver.hpp"

namespace ldgbm::methods::sqp {

/// The trust-region Sl1QP method, for several outputs: see docs/output-method.md. Both arguments must outlive
/// it.
[[nodiscard]] std::unique_ptr<LocalSolver> make_solver(const Problem& problem, const Start& start);

}  // namespace ldgbm::methods::sqp

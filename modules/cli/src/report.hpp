#pragma once

#include <optional>

#include "ldgbm/solver.hpp"
#include "variables.hpp"

namespace ldgbm::cli {

/// Prints the run's result on the standard output, for people or as JSON.
void print_result(const Solver& solver, const Variables& variables, bool json,
                  std::optional<double> optimum = std::nullopt);

/// Prints points that were asked: a line for each, or one JSON object.
void print_points(const Batch& batch, Status status, bool json);

}  // namespace ldgbm::cli

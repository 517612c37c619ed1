#pragma once

#include <optional>

#include "quantities.hpp"
#include "variables.hpp"

namespace ldgbm::cli {

/// Prints the run's result on the standard output, for people or as JSON.
void print_result(Solver& solver, const Variables& variables, bool json,
                  std::optional<double> optimum = std::nullopt);

/// Keeps the cause of a failure at the start with the run, for its result.
void note_first_failure(Solver& solver, const std::string& failure);

/// Prints each number of one evaluation with what is asked of it, and their loss.
void print_numbers(const Quantities& quantities, std::span<const double> numbers);

/// Prints points that were asked: a line for each, or one JSON object.
void print_points(const Batch& batch, Status status, bool json);

}  // namespace ldgbm::cli

#pragma once

#include <optional>

#include "ldgbm/frontend/quantities.hpp"
#include "ldgbm/frontend/variables.hpp"

namespace ldgbm::cli {

struct ReportOptions {
  bool json = false;
  std::optional<double> optimum{};     ///< of a test problem
  std::vector<std::string> changes{};  ///< to the study since the run
};

/// Prints the run's result on the standard output, for people or as JSON.
void print_result(Solver& solver, const frontend::Variables& variables, const ReportOptions& options);

/// Keeps the cause of a failure at the start with the run, for its result.
void note_first_failure(Solver& solver, const std::string& failure);

/// Prints each number of one evaluation with what is asked of it, and their loss.
void print_numbers(const frontend::Quantities& quantities, std::span<const double> numbers);

/// Prints points that were asked: a line for each, or one JSON object.
void print_points(const Batch& batch, const frontend::Variables& variables, Status status, bool json);

/// A line on the standard error, under the program's name.
void tell_user(const std::string& sentence);

}  // namespace ldgbm::cli

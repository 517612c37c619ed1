#pragma once

#include <nlohmann/json_fwd.hpp>
#include <optional>

#include "fits.hpp"
#include "ldgbm/frontend/quantities.hpp"
#include "ldgbm/frontend/variables.hpp"
#include "ldgbm/simulator/output.hpp"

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

/// Prints the numbers of one evaluation with what is asked of them, and their loss; or why it has failed.
void print_check(const frontend::Quantities& quantities, const Fits& fits,
                 const simulator::Readings& readings, bool json);

/// On one line. Bytes that are not UTF-8 are replaced.
[[nodiscard]] std::string json_text(const nlohmann::ordered_json& json);

/// A line of a summary.
void print_row(std::string_view label, const std::string& text);

/// Prints points that were asked: a line for each, or one JSON object.
void print_points(const Batch& batch, const frontend::Variables& variables, Status status, bool json);

/// A line on the standard error, under the program's name.
void tell_user(const std::string& sentence);

}  // namespace ldgbm::cli

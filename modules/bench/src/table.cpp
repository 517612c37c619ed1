#include "ldgbm/bench/table.hpp"

#include <cmath>
#include <iomanip>
#include <sstream>

#include "ldgbm/bench/paper.hpp"
#include "ldgbm/support/text.hpp"

namespace ldgbm::bench {
namespace {

using support::concat;
using support::rounded;

std::string count_or(std::uint64_t count, const char* otherwise) {
  return count > 0 ? concat(count) : otherwise;
}

std::string format_row(const std::array<std::string, 11>& cells) {
  constexpr std::array widths{-15, 5, 10, 10, 10, 8, -17, 10, 10, 8, 0};
  std::ostringstream row;
  for (std::size_t k = 0; k < cells.size(); ++k)
    row << (widths[k] < 0 ? std::left : std::right) << (k == 6 ? "  " : "") << std::setw(std::abs(widths[k]))
        << cells[k];
  return row.str() + "\n";
}

}  // namespace

Summary summarise(std::span<const Trial> trials) {
  Summary summary;
  GeometricMean small;
  GeometricMean large;
  GeometricMean stop;
  for (const Trial& trial : trials) {
    const PaperRow paper = paper_row(trial.id, trial.n);
    summary.solved += trial.solved ? 1 : 0;
    summary.within_reach += trial.within_reach ? 1 : 0;
    summary.solved_within_reach += trial.within_reach && trial.solved ? 1 : 0;
    summary.converged += trial.ending == "converged" ? 1 : 0;
    summary.false_claims += !trial.solved && trial.ending == "converged" ? 1 : 0;
    (trial.n <= 20 ? small : large).add_ratio(trial.to_tolerance, paper.fewest());
    if (trial.solved)
      stop.add_ratio(trial.evaluations, paper.evaluations[paper_column(method_from_string(trial.solver))]);
  }
  summary.small_ratio = small.value();
  summary.large_ratio = large.value();
  summary.stop_ratio = stop.value();
  return summary;
}

std::string format_table(std::span<const Trial> trials) {
  const std::string& method = trials.front().solver;
  const std::size_t column = paper_column(method_from_string(method));
  const std::string code(paper_codes[column]);
  std::string table =
      format_row({method, "", "first", "at its", "", "", "", "paper's", "paper's", "paper's"}) +
      format_row({"case", "n", "within", "stop", "error", "cpu s", "ending", "fewest", code, "cpu s"});
  std::size_t paper_solved = 0;
  for (const Trial& trial : trials) {
    const PaperRow paper = paper_row(trial.id, trial.n);
    const char* const missing = paper.n == 0 ? "-" : "fail";
    paper_solved += paper.evaluations[column] > 0 ? 1 : 0;
    table += format_row({trial.id, concat(trial.n), count_or(trial.to_tolerance, "fail"),
                         concat(trial.evaluations), rounded(trial.error, 2),
                         concat(std::round(trial.seconds * 100) / 100), trial.ending,
                         count_or(paper.fewest(), missing), count_or(paper.evaluations[column], missing),
                         paper.seconds[column] > 0 ? concat(paper.seconds[column]) : "-"});
  }
  const Summary summary = summarise(trials);
  table += concat(method, " solved ", summary.solved, " of ", trials.size(),
                  paper_solved > 0 ? concat(" (the paper's ", code, ": ", paper_solved, ")") : "",
                  ", and said converged on ", summary.converged, ", of which ", summary.false_claims,
                  " outside the tolerance\n");
  if (summary.within_reach < trials.size())
    table += concat("  without the curved penalties above 1e4: ", summary.solved_within_reach, " of ",
                    summary.within_reach, "\n");
  for (const auto& [ratio, meaning] :
       {std::pair{summary.small_ratio, concat("first within, over the paper's fewest, n <= 20")},
        {summary.large_ratio, "first within, over the paper's fewest, n >= 50"},
        {summary.stop_ratio, concat("at its stop, over the paper's ", code)}})
    if (ratio > 0) table += concat("  ", meaning, " (geometric mean): ", rounded(ratio), "\n");
  return table;
}

std::string csv_header() {
  return "solver,id,problem,n,first_within,evaluations,error,solved,seconds,ending,paper_solvopt,paper_lmbm,"
         "paper_dgm,paper_ldgbm\n";
}

std::string csv_row(const Trial& trial) {
  std::string row = concat(trial.solver, ",", trial.id, ",", trial.name, ",", trial.n, ",",
                           count_or(trial.to_tolerance, ""), ",", trial.evaluations, ",", trial.error, ",",
                           trial.solved, ",", trial.seconds, ",", trial.ending);
  for (const std::uint64_t count : paper_row(trial.id, trial.n).evaluations)
    row += concat(",", count_or(count, ""));
  return row + "\n";
}

}  // namespace ldgbm::bench

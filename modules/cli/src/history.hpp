#pragma once

#include <cstdint>
#include <filesystem>
#include <span>
#include <vector>

#include "ldgbm/support/file.hpp"
#include "quantities.hpp"
#include "variables.hpp"

namespace ldgbm::cli {

/// A CSV file with a row for each evaluation: its number, its id, its value, the best so far, the point and
/// any outputs. A row is written before its value is told. So after a kill the file can only be ahead of the
/// checkpoint, and dropping the rows beyond that leaves each evaluation in it once.
class History {
 public:
  /// For a run that has made `evaluations` so far. The history of another run is moved aside, not
  /// overwritten.
  History(std::filesystem::path path, const Variables& variables, Quantities quantities,
          std::uint64_t evaluations);

  /// `x` is empty if the point is not known, which leaves its cells empty. So do `numbers` for a failure.
  void add(const Solver& before, std::uint64_t id, std::span<const double> numbers,
           std::span<const double> x);

 private:
  std::filesystem::path path_;
  std::size_t variables_;
  Quantities quantities_;
  support::Descriptor file_;
};

struct HistoryRow {
  double evaluation;
  double value;
  double best;
  double violation;  ///< 0 at a feasible point
};

/// Throws std::invalid_argument, naming the line, if the file is not a history.
[[nodiscard]] std::vector<HistoryRow> read_history(const std::filesystem::path& path);

}  // namespace ldgbm::cli

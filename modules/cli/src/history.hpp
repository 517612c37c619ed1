#pragma once

#include <cstdint>
#include <filesystem>
#include <span>
#include <vector>

#include "ldgbm/result.hpp"
#include "ldgbm/support/file.hpp"
#include "variables.hpp"

namespace ldgbm::cli {

/// A CSV file with a row for each evaluation: its number, its id, its value, the best so far, and the point.
/// A row is written before its value is told. So after a kill the file can only be ahead of the checkpoint,
/// and dropping the rows beyond that leaves each evaluation in it once.
class History {
 public:
  /// For a run that has made `evaluations` so far. The history of another run is moved aside, not
  /// overwritten.
  History(std::filesystem::path path, const Variables& variables, std::uint64_t evaluations);

  /// `x` is empty if the point is not known, which leaves its cells empty.
  void add(const Progress& before, std::uint64_t id, double value, std::span<const double> x);

 private:
  std::filesystem::path path_;
  std::size_t variables_;
  support::Descriptor file_;
};

struct HistoryRow {
  double evaluation;
  double value;
  double best;
};

/// Throws std::invalid_argument, naming the line, if the file is not a history.
[[nodiscard]] std::vector<HistoryRow> read_history(const std::filesystem::path& path);

}  // namespace ldgbm::cli

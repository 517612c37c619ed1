#pragma once

#include <cstdint>
#include <filesystem>
#include <span>
#include <string>

#include "ldgbm/core/report.hpp"
#include "ldgbm/support/file.hpp"

namespace ldgbm::solver {

/// An iteration, and where it has left the method.
struct TraceRow {
  std::uint64_t iteration;
  std::string text;  ///< with its newline

  /// `phase` is the iteration's own, and `after` the report that follows it.
  TraceRow(std::uint64_t number, std::uint64_t evaluations, std::string_view phase,
           const methods::Report& after);
};

/// The CSV file of Options::trace. docs/methods.md describes its columns.
class TraceFile {
 public:
  /// For a run that has made `iterations` so far. It drops any later rows, which are those of a run that was
  /// lost or taken back. Throws std::invalid_argument if the file cannot be written, or holds something else.
  TraceFile(std::filesystem::path path, std::uint64_t iterations);

  /// Leaves out the rows that it has. Throws std::system_error.
  void append(std::span<const TraceRow> rows);

 private:
  std::filesystem::path path_;
  support::Descriptor file_;
  std::uint64_t last_ = 0;  // the iteration of its last row
};

}  // namespace ldgbm::solver

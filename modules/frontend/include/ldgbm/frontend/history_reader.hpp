#pragma once

#include <array>
#include <filesystem>
#include <istream>
#include <memory>
#include <vector>

#include "ldgbm/frontend/variables.hpp"
#include "ldgbm/parsing/records.hpp"

namespace ldgbm::frontend {

/// The columns that every history starts with, and the one that follows the variables where there are
/// constraints. No name has a blank, so none can be taken for that.
inline constexpr std::array<std::string_view, 4> fixed_columns{"evaluation", "id", "value", "best"};
inline constexpr std::string_view violation_column = "constraint violation";

/// Reads a history row by row, also one that a spreadsheet has saved in its own way. Every complaint is a
/// std::invalid_argument that names the file and the line.
class HistoryReader {
 public:
  explicit HistoryReader(std::filesystem::path path);

  [[nodiscard]] const std::vector<std::string>& headings() const { return headings_; }

  /// The first column with this heading, in any case.
  [[nodiscard]] std::optional<std::size_t> find(std::string_view heading) const;

  /// Moves to the next row, or returns false. A last row that is still being written is none.
  bool next();

  /// With a decimal point.
  [[nodiscard]] std::string text(std::size_t column) const;
  [[nodiscard]] double number(std::size_t column) const;

 private:
  bool next_line();
  bool split_line(char separator);
  [[noreturn]] void refuse(const std::string& complaint) const;

  std::filesystem::path path_;
  std::unique_ptr<std::istream> file_;
  std::string line_;
  std::size_t line_number_ = 0;
  char separator_ = ',';
  parsing::Record row_;
  std::vector<std::string> headings_;
};

struct HistoryRow {
  double evaluation;
  double value;
  double best;
  double violation;  ///< 0 at a feasible point
};

[[nodiscard]] std::vector<HistoryRow> read_history(const std::filesystem::path& path);

/// The first n variables of a history, each with its value in the first evaluation as its start. Empty if the
/// file does not show that.
[[nodiscard]] Variables first_point_in(const std::filesystem::path& path, std::size_t n);

}  // namespace ldgbm::frontend

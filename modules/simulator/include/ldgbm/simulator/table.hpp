#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

/// Tables as simulators, instruments and spreadsheets write them.
namespace ldgbm::simulator {

inline constexpr std::size_t max_table_bytes = std::size_t{64} << 20U;
inline constexpr std::size_t max_table_rows = 1'000'000;

/// By its heading, or else by its number from 1. With neither it is not given.
struct Column {
  std::string heading{};
  std::size_t number = 0;

  [[nodiscard]] bool given() const { return !heading.empty() || number > 0; }
};

struct TableRow {
  std::size_t line = 0;
  std::string key{};  ///< as it was written, but for quotes and a decimal comma
  double value = 0;
};

/// The rows of one column of numbers, each with its cell of the column `key` if that is given. Cells are
/// separated by tabs, semicolons, commas or blanks. Titles, a header, a row of units, empty rows and comments
/// are skipped. Throws std::invalid_argument, naming the line.
[[nodiscard]] std::vector<TableRow> read_table(std::string_view bytes, const Column& values,
                                               const Column& key = {});

/// For each measured row, the value of the simulated row with its key, or without keys in its place. Keys
/// that are numbers need only agree to six digits. Throws std::invalid_argument, naming the rows without a
/// partner.
[[nodiscard]] std::vector<double> match_rows(const std::vector<TableRow>& measured,
                                             const std::vector<TableRow>& simulated, bool by_key);

}  // namespace ldgbm::simulator

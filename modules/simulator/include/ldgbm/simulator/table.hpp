#pragma once

#include <cstddef>
#include <cstdint>
#include <limits>
#include <optional>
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

/// Those that may separate cells, in the order in which they are preferred. The last stands for blanks.
inline constexpr std::string_view table_separators = "\t;|, ";

/// What the user has said about a file. The rest is settled from the file as a whole.
struct Dialect {
  std::optional<std::size_t> header{};  ///< its line, or 0 if there is none
  std::optional<char> separator{};
  std::optional<char> decimal{};      ///< a point or a comma; the other may then group thousands
  bool gaps = false;                  ///< whether a value may be missing; it is then NaN
  std::string prefix{};               ///< of the names under which the user can say these, for messages
  std::string_view advice_on_gaps{};  ///< likewise, how to allow those
};

struct TableRow {
  std::size_t line = 0;
  std::string_view key{};  ///< see keys.hpp; as it was written, but for quotes and a decimal comma
  double value = 0;
};

/// A list of rows, each of which takes 16 bytes and its key.
class Table {
 public:
  void reserve(std::size_t rows) { entries_.reserve(rows); }
  void push_back(const TableRow& row) {
    keys_ += row.key;
    entries_.push_back(
        {row.value, static_cast<std::uint32_t>(row.line), static_cast<std::uint32_t>(keys_.size())});
  }

  void make_gap(std::size_t i) { entries_[i].value = std::numeric_limits<double>::quiet_NaN(); }

  [[nodiscard]] std::size_t size() const { return entries_.size(); }
  [[nodiscard]] TableRow operator[](std::size_t i) const {
    const std::size_t from = i == 0 ? 0 : entries_[i - 1].key_end;
    return {entries_[i].line, std::string_view(keys_).substr(from, entries_[i].key_end - from),
            entries_[i].value};
  }

  struct Iterator {
    const Table* table;
    std::size_t index;

    TableRow operator*() const { return (*table)[index]; }
    void operator++() { ++index; }
    bool operator==(const Iterator&) const = default;
  };
  [[nodiscard]] Iterator begin() const { return {this, 0}; }
  [[nodiscard]] Iterator end() const { return {this, size()}; }

 private:
  struct Entry {
    double value;
    std::uint32_t line;  // both fit, by max_table_bytes
    std::uint32_t key_end;
  };
  std::vector<Entry> entries_;
  std::string keys_;
};

/// The rows of one column of numbers, each with its cells of the columns `keys`. One separator,
/// one header and one decimal mark hold for the whole file, and every row must agree with them. Throws
/// std::invalid_argument, naming the line, if one does not, or if the file can be read in two ways.
[[nodiscard]] Table read_table(std::string_view bytes, const Column& values,
                               const std::vector<Column>& keys = {}, const Dialect& dialect = {});

enum class Matching {
  by_place,
  by_key,        ///< numbers need only agree to six digits, and dates are compared as instants
  interpolated,  ///< the same, but linear between the rows along the last part of the key
};

/// The simulated value for each measured row that is no gap. Throws std::invalid_argument, naming the rows
/// without a partner, or outside the simulated range.
[[nodiscard]] std::vector<double> match_rows(const Table& measured, const Table& simulated,
                                             Matching matching);

}  // namespace ldgbm::simulator

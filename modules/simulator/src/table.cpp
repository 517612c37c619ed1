#include "ldgbm/simulator/table.hpp"

#include <algorithm>
#include <boost/algorithm/string/predicate.hpp>
#include <cmath>
#include <optional>
#include <stdexcept>

#include "ldgbm/simulator/numbers.hpp"
#include "ldgbm/support/text.hpp"

namespace ldgbm::simulator {
namespace tables {

using support::concat;
using Cells = std::vector<std::string>;

// In the order in which they are preferred. The blank stands for any run of them.
constexpr std::string_view separators = "\t;,| ";
constexpr std::size_t max_columns = 100'000;

struct Line {
  std::size_t number;
  std::string_view text;
};

[[noreturn]] void refuse(const Line& line, const std::string& complaint) {
  throw std::invalid_argument(concat("line ", line.number, ": ", complaint));
}

/// Without the empty ones at the end. A separator within double quotes is part of its cell.
Cells split(const Line& line, char separator) {
  Cells cells(1);
  bool quoted = false;
  for (const char letter : separator == ' ' ? trimmed(line.text) : line.text) {
    const bool separates = !quoted && (letter == separator || (separator == ' ' && letter == '\t'));
    if (letter == '"') {
      quoted = !quoted;
    } else if (!separates) {
      cells.back() += letter;
    } else if (separator != ' ' || !cells.back().empty()) {
      if (cells.size() == max_columns) refuse(line, concat("a table may have ", max_columns, " columns"));
      cells.emplace_back();
    }
  }
  for (std::string& cell : cells) cell = std::string(trimmed(cell));
  while (!cells.empty() && cells.back().empty()) cells.pop_back();
  return cells;
}

/// Those that hold anything.
std::vector<Line> lines_of(std::string_view text) {
  std::vector<Line> lines;
  for (std::size_t number = 1; !text.empty(); ++number) {
    const Line line{number, take_line(text)};
    if (line.text.find_first_not_of(" \t;,\"\f\x1a") == std::string_view::npos) continue;
    if (lines.size() > max_table_rows) refuse(line, concat("a table may have ", max_table_rows, " rows"));
    lines.push_back(line);
  }
  return lines;
}

bool is_comment(const Line& line) {
  return trimmed(line.text).starts_with('#') && !starts_with_cell_error(trimmed(line.text));
}

std::optional<double> number_in(std::string cell) {
  if (cell.find('.') == std::string::npos) std::ranges::replace(cell, ',', '.');
  return parse_number(cell);
}

/// Where the cells are.
struct Layout {
  char separator = ' ';
  std::size_t first_row = 0;  ///< among the lines
  std::size_t width = 0;      ///< of the header; 0 if there is none
  std::size_t values = 0;
  std::optional<std::size_t> key{};
};

std::optional<std::size_t> find_in(const Cells& header, const Column& column, const Line& line) {
  if (column.heading.empty()) return column.number > 0 ? std::optional(column.number - 1) : std::nullopt;
  for (const bool exactly : {true, false}) {
    const auto fits = [&](const std::string& cell) {
      return exactly ? cell == column.heading : boost::iequals(cell, column.heading, std::locale::classic());
    };
    if (std::ranges::count_if(header, fits) > 1)
      refuse(line, concat("several columns are headed ", quote(column.heading)));
    if (const auto found = std::ranges::find_if(header, fits); found != header.end())
      return found - header.begin();
  }
  return std::nullopt;
}

/// The header is the first line with the headings.
Layout layout_by_header(const std::vector<Line>& lines, const Column& values, const Column& key) {
  for (std::size_t k = 0; k < lines.size(); ++k) {
    Line line = lines[k];
    if (is_comment(line)) line.text.remove_prefix(line.text.find('#') + 1);
    for (const char separator : separators) {
      const Cells header = split(line, separator);
      const auto of_values = find_in(header, values, line);
      const auto of_key = find_in(header, key, line);
      if (!of_values || (key.given() && !of_key)) continue;
      const bool of_units =
          k + 1 < lines.size() && lines[k + 1].text.find_first_of("([") != std::string_view::npos &&
          std::ranges::none_of(split(lines[k + 1], separator),
                               [](const std::string& cell) { return number_in(cell).has_value(); });
      return {separator, k + (of_units ? 2 : 1), header.size(), *of_values, of_key};
    }
  }
  const std::string both =
      key.heading.empty() || values.heading.empty() ? "" : " and one headed " + quote(key.heading);
  throw std::invalid_argument(concat("no line has a column headed ",
                                     quote(values.heading.empty() ? key.heading : values.heading), both,
                                     "; the first is ", quote(lines.front().text, 80)));
}

/// The last line shows the separator, and the rows start with the first that has a number in the column.
Layout layout_by_numbers(const std::vector<Line>& lines, const Column& values, const Column& key) {
  Layout layout{.values = values.number - 1, .key = find_in({}, key, lines.front())};
  const auto last = std::find_if_not(lines.rbegin(), lines.rend(), is_comment);
  for (const char separator : separators) {
    layout.separator = separator;
    if (last != lines.rend() && split(*last, separator).size() > 1) break;
  }
  for (; layout.first_row < lines.size(); ++layout.first_row) {
    const Line& line = lines[layout.first_row];
    const Cells cells = split(line, layout.separator);
    if (is_comment(line)) continue;
    const auto numeric = [](const std::string& cell) {
      return number_in(cell) || starts_with_cell_error(cell);
    };
    if (layout.values < cells.size() ? numeric(cells[layout.values])
                                     : !cells.empty() && std::ranges::all_of(cells, numeric))
      break;
    layout.width = cells.size() > layout.values ? cells.size() : 0;
  }
  return layout;
}

/// Reads numbers, and refuses a mixture of points and commas: one of them then separates thousands.
class Decimals {
 public:
  double read(const std::string& cell, const Line& line) {
    const std::optional<double> value = number_in(cell);
    if (!value) refuse(line, cell.empty() ? "a value is missing" : concat(quote(cell), " is not a number"));
    const std::size_t mark = cell.find_first_of(".,");
    if (mark == std::string::npos) return *value;
    if (mark_ != 0 && cell[mark] != mark_)
      refuse(line,
             concat(quote(cell),
                    " has another decimal mark than the numbers above: use one, and none for thousands"));
    mark_ = cell[mark];
    return *value;
  }

 private:
  char mark_ = 0;
};

}  // namespace tables

std::vector<TableRow> read_table(std::string_view bytes, const Column& values, const Column& key) {
  using namespace tables;
  const std::string text = decode_text(bytes);
  if (text.find('\0') != std::string::npos)
    throw std::invalid_argument("it is not text, or is UTF-16 without a mark: save it as CSV in UTF-8");
  const std::vector<Line> lines = lines_of(text);
  if (lines.empty()) throw std::invalid_argument("the table is empty");
  const bool headed = !values.heading.empty() || !key.heading.empty();
  const Layout layout = (headed ? layout_by_header : layout_by_numbers)(lines, values, key);

  std::vector<TableRow> rows;
  Decimals decimals;
  for (const Line& line : std::span(lines).subspan(layout.first_row)) {
    if (is_comment(line) || line.text.find_first_not_of(" \t-=|+") == std::string_view::npos) continue;
    Cells cells = split(line, layout.separator);
    if (layout.separator == ',' && layout.width > 0 && cells.size() > layout.width)
      refuse(line, concat(quote(line.text, 60),
                          " has more cells than the header: with decimal commas, separate by semicolons"));
    const auto cell = [&cells](std::size_t k) { return k < cells.size() ? cells[k] : std::string(); };
    TableRow row{line.number, layout.key ? cell(*layout.key) : "", decimals.read(cell(layout.values), line)};
    if (layout.key && row.key.empty()) refuse(line, "the key is missing");
    if (number_in(row.key)) {
      decimals.read(row.key, line);
      std::ranges::replace(row.key, ',', '.');
    }
    rows.push_back(std::move(row));
  }
  if (rows.empty()) throw std::invalid_argument("the column has no number");
  return rows;
}

}  // namespace ldgbm::simulator

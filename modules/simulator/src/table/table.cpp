// Lays the table out under each separator, takes the layout that its rows agree with, and reads the column.
#include "ldgbm/simulator/table.hpp"

#include <algorithm>
#include <cmath>
#include <exception>
#include <stdexcept>

#include "cells.hpp"
#include "decimals.hpp"
#include "layout.hpp"
#include "ldgbm/parsing/numbers.hpp"
#include "ldgbm/simulator/keys.hpp"
#include "ldgbm/support/text.hpp"

namespace ldgbm::simulator {
using parsing::blanks_separator;
using parsing::Cell;
using parsing::decode_text;
using parsing::is_decoded;
using parsing::parse_number;
using parsing::quote;
using parsing::Record;
using parsing::RecordReader;
using parsing::refuse_line;

namespace tables {
namespace {

using support::concat;

constexpr std::size_t max_columns = 100'000;

struct Attempt {
  Layout layout;
  Agreement agreement;
};

[[noreturn]] void refuse_absent_column(std::string_view text, const Query& query) {
  const std::size_t stated = query.dialect.header.value_or(0);
  Record first;
  RecordReader reader(text, '\n', 1);
  bool any = false;
  while ((any = reader.next(first)) && first.line < stated) continue;
  if (!any)
    throw std::invalid_argument(stated == 0 ? "the table is empty" : concat("it ends before line ", stated));

  std::string headings;
  for (const Column& column : query.columns())
    if (!column.heading.empty())
      headings += concat(headings.empty() ? "" : " and one headed ", quote(column.heading));
  std::string keys;
  for (const Column& key : query.keys)
    keys += concat(keys.empty() ? " with a key in column " : " and ", key.number);
  const std::string lack = headings.empty()
                               ? concat("it has no number in column ", query.values.number, keys)
                               : concat(stated == 0 ? "no line has a" : concat("line ", stated, " has no"),
                                        " column headed ", headings);
  throw std::invalid_argument(concat(lack, "; line ", first.line, " is ", quote(first.text, 80)));
}

/// For each separator that explains most of the lines that any does, in the order of preference.
std::vector<Attempt> attempts_at(std::string_view text, const Query& query) {
  const bool by_heading = !std::ranges::all_of(query.columns(), &std::string::empty, &Column::heading);
  std::vector<Attempt> attempts;
  std::exception_ptr misfit;
  for (const char separator : table_separators) {
    const std::optional<char>& stated = query.dialect.separator;
    if (stated ? separator != *stated
               : separator != blanks_separator && text.find(separator) == std::string_view::npos)
      continue;
    try {
      const RecordReader reader(text, separator, max_columns);
      if (const auto layout = (by_heading ? lay_out_by_heading : lay_out_by_number)(reader, query))
        attempts.push_back({*layout, agreement_with(*layout)});
    } catch (const std::invalid_argument&) {
      if (!misfit) misfit = std::current_exception();
    }
  }
  if (attempts.empty() && misfit) std::rethrow_exception(misfit);
  if (attempts.empty()) refuse_absent_column(text, query);
  std::size_t most = 0;
  for (const Attempt& attempt : attempts) most = std::max(most, attempt.agreement.lines);
  std::erase_if(attempts,
                [most](const Attempt& attempt) { return 2 * attempt.agreement.lines <= most && most > 0; });
  return attempts;
}

/// Whether each comma in the rows is within a number, or within quotes.
bool has_only_decimal_commas(const Layout& layout) {
  bool all = true;
  layout.for_each_row([&](const Record& row) {
    all = all && std::ranges::all_of(row.cells, [](const Cell& cell) {
            return cell.quoted || cell.text.find(',') == std::string::npos || in_plain_digits(cell.text, ',');
          });
  });
  return all;
}

/// The first, but for commas: those may separate, be decimal marks, or stand in a remark.
const Attempt& choose(const std::vector<Attempt>& attempts, const Dialect& dialect) {
  const Attempt& first = attempts.front();
  const Attempt& last = attempts.back();
  const auto commas =
      std::ranges::find(attempts, ',', [](const Attempt& each) { return each.layout.separator(); });
  if (commas == attempts.end()) return first;
  const bool headed = commas->layout.header_line > 0;
  if (&*commas != &first)
    return headed && first.layout.header_line == 0 && !has_only_decimal_commas(first.layout) ? *commas
                                                                                             : first;
  if (headed || &last == &first || dialect.decimal == '.' || !has_only_decimal_commas(last.layout))
    return first;

  // In "1 10,5" a separating comma would leave two numbers in one cell. In "10,5" nothing tells.
  const Record& row = last.layout.typical;
  if (dialect.decimal == ',' || (row.width() > 1 && count_of(Content::number, row) == row.width()))
    return last;
  Record shown;
  RecordReader(first.layout.rows).next(shown);
  refuse_line(shown.line, concat("in ", quote(shown.text, 60),
                                 " a comma may separate columns, or be a decimal comma: say ", dialect.prefix,
                                 R"(separator = "," or )", dialect.prefix, R"(decimal = ",")"));
}

double value_in(const Record& record, const Layout& layout, char mark, const Query& query) {
  const std::string_view cell = record[layout.values];
  if (const std::optional<std::string> digits = in_plain_digits(cell, mark))
    return parse_number(*digits).value_or(0);
  if (query.dialect.gaps && is_missing(cell)) return std::numeric_limits<double>::quiet_NaN();
  const std::string_view remedy = is_missing(cell) ? query.dialect.advice_on_gaps : "";
  if (cell.empty()) refuse_line(record.line, concat("a value is missing", remedy));
  const bool like_a_header = count_of(Content::word, record) == record.filled();
  refuse_line(record.line,
              concat(quote(cell), " is not a number",
                     is_number(cell) ? concat(" with the decimal mark '", std::string(1, mark), "'") : "",
                     like_a_header ? query.advice_on(record.line) : "", remedy));
}

void read_row(const Record& record, const Layout& layout, char mark, const Query& query, Table& rows) {
  const double value = value_in(record, layout, mark, query);
  const auto absent = [&record](std::size_t column) { return is_missing(record[column]); };
  if (query.dialect.gaps && std::isnan(value) && !layout.keys.empty() &&
      std::ranges::all_of(layout.keys, absent))
    return;  // a line of units or a rule, and no measurement that is missing
  std::string key;
  for (const std::size_t column : layout.keys) {
    const std::string_view part = record[column];
    if (part.empty() && !(query.dialect.gaps && std::isnan(value)))
      refuse_line(record.line, "the key is missing");
    append_to_key(key, in_plain_digits(part, mark).value_or(std::string(part)));
  }
  rows.push_back({record.line, key, value});
}

}  // namespace
}  // namespace tables

Table read_table(std::string_view bytes, const Column& values, const std::vector<Column>& keys,
                 const Dialect& dialect) {
  using namespace tables;
  const bool as_it_is = is_decoded(bytes);  // which spares a copy of a long table
  const std::string decoded = as_it_is ? "" : decode_text(bytes);
  const std::string_view text = as_it_is ? bytes : decoded;
  if (text.find('\0') != std::string_view::npos)
    throw std::invalid_argument("it is not text, or is UTF-16 without a mark: save it as CSV in UTF-8");
  const Query query{values, keys, dialect};
  const std::vector<Attempt> attempts = attempts_at(text, query);
  const Attempt& chosen = choose(attempts, dialect);
  const Layout& layout = chosen.layout;
  for (const std::string& cause : {layout.doubt, chosen.agreement.complaint})
    if (!cause.empty()) throw std::invalid_argument(cause);

  const char mark = decimal_mark_of(layout, dialect);
  Table rows;
  rows.reserve(std::min(chosen.agreement.lines, max_table_rows));
  layout.for_each_row([&](const Record& record) {
    if (rows.size() == max_table_rows)
      refuse_line(record.line, concat("a table may have ", max_table_rows, " rows"));
    read_row(record, layout, mark, query, rows);
  });
  if (rows.size() == 0) throw std::invalid_argument("the column has no number");
  return rows;
}

}  // namespace ldgbm::simulator

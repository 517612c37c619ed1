#include "field_data.hpp"

#include <cmath>
#include <map>

#include "ldgbm/parsing/records.hpp"
#include "ldgbm/simulator/keys.hpp"
#include "ldgbm/support/file.hpp"
#include "study_outputs.hpp"

namespace ldgbm::cli {
namespace {

namespace fs = std::filesystem;
using parsing::quote;
using parsing::refuse_line;
using simulator::Column;
using simulator::Dialect;
using simulator::KeyValue;
using simulator::Matching;
using simulator::parts_of_key;
using simulator::Table;
using simulator::TableRow;
using support::concat;
using KeyColumns = std::vector<Column>;

Column column_at(const Section& section, std::string_view key, const toml::node& node) {
  const std::int64_t number = node.is_number() ? node.value_or(std::int64_t{0}) : 0;
  Column column{node.value_or(std::string()), static_cast<std::size_t>(std::max<std::int64_t>(number, 0))};
  section.require(column.given(), key, "a column's heading, or its number from 1");
  return column;
}

Column column_in(const Section& section, std::string_view key, const Column& otherwise = {}) {
  return section.find(key) != nullptr ? column_at(section, key, *section.find(key)) : otherwise;
}

/// One column, or a list of them.
KeyColumns keys_in(const Section& section, std::string_view key, const KeyColumns& otherwise = {}) {
  const toml::node* const node = section.find(key);
  if (node == nullptr) return otherwise;
  if (!node->is_array()) return {column_at(section, key, *node)};
  KeyColumns columns;
  for (const toml::node& entry : *node->as_array()) columns.push_back(column_at(section, key, entry));
  section.require(!columns.empty(), key, "a column, or a list of at least one");
  return columns;
}

/// From the keys header, separator and decimal, each after `prefix`.
Dialect dialect_in(const Section& section, const std::string& prefix, const Column& column,
                   const KeyColumns& keys) {
  Dialect dialect{.header = section.count(prefix + "header", 0), .prefix = prefix};
  const bool numbered =
      column.heading.empty() && std::ranges::all_of(keys, &std::string::empty, &Column::heading);
  section.require(dialect.header != 0U || numbered, prefix + "header",
                  "a line from 1, since a column is given by its heading");
  const auto letter = [&](const char* name, std::string_view allowed,
                          const char* rule) -> std::optional<char> {
    const std::optional<std::string> text = section.text(prefix + name);
    if (!text) return std::nullopt;
    section.require(text->size() == 1 && allowed.find(text->front()) != std::string_view::npos, prefix + name,
                    rule);
    return text->front();
  };
  dialect.separator =
      letter("separator", simulator::table_separators, R"(",", ";", "|", "\t", or " " for any blanks)");
  dialect.decimal = letter("decimal", ".,", R"("." or ",")");
  return dialect;
}

/// For each row. A value without a sigma is a gap too.
std::vector<double> sigmas_for(const Table& rows, const Table& stated, bool gaps) {
  std::vector<double> sigmas;
  for (std::size_t k = 0; const TableRow& row : rows) {
    while (k < stated.size() && stated[k].line < row.line) ++k;
    const bool found = k < stated.size() && stated[k].line == row.line;
    const double sigma = found ? stated[k].value : std::numeric_limits<double>::quiet_NaN();
    const bool skipped = std::isnan(row.value) || (gaps && std::isnan(sigma));
    if (!skipped && !(std::isnormal(sigma) && sigma > 0))
      refuse_line(row.line, std::isnan(sigma) ? "the sigma is missing; skip_missing = true skips such rows"
                                              : concat("the sigma is ", sigma, ", but must be above 0"));
    sigmas.push_back(sigma);
  }
  return sigmas;
}

}  // namespace

TabledOutput::TabledOutput(const Section& section, const fs::path& folder)
    : file(file_in(section)),
      column(column_in(section, "column")),
      keys(keys_in(section, "key")),
      dialect(dialect_in(section, "", column, keys)) {
  const bool interpolate = section.flag("interpolate").value_or(false);
  section.require(!interpolate || !keys.empty(), "interpolate", "given with a key, along which it works");
  if (!keys.empty()) matching = interpolate ? Matching::interpolated : Matching::by_key;
  const bool measured = section.find("data") != nullptr;
  section.require(measured != (section.find("rows") != nullptr), "rows",
                  "given for a column, unless there is data");
  const std::uint64_t count = section.count("rows", 1).value_or(0);
  section.require(count <= max_outputs, "rows", concat("at most ", max_outputs));
  if (measured) read_data(section, folder);
  while (wanted.size() < count) wanted.push_back({});
}

void TabledOutput::read_data(const Section& section, const fs::path& folder) {
  const std::string name = section.text("data").value_or("");
  const Column data_column = column_in(section, "data_column", column);
  const Column data_sigma = column_in(section, "data_sigma");
  const KeyColumns data_keys = keys_in(section, "data_key", keys);
  section.require(!keys.empty() || data_keys.empty(), "data_key", "given with a key");
  Dialect data_dialect = dialect_in(section, "data_", data_column, data_keys);
  const bool gaps = data_dialect.gaps = section.flag("skip_missing").value_or(false);
  data_dialect.advice_on_gaps = "; skip_missing = true skips such rows";
  try {
    const std::string text = support::read_file(folder / name, simulator::max_table_bytes);
    wanted = simulator::read_table(text, data_column, data_keys, data_dialect);
    for (const TableRow& row : wanted)
      if (std::isinf(row.value) || (std::isnan(row.value) && !gaps))
        refuse_line(row.line, concat("the value is ", row.value,
                                     std::isnan(row.value) ? data_dialect.advice_on_gaps : ""));
    data_dialect.gaps = true;
    if (data_sigma.given())
      sigmas = sigmas_for(wanted, simulator::read_table(text, data_sigma, data_keys, data_dialect), gaps);
    for (std::size_t k = 0; k < sigmas.size(); ++k)
      if (std::isnan(sigmas[k])) wanted.make_gap(k);
    choose_axis(data_keys);
  } catch (const std::exception& error) {
    section.refuse("data", concat("in the data ", quote(name), ", ", error.what()));
  }
}

/// The last part that is a number or a time.
void TabledOutput::choose_axis(const KeyColumns& data_keys) {
  std::size_t width = 0;
  for (const TableRow& row : wanted) {
    if (std::isnan(row.value) || (width > 0 && matching != Matching::interpolated)) continue;
    const std::vector<std::string_view> parts = parts_of_key(row.key);
    const auto is_text = [](std::string_view part) {
      return simulator::value_of_key(part).kind == KeyValue::Kind::text;
    };
    if (matching == Matching::interpolated && is_text(parts.back()))
      refuse_line(row.line,
                  concat("nothing can be interpolated along ", quote(parts.back()),
                         ": the last key must be a number, or a date or time as in 2024-03-01T14:30"));
    if (width > 0) continue;
    width = parts.size();
    axis = width - 1;
    for (std::size_t c = 0; c < width; ++c)
      if (!is_text(parts[c])) axis = c;
    // A date and a time in two columns have become one part.
    if (!data_keys.empty()) axis_heading = (axis + 1 == width ? data_keys.back() : data_keys[axis]).heading;
  }
  if (width == 0) throw std::invalid_argument("every value is missing");
}

simulator::Readings TabledOutput::harvest(const simulator::Capture& output, const fs::path& folder) const {
  if (!file.empty() && !fs::is_regular_file(folder / file))
    return {.failure = concat("the program wrote no file ", quote(file.string()))};
  if (file.empty() && output.cut())
    return {.failure = "the output is too long for a table: write that to a file"};
  try {
    const Table simulated =
        file.empty() ? simulator::read_table(output.text(), column, keys, dialect) : simulated_in(folder);
    return {simulator::match_rows(wanted, simulated, matching)};
  } catch (const std::exception& error) {
    return {.failure = concat("in ", file.empty() ? "the output" : quote(file.string()), ", ", error.what())};
  }
}

Table TabledOutput::simulated_in(const fs::path& folder) const {
  return simulator::read_table(
      support::read_file(folder / (file.empty() ? simulator::output_file : file), simulator::max_table_bytes),
      column, keys, dialect);
}

std::string TabledOutput::site_of(std::string_view key) const {
  std::string site;
  for (std::size_t c = 0; const std::string_view part : parts_of_key(key))
    if (c++ != axis) site += concat(site.empty() ? "" : ", ", part);
  return site;
}

Fit TabledOutput::as_fit(std::string name, std::size_t first_number) const {
  Fit fit{std::move(name), first_number};
  std::map<std::string, std::uint32_t> places;
  for (const TableRow& row : wanted) {
    const bool gap = std::isnan(row.value);
    ++(gap ? fit.skipped : fit.rows);
    if (keys.size() < 2) continue;
    const std::string site = site_of(row.key);
    const auto [entry, is_new] = places.try_emplace(site, static_cast<std::uint32_t>(places.size()));
    if (is_new) fit.sites.push_back({site});
    if (gap)
      ++fit.sites[entry->second].skipped;
    else
      fit.site_of.push_back(entry->second);
  }
  if (places.size() == 1 && places.contains("")) {
    fit.sites.clear();
    fit.site_of.clear();
  }
  return fit;
}

}  // namespace ldgbm::cli

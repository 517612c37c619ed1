#include "study_outputs.hpp"

#include "ldgbm/support/file.hpp"

namespace ldgbm::cli {
namespace {

using frontend::Digest;
using frontend::digest_of;
using frontend::is_plain_name;
using frontend::Names;
using frontend::plain_name_rule;
using frontend::Quantities;
using frontend::Role;
using frontend::Use;
using frontend::Uses;

namespace fs = std::filesystem;
using parsing::quote;
using simulator::Capture;
using simulator::Column;
using simulator::Dialect;
using simulator::Harvest;
using simulator::Readings;
using simulator::Table;
using simulator::TableRow;
using support::concat;

fs::path file_in(const Section& section) {
  fs::path file = section.text("file").value_or("");
  section.require(file.empty() || stays_inside(file), "file", "a path inside the evaluation's folder");
  return file;
}

std::string source_of(const Section& section) {
  std::ostringstream all;
  for (const char* key : {"file", "pattern", "field", "column", "key", "header", "separator", "decimal"}) {
    const toml::node* const node = section.find(key);
    if (node != nullptr)
      all << key << '='
          << (node->is_string() ? node->value_or(std::string()) : concat(node->value_or(std::int64_t{0})))
          << '\n';
  }
  return all.str();
}

Harvest harvest_one(const Section& section) {
  const std::string pattern = section.text("pattern").value_or("");
  const std::size_t field = section.count("field", 1).value_or(0);
  return simulator::harvest_value(
      section.at("pattern", [&] { return simulator::ValueReader(pattern, field); }), file_in(section));
}

Column column_in(const Section& section, std::string_view key, const Column& otherwise = {}) {
  const toml::node* const node = section.find(key);
  if (node == nullptr) return otherwise;
  if (!node->is_string()) return {.number = section.count(key, 1).value_or(0)};
  Column column{section.text(key).value_or("")};
  section.require(column.given(), key, "a heading, or a number from 1");
  return column;
}

/// From the keys header, separator and decimal, each after `prefix`.
Dialect dialect_in(const Section& section, const std::string& prefix, const Column& column,
                   const Column& key) {
  Dialect dialect{.header = section.count(prefix + "header", 0), .prefix = prefix};
  section.require(dialect.header != 0U || (column.heading.empty() && key.heading.empty()), prefix + "header",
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

Harvest harvest_column(const fs::path& file, const Column& column, const Column& key, const Dialect& dialect,
                       const SharedRows& wanted) {
  return [=](const Capture& output, const fs::path& folder) -> Readings {
    if (!file.empty() && !fs::is_regular_file(folder / file))
      return {.failure = concat("the program wrote no file ", quote(file.string()))};
    if (file.empty() && output.cut())
      return {.failure = "the output is too long for a table: write that to a file"};
    try {
      const Table simulated = simulator::read_table(
          file.empty() ? output.text() : support::read_file(folder / file, simulator::max_table_bytes),
          column, key, dialect);
      return {simulator::match_rows(*wanted, simulated, key.given())};
    } catch (const std::exception& error) {
      return {.failure =
                  concat("in ", file.empty() ? "the output" : quote(file.string()), ", ", error.what())};
    }
  };
}

Table read_data(const Section& section, const fs::path& folder, const Column& column, const Column& key) {
  const std::string name = section.text("data").value_or("");
  const Column data_column = column_in(section, "data_column", column);
  const Column data_key = column_in(section, "data_key", key);
  section.require(key.given() || !data_key.given(), "data_key", "given with a key");
  const Dialect dialect = dialect_in(section, "data_", data_column, data_key);
  try {
    Table rows = simulator::read_table(support::read_file(folder / name, simulator::max_table_bytes),
                                       data_column, data_key, dialect);
    for (const TableRow& row : rows)
      if (!std::isfinite(row.value))
        throw std::invalid_argument(concat("line ", row.line, ": the value is ", row.value));
    return rows;
  } catch (const std::exception& error) {
    section.refuse("data", concat("in the data ", quote(name), ", ", error.what()));
  }
}

Table blank_rows(std::size_t count) {
  Table rows;
  while (rows.size() < count) rows.push_back({});
  return rows;
}

/// But for their number. A target of `data` is 0 here.
std::vector<Use> uses_in(const Section& section) {
  std::vector<Use> uses;
  for (const auto& [key, role] : {std::pair("target", Role::target),
                                  {"at_most", Role::at_most},
                                  {"at_least", Role::at_least},
                                  {"equal_to", Role::equal_to}}) {
    const std::optional<double> limit = section.number(key);
    section.require(std::isfinite(limit.value_or(0)), key, "finite");
    if (limit) uses.push_back({0, role, *limit});
  }
  section.require(
      section.number("at_least") <= section.number("at_most") || section.find("at_most") == nullptr,
      "at_least", "no more than at_most");
  section.require(section.find("data") == nullptr || section.find("target") == nullptr, "target",
                  "left out where there is data");
  if (section.find("data") != nullptr) uses.push_back({0, Role::target});
  if (section.flag("objective").value_or(uses.empty())) uses.push_back({0, Role::objective});

  const double weight = section.number("weight").value_or(1);
  section.require(std::isfinite(weight) && weight != 0, "weight", "finite and not 0");
  section.require(section.find("weight") == nullptr || !std::ranges::all_of(uses, &Use::constrains), "weight",
                  "left out: only an objective or a target has one");
  for (Use& use : uses) use.weight = use.constrains() ? 1 : weight;
  return uses;
}

/// Gathers the [[output]] tables.
class OutputList {
 public:
  explicit OutputList(Study& study) : study_(study) {}

  void add(const Section& section) {
    const std::string name = section.text("name").value_or("");
    section.require(is_plain_name(name), "name", concat(plain_name_rule, ", not ", quote(name)));
    const bool tabled = section.find("column") != nullptr;
    for (const char* key : {"pattern", "field"})
      section.require(!tabled || section.find(key) == nullptr, key, "left out where there is a column");
    for (const char* key : {"rows", "key", "data", "header", "separator", "decimal"})
      section.require(tabled || section.find(key) == nullptr, key, "given with a column");
    for (const char* key :
         {"key", "data_column", "data_key", "data_header", "data_separator", "data_decimal"})
      section.require(section.find("data") != nullptr || section.find(key) == nullptr, key,
                      "given with data");
    sources_.add(source_of(section));
    if (tabled) return add_column(section, name);
    harvests_.emplace_back(name, harvest_one(section));
    add_number(name, uses_in(section), 0);
  }

  void finish(const Section& top) {
    const std::optional<std::string> loss = top.text("loss");
    study_.quantities = top.at(loss ? "loss" : "output", [&] {
      return Quantities(std::move(names_), std::move(uses_),
                        loss ? std::optional(loss_from_string(*loss)) : std::nullopt);
    });
    study_.model["where the outputs are read"] = sources_.text();
    study_.recipe.harvest = [harvests = harvests_](const Capture& output, const fs::path& folder) {
      Readings all;
      for (const auto& [name, harvest] : harvests) {
        const Readings part = harvest(output, folder);
        if (!part.failure.empty())
          return Readings{.failure = concat("for the output ", name, ", ", part.failure)};
        all.numbers.insert(all.numbers.end(), part.numbers.begin(), part.numbers.end());
      }
      return all;
    };
  }

 private:
  void add_number(const std::string& name, const std::vector<Use>& uses, double measured) {
    for (Use use : uses) {
      use.number = names_.size();
      if (use.role == Role::target) use.limit += measured;
      uses_.push_back(use);
    }
    names_.push_back(name);
  }

  void add_column(const Section& section, const std::string& name) {
    const Column column = column_in(section, "column");
    const Column key = column_in(section, "key");
    const bool measured = section.find("data") != nullptr;
    section.require(measured != (section.find("rows") != nullptr), "rows",
                    "given for a column, unless there is data");
    const std::uint64_t count = section.count("rows", 1).value_or(0);
    section.require(count <= max_outputs, "rows", concat("at most ", max_outputs));
    const auto shared = std::make_shared<const Table>(
        measured ? read_data(section, study_.folder, column, key) : blank_rows(count));
    const Table& rows = *shared;
    if (names_.size() + rows.size() > max_outputs)
      section.refuse("column", concat("there may be ", max_outputs, " outputs"));
    if (measured)
      study_.fits.push_back({name, column_in(section, "data_key", key).heading, names_.size(), shared});
    harvests_.emplace_back(
        name, harvest_column(file_in(section), column, key, dialect_in(section, "", column, key), shared));
    const std::vector<Use> uses = uses_in(section);
    for (std::size_t k = 0; k < rows.size(); ++k) {
      add_number(concat(name, "[", k + 1, "]"), uses, rows[k].value);
      sources_.add(rows[k].key).add("\n");
    }
  }

  Study& study_;
  Names names_;
  Uses uses_;
  std::vector<std::pair<std::string, Harvest>> harvests_;
  Digest sources_;
};

}  // namespace

void read_outputs(const Section& top, Study& study) {
  const toml::node* const list = top.find("output");
  if (list == nullptr) {
    top.require(top.find("loss") == nullptr, "loss", "given with [[output]] tables");
    const toml::table none;
    const Section section(top.find("value") != nullptr ? *top.find("value") : none, "[value]",
                          {"file", "pattern", "field"});
    study.recipe.harvest = harvest_one(section);
    study.model["where the outputs are read"] = digest_of(source_of(section));
    return;
  }
  top.require(top.find("value") == nullptr, "value", "left out where there are [[output]] tables");
  top.require(list->is_array_of_tables(), "output", "an [[output]] table for each");
  OutputList outputs(study);
  for (const toml::node& node : *list->as_array())
    outputs.add(Section(node, "an output",
                        {"name",    "file",        "pattern",        "field",        "column",    "rows",
                         "key",     "data",        "data_column",    "data_key",     "header",    "separator",
                         "decimal", "data_header", "data_separator", "data_decimal", "objective", "target",
                         "weight",  "at_most",     "at_least",       "equal_to"}));
  outputs.finish(top);
}

}  // namespace ldgbm::cli

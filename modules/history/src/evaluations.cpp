#include "ldgbm/history/evaluations.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <stdexcept>

#include "ldgbm/history/reader.hpp"
#include "ldgbm/parsing/numbers.hpp"
#include "ldgbm/support/text.hpp"

namespace ldgbm::history {
namespace {

using parsing::quote;
using support::concat;

/// Hands out the columns of a history by their headings, each once.
class Headings {
 public:
  explicit Headings(const Reader& reader) : reader_(reader) {
    for (std::size_t k = 0; k < reader.headings().size(); ++k) free_.emplace(reader.headings()[k], k);
    const auto drop = [&](std::string_view own) {
      if (const auto column = reader.find(own)) free_.erase(free_.lower_bound(reader.headings()[*column]));
    };
    std::ranges::for_each(fixed_columns, drop);
    drop(violation_column);
    drop(start_column);
  }

  std::vector<std::size_t> take(const std::string& kind, const NameList& names) {
    std::vector<std::size_t> columns;
    for (std::size_t k = 0; k < names.count; ++k) {
      std::string heading = concat(kind, " ", names.name(k));
      if (!free_.contains(heading)) heading = names.name(k);
      if (!free_.contains(heading))
        reader_.refuse(concat("it is of another problem: no column is for the ", kind, " ", quote(heading)));
      columns.push_back(free_.extract(free_.lower_bound(heading)).mapped());
    }
    return columns;
  }

  void require_all_taken() const {
    if (!free_.empty())
      reader_.refuse(concat("it is of another problem: its column ", quote(free_.begin()->first),
                            " is no variable or output of this one"));
  }

 private:
  const Reader& reader_;
  std::multimap<std::string, std::size_t> free_;
};

}  // namespace

void read_evaluations(const std::filesystem::path& path, const Columns& columns, const Visit& visit) {
  Reader reader(path);
  Headings headings(reader);
  const std::size_t value = reader.find("value").value_or(0);
  const std::vector<std::size_t> variables = headings.take("variable", columns.variables);
  const std::vector<std::size_t> outputs =
      columns.outputs.count > 0 ? headings.take("output", columns.outputs) : std::vector{value};
  headings.require_all_taken();

  const auto blank = [&](std::size_t column) { return reader.blank(column); };
  std::vector<double> x;
  std::vector<double> numbers;
  while (reader.next(Reader::Width::exact)) {
    if (std::ranges::all_of(variables, blank)) continue;
    x.clear();
    numbers.clear();
    for (const std::size_t column : variables) {
      x.push_back(reader.number(column));
      if (!std::isfinite(x.back()))
        reader.refuse(concat(reader.headings()[column], " is ", x.back(), ", but must be finite"));
    }
    const bool failed = std::isnan(reader.number(value)) && std::ranges::all_of(outputs, blank);
    for (const std::size_t column : std::span(outputs).first(failed ? 0 : outputs.size()))
      numbers.push_back(blank(column) ? std::nan("") : reader.number(column));
    try {
      visit(x, numbers);
    } catch (const std::invalid_argument& error) {
      reader.refuse(error.what());
    }
  }
}

}  // namespace ldgbm::history

#include <algorithm>
#include <cmath>
#include <functional>
#include <stdexcept>

#include "ldgbm/parsing/numbers.hpp"
#include "ldgbm/simulator/table.hpp"
#include "ldgbm/support/text.hpp"

namespace ldgbm::simulator {
namespace {

using parsing::parse_number;
using parsing::quote;
using support::concat;

// Half a unit in the sixth digit; and near 0, what a sum of steps leaves, as a share of the largest key.
constexpr double key_tolerance = 5e-6;
constexpr double zero_tolerance = 1e-14;
constexpr std::size_t rows_named = 5;

/// The simulated rows by their keys.
class RowIndex {
 public:
  explicit RowIndex(const Table& rows) : rows_(rows), numbers_(rows.size()) {
    for (std::uint32_t i = 0; i < rows.size(); ++i) {
      const std::optional<double> number = parse_number(rows[i].key);
      const bool numeric = number && std::isfinite(*number);
      numbers_[i] = numeric ? *number : 0;
      largest_ = std::max(largest_, std::abs(numbers_[i]));
      (numeric ? by_number_ : by_text_).push_back(i);
    }
    sort(by_number_, number_of());
    sort(by_text_, text_of());
  }

  [[nodiscard]] std::optional<double> find(std::string_view key) const {
    const auto same = std::ranges::lower_bound(by_text_, key, {}, text_of());
    if (same != by_text_.end() && rows_[*same].key == key) return rows_[*same].value;
    const std::optional<double> number = parse_number(key);
    if (!number || !std::isfinite(*number) || by_number_.empty()) return std::nullopt;
    auto nearest = std::ranges::lower_bound(by_number_, *number, {}, number_of());
    const auto distance = [&](auto entry) { return std::abs(numbers_[*entry] - *number); };
    if (nearest == by_number_.end() ||
        (nearest != by_number_.begin() && distance(std::prev(nearest)) < distance(nearest)))
      --nearest;
    // A whole number that is missed by another, such as a serial number or a time stamp, is not a rounded
    // one.
    const bool whole = *number == std::floor(*number) &&
                       numbers_[*nearest] == std::floor(numbers_[*nearest]) &&
                       key.find_first_of("eE.") == std::string::npos;
    const double allowed = whole ? 0 : key_tolerance * std::abs(*number) + zero_tolerance * largest_;
    return distance(nearest) <= allowed ? std::optional(rows_[*nearest].value) : std::nullopt;
  }

 private:
  template <class Key>
  void sort(std::vector<std::uint32_t>& order, const Key& key_of) const {
    std::ranges::stable_sort(order, {}, key_of);
    if (const auto twin = std::ranges::adjacent_find(order, {}, key_of); twin != order.end())
      throw std::invalid_argument(
          concat("line ", rows_[twin[1]].line, " repeats the key ", quote(rows_[twin[1]].key)));
  }

  [[nodiscard]] std::function<double(std::uint32_t)> number_of() const {
    return [this](std::uint32_t i) { return numbers_[i]; };
  }
  [[nodiscard]] std::function<std::string_view(std::uint32_t)> text_of() const {
    return [this](std::uint32_t i) { return rows_[i].key; };
  }

  const Table& rows_;
  std::vector<double> numbers_;  // the keys that are numbers
  std::vector<std::uint32_t> by_number_;
  std::vector<std::uint32_t> by_text_;
  double largest_ = 0;
};

}  // namespace

std::vector<double> match_rows(const Table& measured, const Table& simulated, bool by_key) {
  std::vector<double> values;
  values.reserve(measured.size());
  if (!by_key) {
    if (simulated.size() != measured.size())
      throw std::invalid_argument(concat("it has ", simulated.size(), " rows, on lines ", simulated[0].line,
                                         " to ", simulated[simulated.size() - 1].line, ", but must have ",
                                         measured.size()));
    for (const TableRow& row : simulated) values.push_back(row.value);
    return values;
  }
  const RowIndex index(simulated);
  std::string names;
  std::size_t unmatched = 0;
  for (const TableRow& row : measured) {
    if (const std::optional<double> value = index.find(row.key))
      values.push_back(*value);
    else if (++unmatched <= rows_named)
      names += concat(unmatched > 1 ? ", " : "", quote(row.key, 40), " (line ", row.line, ")");
  }
  if (unmatched > rows_named) names += concat(" and ", unmatched - rows_named, " more");
  if (unmatched > 0) throw std::invalid_argument(concat("it has no row for the measured ", names));
  return values;
}

}  // namespace ldgbm::simulator

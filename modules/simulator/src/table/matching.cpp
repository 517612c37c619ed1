#include <algorithm>
#include <cmath>
#include <map>
#include <stdexcept>

#include "ldgbm/simulator/numbers.hpp"
#include "ldgbm/simulator/table.hpp"
#include "ldgbm/support/text.hpp"

namespace ldgbm::simulator {
namespace {

using support::concat;

// Half a unit in the sixth digit; and near 0, what a sum of steps leaves, as a share of the largest key.
constexpr double key_tolerance = 5e-6;
constexpr double zero_tolerance = 1e-14;
constexpr std::size_t rows_named = 5;

/// The simulated rows by their keys.
class RowIndex {
 public:
  explicit RowIndex(const std::vector<TableRow>& rows) {
    for (const TableRow& row : rows) {
      const std::optional<double> number = parse_number(row.key);
      const bool numeric = number && std::isfinite(*number);
      if (numeric) largest_ = std::max(largest_, std::abs(*number));
      if (!(numeric ? by_number_.emplace(*number, row.value).second
                    : by_text_.emplace(row.key, row.value).second))
        throw std::invalid_argument(concat("line ", row.line, " repeats the key ", quote(row.key)));
    }
  }

  [[nodiscard]] std::optional<double> find(const std::string& key) const {
    if (const auto found = by_text_.find(key); found != by_text_.end()) return found->second;
    const std::optional<double> number = parse_number(key);
    if (!number || !std::isfinite(*number) || by_number_.empty()) return std::nullopt;
    auto nearest = by_number_.lower_bound(*number);
    const auto distance = [&](auto entry) { return std::abs(entry->first - *number); };
    if (nearest == by_number_.end() ||
        (nearest != by_number_.begin() && distance(std::prev(nearest)) < distance(nearest)))
      --nearest;
    // A whole number that is missed by another, such as a serial number or a time stamp, is not a rounded
    // one.
    const bool whole = *number == std::floor(*number) && nearest->first == std::floor(nearest->first) &&
                       key.find_first_of("eE.") == std::string::npos;
    const double allowed = whole ? 0 : key_tolerance * std::abs(*number) + zero_tolerance * largest_;
    return distance(nearest) <= allowed ? std::optional(nearest->second) : std::nullopt;
  }

 private:
  std::map<double, double> by_number_;
  std::map<std::string, double> by_text_;
  double largest_ = 0;
};

}  // namespace

std::vector<double> match_rows(const std::vector<TableRow>& measured, const std::vector<TableRow>& simulated,
                               bool by_key) {
  std::vector<double> values;
  if (!by_key) {
    if (simulated.size() != measured.size())
      throw std::invalid_argument(concat("it has ", simulated.size(), " rows, on lines ",
                                         simulated.front().line, " to ", simulated.back().line,
                                         ", but must have ", measured.size()));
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

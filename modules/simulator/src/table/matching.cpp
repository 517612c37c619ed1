#include <algorithm>
#include <cmath>
#include <functional>
#include <numeric>
#include <span>
#include <stdexcept>

#include "ldgbm/parsing/numbers.hpp"
#include "ldgbm/simulator/keys.hpp"
#include "ldgbm/simulator/table.hpp"
#include "ldgbm/support/text.hpp"

namespace ldgbm::simulator {
namespace {

using parsing::quote;
using support::concat;
using KeyKind = KeyValue::Kind;

// Half a unit in the sixth digit; and near 0, what a sum of steps leaves, as a share of the largest key.
constexpr double key_tolerance = 5e-6;
constexpr double zero_tolerance = 1e-14;
// Beyond the end of a range that is rounding only within this share of the last step: a time stamp has ten
// digits.
constexpr double end_tolerance = 0.01;
constexpr std::size_t rows_named = 5;

std::string shown_key(const TableRow& row) {
  return concat(quote(text_of_key(row.key), 60), " (line ", row.line, ")");
}

/// The simulated rows, sorted by their keys.
class RowIndex {
 public:
  explicit RowIndex(const Table& rows)
      : rows_(rows), width_(parts_of_key(rows[0].key).size()), order_(rows.size()), largest_(width_) {
    values_.reserve(rows.size() * width_);
    for (const TableRow& row : rows) {
      for (std::size_t c = 0; const std::string_view part : parts_in(row)) {
        const KeyValue& value = values_.emplace_back(value_of_key(part));
        if (value.kind == KeyKind::number) largest_[c] = std::max(largest_[c], std::abs(value.number));
        ++c;
      }
    }
    std::iota(order_.begin(), order_.end(), 0);
    const auto before = [this](std::uint32_t a, std::uint32_t b) {
      for (std::size_t c = 0; c < width_; ++c)
        if (const Rank first = rank(a, c), second = rank(b, c); first != second) return first < second;
      return false;
    };
    if (!std::ranges::is_sorted(order_, before)) std::ranges::stable_sort(order_, before);
    if (const auto twin = std::ranges::adjacent_find(order_, std::not_fn(before)); twin != order_.end())
      throw std::invalid_argument(
          concat("line ", rows_[twin[1]].line, " repeats the key ", quote(text_of_key(rows_[twin[1]].key))));
  }

  struct Match {
    std::optional<double> value{};
    std::string range{};  ///< of the simulated rows, if there is no value because the key is outside that
  };

  [[nodiscard]] Match find(const TableRow& measured, bool interpolate) const {
    const std::vector<std::string_view> parts = parts_in(measured);
    Rows rows = order_;
    for (std::size_t c = 0; c < width_ && !rows.empty(); ++c) {
      const KeyValue wanted = value_of_key(parts[c]);
      rows = of_kind(rows, c, wanted.kind);
      if (rows.empty()) break;
      require_comparable_zones(wanted, value(rows.front(), c), measured);
      if (interpolate && c + 1 == width_ && wanted.kind != KeyKind::text) return interpolated(rows, wanted);
      rows = equal_to(rows, c, wanted, parts[c]);
    }
    return rows.empty() ? Match() : Match{rows_[rows.front()].value};
  }

 private:
  using Rows = std::span<const std::uint32_t>;
  using Rank = std::tuple<KeyKind, double, std::string_view>;

  [[nodiscard]] std::vector<std::string_view> parts_in(const TableRow& row) const {
    std::vector<std::string_view> parts = parts_of_key(row.key);
    if (parts.size() != width_)
      throw std::invalid_argument(concat("the keys ", shown_key(rows_[0]), " and ", shown_key(row),
                                         " have different numbers of parts"));
    return parts;
  }

  [[nodiscard]] const KeyValue& value(std::uint32_t i, std::size_t c) const {
    return values_[i * width_ + c];
  }
  [[nodiscard]] std::string_view text(std::uint32_t i, std::size_t c) const {
    return part_of_key(rows_[i].key, c);
  }
  [[nodiscard]] Rank rank(std::uint32_t i, std::size_t c) const {
    const KeyValue& part = value(i, c);
    return {part.kind, part.number, part.kind == KeyKind::text ? text(i, c) : ""};
  }

  [[nodiscard]] Rows of_kind(Rows rows, std::size_t c, KeyKind kind) const {
    return std::ranges::equal_range(rows, kind, {}, [&](std::uint32_t i) { return value(i, c).kind; });
  }

  /// The first of the rows whose number is at least this.
  [[nodiscard]] std::size_t place_of(double number, Rows rows, std::size_t c) const {
    const auto number_of = [&](std::uint32_t i) { return value(i, c).number; };
    return static_cast<std::size_t>(std::ranges::lower_bound(rows, number, {}, number_of) - rows.begin());
  }

  [[nodiscard]] double rounding_of(const KeyValue& wanted, std::size_t c) const {
    return wanted.kind == KeyKind::number
               ? key_tolerance * std::abs(wanted.number) + zero_tolerance * largest_[c]
               : 0;
  }

  /// The rows are of its kind.
  [[nodiscard]] Rows equal_to(Rows rows, std::size_t c, const KeyValue& wanted, std::string_view part) const {
    Rank sought{wanted.kind, 0, part};
    if (wanted.kind != KeyKind::text) {
      std::size_t k = place_of(wanted.number, rows, c);
      const auto distance = [&](std::size_t at) {
        return std::abs(value(rows[at], c).number - wanted.number);
      };
      if (k == rows.size() || (k > 0 && distance(k - 1) < distance(k))) --k;
      sought = rank(rows[k], c);
      // A whole number that is missed by another, such as a serial number or a time stamp, is not a rounded
      // one.
      const double nearest = value(rows[k], c).number;
      const bool whole = wanted.number == std::floor(wanted.number) && nearest == std::floor(nearest) &&
                         part.find_first_of("eE.") == std::string::npos;
      if (distance(k) > (whole ? 0 : rounding_of(wanted, c))) return {};
    }
    return std::ranges::equal_range(rows, sought, {}, [&](std::uint32_t i) { return rank(i, c); });
  }

  /// The rows differ only in the last part of their keys.
  [[nodiscard]] Match interpolated(Rows rows, const KeyValue& wanted) const {
    const std::size_t c = width_ - 1;
    const auto at = [&](std::size_t k) { return value(rows[k], c).number; };
    const auto level = [&](std::size_t k) { return rows_[rows[k]].value; };
    const std::size_t k = place_of(wanted.number, rows, c);
    if (k < rows.size() && at(k) == wanted.number) return {level(k)};
    if (k > 0 && k < rows.size())
      return {level(k - 1) + (wanted.number - at(k - 1)) / (at(k) - at(k - 1)) * (level(k) - level(k - 1))};
    const std::size_t end = k == 0 ? 0 : k - 1;
    double allowed = rounding_of(wanted, c);
    if (rows.size() > 1)
      allowed = std::min(allowed, end_tolerance * std::abs(at(k == 0 ? 1 : end - 1) - at(end)));
    if (std::abs(at(end) - wanted.number) <= allowed) return {level(end)};
    return {.range = concat(text(rows.front(), c), " to ", text(rows.back(), c))};
  }

  /// A time without a zone is taken for UTC, but not beside one that shows local times to be in use.
  static void require_comparable_zones(const KeyValue& a, const KeyValue& b, const TableRow& measured) {
    if (std::min(a.zone, b.zone) == KeyValue::Zone::none && std::max(a.zone, b.zone) == KeyValue::Zone::other)
      throw std::invalid_argument(
          concat("the measured ", shown_key(measured),
                 " cannot be placed, since only one of the tables gives its time zone"));
  }

  const Table& rows_;
  std::size_t width_;             // the parts of a key
  std::vector<KeyValue> values_;  // of those, row by row
  std::vector<std::uint32_t> order_;
  std::vector<double> largest_;  // number of each part
};

/// The first few, and how many more there are.
class RowList {
 public:
  void add(const std::string& row) {
    if (++count_ <= rows_named) text_ += concat(count_ > 1 ? ", " : "", row);
  }
  [[nodiscard]] bool empty() const { return count_ == 0; }
  [[nodiscard]] std::string text() const {
    return count_ > rows_named ? concat(text_, " and ", count_ - rows_named, " more") : text_;
  }

 private:
  std::string text_;
  std::size_t count_ = 0;
};

std::vector<double> match_by_place(const Table& measured, const Table& simulated) {
  if (simulated.size() != measured.size())
    throw std::invalid_argument(concat("it has ", simulated.size(), " rows, on lines ", simulated[0].line,
                                       " to ", simulated[simulated.size() - 1].line, ", but must have ",
                                       measured.size()));
  std::vector<double> values;
  values.reserve(measured.size());
  for (std::size_t i = 0; i < measured.size(); ++i)
    if (!std::isnan(measured[i].value)) values.push_back(simulated[i].value);
  return values;
}

}  // namespace

std::vector<double> match_rows(const Table& measured, const Table& simulated, Matching matching) {
  if (matching == Matching::by_place) return match_by_place(measured, simulated);
  const RowIndex index(simulated);
  std::vector<double> values;
  values.reserve(measured.size());
  RowList unmatched;
  RowList outside;
  for (const TableRow& row : measured) {
    if (std::isnan(row.value)) continue;
    const RowIndex::Match match = index.find(row, matching == Matching::interpolated);
    if (match.value)
      values.push_back(*match.value);
    else if (match.range.empty())
      unmatched.add(shown_key(row));
    else
      outside.add(concat(shown_key(row), " is outside the simulated ", match.range));
  }
  if (!unmatched.empty())
    throw std::invalid_argument(concat("it has no row for the measured ", unmatched.text(),
                                       "; its own first key is ", quote(text_of_key(simulated[0].key), 60)));
  if (!outside.empty())
    throw std::invalid_argument(concat("nothing is extrapolated, and the measured ", outside.text()));
  return values;
}

}  // namespace ldgbm::simulator

#include "ldgbm/frontend/names.hpp"

#include <algorithm>
#include <charconv>
#include <tuple>

#include "ldgbm/outputs.hpp"
#include "ldgbm/support/text.hpp"

namespace ldgbm::frontend {

std::string Names::Series::name(std::size_t k) const {
  return first == 0 ? before : support::concat(before, first + k, after);
}

void Names::push_back(const std::string& name) {
  if (!series_.empty() && series_.back().first > 0 && series_.back().name(series_.back().count) == name) {
    ++series_.back().count;
    return;
  }
  const std::size_t end = name.size() - (name.ends_with(']') ? 1 : 0);
  const std::size_t digits = name.substr(0, end).find_last_not_of("0123456789") + 1;
  Series next{name.substr(0, digits), 0, name.substr(end), size()};
  std::from_chars(name.data() + digits, name.data() + end, next.first);
  if (next.first == 0 || next.name(0) != name) next = {name, 0, "", size()};
  series_.push_back(std::move(next));
}

std::string Names::operator[](std::size_t i) const {
  const Series& series = *std::ranges::upper_bound(series_, i, {}, &Series::end);
  return series.name(i - series.begin);
}

std::optional<std::string> Names::repeated() const {
  std::vector<Series> sorted = series_;
  std::ranges::sort(sorted, {},
                    [](const Series& each) { return std::tie(each.before, each.after, each.first); });
  const auto overlap = std::ranges::adjacent_find(sorted, [](const Series& a, const Series& b) {
    return a.before == b.before && a.after == b.after && b.first - a.first < a.count;
  });
  return overlap == sorted.end() ? std::nullopt : std::optional(std::next(overlap)->name(0));
}

void Names::transfer(checkpoint::Archive& archive) {
  archive.list(series_, max_outputs);
  for (std::size_t place = 0; const Series& series : series_) {
    checkpoint::Archive::require(series.begin == place && series.count <= max_outputs - place,
                                 "a name is out of place");
    place = series.end();
  }
}

bool is_plain_name(const std::string& name) {
  const auto letter = [](char c) {
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_' ||
           static_cast<unsigned char>(c) >= 128;
  };
  const auto inner = [&](char c) { return letter(c) || (c >= '0' && c <= '9') || c == '.' || c == '-'; };
  // Some spreadsheets take a full-width = for a plain one.
  const bool wide_symbol = name.starts_with("\xef\xbc");
  return !name.empty() && letter(name.front()) && !wide_symbol && std::ranges::all_of(name, inner);
}

}  // namespace ldgbm::frontend

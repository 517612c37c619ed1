#include "ldgbm/frontend/uses.hpp"

#include <algorithm>
#include <array>

#include "ldgbm/outputs.hpp"

namespace ldgbm::frontend {
namespace {

constexpr std::array<std::string_view, 5> role_words{"objective", "target", "at-most", "at-least",
                                                     "equal-to"};

}  // namespace

std::optional<Role> role_from(std::string_view word) {
  const auto* const found = std::ranges::find(role_words, word);
  return found == role_words.end() ? std::nullopt
                                   : std::optional(static_cast<Role>(found - role_words.begin()));
}

std::string_view word_for(Role role) { return role_words.at(static_cast<std::size_t>(role)); }

void Uses::push_back(const Use& use) {
  const auto goes_on = [&](const Series& last) {
    return use.number == last.first.number + last.count && use.role == last.first.role &&
           use.weight == last.first.weight;
  };
  if (series_.empty() || !goes_on(series_.back())) series_.push_back({use, limits_.size()});
  ++series_.back().count;
  limits_.push_back(use.limit);
}

std::size_t Uses::count(Role role) const {
  std::size_t total = 0;
  for (const Series& series : series_) total += series.first.role == role ? series.count : 0;
  return total;
}

void Uses::sort() {
  std::ranges::stable_sort(series_, {}, [](const Series& series) {
    return std::pair(series.first.constrains(), series.first.role == Role::equal_to);
  });
}

Use Uses::Iterator::operator*() const {
  const Series& current = uses->series_[series];
  return {current.first.number + k, current.first.role, uses->limits_[current.offset + k],
          current.first.weight};
}

void Uses::Iterator::operator++() {
  if (++k < uses->series_[series].count) return;
  k = 0;
  ++series;
}

void Uses::transfer(checkpoint::Archive& archive) {
  archive.list(series_, max_outputs);
  archive.list(limits_, max_outputs);
  std::size_t total = 0;
  for (const Series& series : series_) {
    checkpoint::Archive::require(
        series.count > 0 && series.offset < size() && series.count <= size() - series.offset,
        "a use has no limit");
    total += series.count;
  }
  checkpoint::Archive::require(total == size(), "a limit has no use");
}

}  // namespace ldgbm::frontend

#include "ldgbm/core/sentinels.hpp"

#include <cmath>

#include "ldgbm/core/decimal.hpp"
#include "ldgbm/core/parameters.hpp"

namespace ldgbm::methods {
namespace {

// A model has few sentinels. Further ones are avoided, but not counted.
constexpr std::size_t most_suspects = 64;

bool is_round(double size) {
  const Decimal decimal = decimal_of(size);
  return decimal.digits == 1 || (decimal.all_nines && decimal.digits <= most_printed_digits);
}

}  // namespace

void RepeatedSentinel::gather_evidence(View values) {
  const double gap_ratio = tuning::sentinels.gap_ratio;
  double highest = -infinity;
  for (const double value : values) {
    if (value != lowest_) resolution_ = std::min(resolution_, std::abs(value - lowest_));
    lowest_ = std::min(lowest_, value);
    if (value < infinity) highest = std::max(highest, value);
  }
  const auto sightings_of = [&](double value) {
    return static_cast<std::uint64_t>(std::ranges::count(values, value));
  };
  const bool high = highest > 0 && (highest == start_ ? highest > gap_ratio * std::abs(lowest_)
                                                      : highest > tuning::sentinels.least_excess * start_);
  if (high && (batches_in_a_row_ == 0 || sightings_ == 1) && sightings_of(suspect_) == 0) {
    suspect_ = highest;
    sightings_ = batches_in_a_row_ = 0;
    carried_over_ = false;
  }
  if (!(suspect_ > 0)) return;

  const double below_gap = (suspect_ - lowest_) / gap_ratio;
  const auto in_gap = [&](double value) {
    return value > lowest_ + below_gap && value != suspect_ && value < 2 * suspect_;
  };
  const std::uint64_t sightings = sightings_of(suspect_);
  sightings_ += sightings;
  if (sightings > 0) ++batches_in_a_row_;
  if (std::ranges::any_of(values, in_gap)) batches_in_a_row_ = 0;
  carried_over_ = carried_over_ && batches_in_a_row_ > 0;
  if (!carried_over_ || sightings == 0) return;
  // Rounded values repeat across gaps too, but those are no wider than the steps between the lowest values.
  if (batches_in_a_row_ < tuning::sentinels.least_sightings || resolution_ > below_gap) return;
  known_ = suspect_;
  count_ += sightings_ - sightings;
}

void RepeatedSentinel::screen(std::span<double> values) {
  if (!known_) gather_evidence(values);
  if (!known_) return;
  for (double& value : values) {
    if (value != *known_) continue;
    value = infinity;
    ++count_;
  }
}

bool looks_like_sentinel(double size, double at_best) {
  return size >= tuning::sentinels.least_round && size > tuning::sentinels.least_excess * std::abs(at_best) &&
         is_round(size);
}

bool RoundSentinels::screen(const Outputs& shape, std::size_t i, double value, double at_best,
                            bool on_new_bound) {
  const double size = counts_both_sides(shape, i) ? std::abs(value) : value;
  const double reach = tuning::sentinels.clearing_ratio * size;
  if (reach < tuning::sentinels.least_round) return false;
  if (!looks_like_sentinel(size, at_best)) {
    for (Suspect& suspect : suspects_)
      if (suspect.output == i && size <= suspect.size && reach >= suspect.size) suspect.cleared = true;
    return false;
  }
  auto suspect =
      std::ranges::find_if(suspects_, [&](const Suspect& s) { return s.output == i && s.size == size; });
  if (suspect == suspects_.end()) {
    if (suspects_.size() == most_suspects) return true;
    suspect = suspects_.insert(suspect, {i, size});
  }
  ++suspect->sightings;
  if (!on_new_bound) ++suspect->unexplained;
  return !suspect->cleared;
}

std::uint64_t RoundSentinels::count() const {
  std::uint64_t sightings = 0;
  std::uint64_t unexplained = 0;
  for (const Suspect& suspect : suspects_) {
    if (suspect.cleared || suspect.unexplained == 0) continue;
    sightings += suspect.sightings;
    unexplained += suspect.unexplained;
  }
  return unexplained >= tuning::sentinels.least_sightings ? sightings : 0;
}

void RoundSentinels::transfer(checkpoint::Archive& archive) { archive.list(suspects_, most_suspects); }

}  // namespace ldgbm::methods

#include "stand_ins.hpp"

#include <cmath>

namespace ldgbm::methods::bundle {
namespace {

// Symmetry can repeat a true value within a batch, and a bound can in a second.
constexpr std::uint64_t telling_batches = 3;

// A stand-in is at least this many times f at the start,
constexpr double over_the_start = 1.5;
// and this many times further above the lowest value than any other value near it.
constexpr double gap_ratio = 100;

}  // namespace

void StandIns::watch(View values) {
  double highest = -infinity;
  for (const double value : values) {
    lowest_ = std::min(lowest_, value);
    if (value < infinity) highest = std::max(highest, value);
  }
  const auto sightings_of = [&](double value) {
    return static_cast<std::uint64_t>(std::ranges::count(values, value));
  };
  const bool high = highest > 0 && (highest == start_ ? highest > gap_ratio * std::abs(lowest_)
                                                      : highest > over_the_start * start_);
  if (high && (batches_in_a_row_ == 0 || sightings_ == 1) && sightings_of(suspect_) == 0) {
    suspect_ = highest;
    sightings_ = batches_in_a_row_ = 0;
  }
  if (!(suspect_ > 0)) return;

  const double gap_from = lowest_ + (suspect_ - lowest_) / gap_ratio;
  const auto near_it = [&](double value) {
    return value > gap_from && value != suspect_ && value < 2 * suspect_;
  };
  const std::uint64_t sightings = sightings_of(suspect_);
  sightings_ += sightings;
  if (sightings > 0) ++batches_in_a_row_;
  if (std::ranges::any_of(values, near_it)) batches_in_a_row_ = 0;
  if (batches_in_a_row_ < telling_batches) return;
  known_ = suspect_;
  count_ += sightings_ - sightings;
}

void StandIns::screen(std::span<double> values) {
  if (!known_) watch(values);
  if (!known_) return;
  for (double& value : values) {
    if (value != *known_) continue;
    value = infinity;
    ++count_;
  }
}

}  // namespace ldgbm::methods::bundle

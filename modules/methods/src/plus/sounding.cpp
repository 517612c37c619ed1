#include "sounding.hpp"

#include <cmath>

namespace ldgbm::methods::plus {
namespace {

using linalg::infinity;

// A rise within this factor of the plan is near enough to tell the length from.
constexpr double near_enough_rise = 100;
// The distance grows by these factors along a side that falls, and along level ground.
constexpr double falling_growth = 4;
constexpr double level_growth = 30;
// It shrinks by this where f fails on both sides.
constexpr double failing_shrink = 100;
// A side that still falls this many times further than level ground is followed is left to the next descent.
constexpr double falling_over_level = 1e3;

constexpr double lopsided_ratio = 10;

}  // namespace

void Sounding::note(const Sample& low, const Sample& high) {
  const bool high_known = high.value < infinity;
  if (low.value <= plan_.error && high.value > plan_.error && (easy_.t == 0 || low.value < easy_.value))
    easy_ = low;
  if (low.value > plan_.error) both_rise_at_ = std::min(both_rise_at_, distance_);
  stayed_ = stayed_ || low.value == 0 || high.value == 0;
  changed_ = changed_ || low.value != 0 || (high.value != 0 && (high_known || high.t != 0));
  edged_ = high.t != 0 && !high_known;
  lopsided_ = high.t != 0 && high.value > lopsided_ratio * std::max(low.value, plan_.error);
}

void Sounding::take(const Sample& down, const Sample& up) {
  const Sample& low = down.value < up.value ? down : up;
  const Sample& high = down.value < up.value ? up : down;
  note(low, high);
  if (low.value == infinity) {
    // Failures by chance do not repeat, and a near edge is passed. In a corner, no distance would do.
    open_ = !enclosed_;
    enclosed_ = true;
    distance_ = open_ ? std::max(distance_ / failing_shrink, shortest_) : distance_ * failing_shrink;
    return;
  }
  enclosed_ = false;

  const bool room = std::abs(low.t) >= distance_ || (high.value < infinity && std::abs(high.t) >= distance_);
  const double rise = std::abs(high.value < infinity ? 0.5 * (low.value + high.value) : low.value);
  const bool falls = low.value < -plan_.error && low.value <= easy_.value;
  const bool level = !falls && rise <= plan_.error;
  if (falls && std::abs(low.t) >= distance_ && distance_ < falling_over_level * plan_.furthest)
    return try_at(falling_growth * distance_);
  if (level && room && !shrunk_ && distance_ < plan_.furthest)
    return try_at(std::min(level_growth * distance_, plan_.furthest));
  open_ = false;
  if (level || falls) return;

  // f rises like the distance at a kink, and like its square elsewhere. The power 3/4 serves for both.
  const double shortfall = plan_.rise / rise;
  const double root = std::sqrt(shortfall);
  const double wanted = std::min(distance_ * root * std::sqrt(root), std::max(distance_, plan_.furthest));
  slope_ = rise / distance_;
  const bool too_short = shortfall > near_enough_rise && room && !shrunk_;
  open_ = (too_short || shortfall < 1 / near_enough_rise) && wanted != distance_;
  try_at(wanted);
}

void Sounding::try_at(double distance) {
  if (distance < shortest_ && distance_ == shortest_) open_ = false;
  shrunk_ = shrunk_ || distance < distance_;
  distance_ = std::max(distance, shortest_);
}

bool Sounding::nearly_level() const { return distance_ >= 1 && slope_.value_or(0) < plan_.rise; }

std::optional<double> Sounding::terraces_within() const {
  return stayed_ && changed_ ? std::optional(std::min(both_rise_at_, plan_.furthest)) : std::nullopt;
}

}  // namespace ldgbm::methods::plus

#include "axis_poll.hpp"

#include <cmath>
#include "ldgbm/bundle/parameters.hpp"

namespace ldgbm::methods::bundle {

void AxisPoll::note(const LineSample& low, const LineSample& high) {
  const bool high_known = high.value < infinity;
  if (low.value <= settings_.error && high.value > settings_.error &&
      (flat_.t == 0 || low.value < flat_.value))
    flat_ = low;
  if (low.value > settings_.error) both_rise_at_ = std::min(both_rise_at_, distance_);
  for (const LineSample& side : {low, high})
    if (side.value > 0 && side.value < raised_.value) raised_ = side;
  stayed_ = stayed_ || low.value == 0 || high.value == 0;
  changed_ = changed_ || low.value != 0 || (high.value != 0 && (high_known || high.t != 0));
  fails_nearby_ = high.t != 0 && !high_known;
  one_sided_ =
      high.t != 0 && high.value > tuning::poll.one_sided_ratio * std::max(low.value, settings_.error);
}

void AxisPoll::take(const LineSample& down, const LineSample& up) {
  const LineSample& low = down.value < up.value ? down : up;
  const LineSample& high = down.value < up.value ? up : down;
  note(low, high);
  if (low.value == infinity) {
    // Failures by chance do not repeat, and a near boundary is passed. In a corner, no distance would do.
    open_ = !enclosed_;
    enclosed_ = true;
    distance_ = open_ ? std::max(distance_ / tuning::poll.failing_shrink, shortest_)
                      : distance_ * tuning::poll.failing_shrink;
    return;
  }
  enclosed_ = false;

  const bool room = std::abs(low.t) >= distance_ || (high.value < infinity && std::abs(high.t) >= distance_);
  const double rise = std::abs(high.value < infinity ? 0.5 * (low.value + high.value) : low.value);
  const bool falls = low.value < -settings_.error && low.value <= flat_.value;
  const bool level = !falls && rise <= settings_.error;
  if (falls && std::abs(low.t) >= distance_ &&
      distance_ < tuning::poll.falling_over_level * settings_.furthest)
    return try_at(tuning::poll.falling_growth * distance_);
  if (level && room && !shrunk_ && distance_ < settings_.furthest)
    return try_at(std::min(tuning::poll.level_growth * distance_, settings_.furthest));
  open_ = false;
  if (level || falls) return;

  // f rises like the distance at a kink, and like its square elsewhere. The power 3/4 serves for both.
  const double shortfall = settings_.rise / rise;
  const double root = std::sqrt(shortfall);
  const double wanted = std::min(distance_ * root * std::sqrt(root), std::max(distance_, settings_.furthest));
  slope_ = rise / distance_;
  const bool too_short = shortfall > tuning::poll.near_enough_rise && room && !shrunk_;
  open_ = (too_short || shortfall < 1 / tuning::poll.near_enough_rise) && wanted != distance_;
  try_at(wanted);
}

void AxisPoll::try_at(double distance) {
  if (distance < shortest_ && distance_ == shortest_) open_ = false;
  shrunk_ = shrunk_ || distance < distance_;
  distance_ = std::max(distance, shortest_);
}

bool AxisPoll::nearly_level() const { return distance_ >= 1 && slope_.value_or(0) < settings_.rise; }

std::optional<double> AxisPoll::terraces_within() const {
  return stayed_ && changed_ ? std::optional(std::min(both_rise_at_, settings_.furthest)) : std::nullopt;
}

}  // namespace ldgbm::methods::bundle

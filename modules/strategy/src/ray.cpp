#include "ray.hpp"

#include "ldgbm/strategy/parameters.hpp"

namespace ldgbm::methods::strategy {

Ray::Ray(double x, double first, double limit, bool bounded)
    : x_(x), side_(std::copysign(1.0, first)), limit_(limit), reached_(x), lowest_(x) {
  if (side_ * x < 0 && side_ * limit >= 0)
    pole_ = 0;
  else if (bounded)
    pole_ = limit;
  // A first move must not jump over the region in which the pole acts.
  aim_at(pole_ && std::abs(first) >= std::abs(*pole_ - x) ? inwards(false) : x + first);
}

void Ray::aim_at(double to) {
  to_ = side_ > 0 ? std::min(to, limit_) : std::max(to, limit_);
  open_ = to_ != reached_;
}

bool Ray::near_the_pole(double value) const {
  return pole_ && std::abs(value - *pole_) < 0.5 * std::abs(x_ - *pole_);
}

/// A variable whose effect has `settled` is regular at the pole, and has nothing more to show on the way
/// there.
double Ray::inwards(bool settled) const {
  const double pole = pole_.value_or(0);
  const double left = (reached_ - pole) / tuning::ray.factor;
  return settled || std::abs(left) <= tuning::ray.least_share * std::abs(x_ - pole) ? pole : pole + left;
}

/// A slope that is far too gentle is crossed faster, and level ground far out faster still.
double Ray::outwards(bool falling, const Aim& aim) const {
  double factor = tuning::ray.factor;
  if (last_.effect == 0 && distance() > tuning::ray.most_factor * std::abs(x_))
    factor = tuning::ray.level_factor;
  else if (!falling)
    factor = last_.effect > 0
                 ? std::clamp(stretch_for(aim.effect / last_.effect), factor, tuning::ray.most_factor)
                 : tuning::ray.most_factor;
  return x_ + side_ * factor * distance();
}

void Ray::take(const Response& response, const Aim& aim) {
  failed_ = response.effect == infinity;
  if (failed_) return close();
  const double increment = std::abs(response.effect - last_.effect);
  const bool settled = near_the_pole(reached_) && increment < 0.5 * increment_;
  if (std::abs(to_ - x_) > 2 * distance())
    growing_ = response.effect > tuning::ray.least_growth * last_.effect;
  const bool falling = response.rise < least_rise_ - aim.slack;
  if (response.rise < least_rise_) std::tie(lowest_, least_rise_) = std::tie(to_, response.rise);
  fallen_ = least_rise_ < -aim.slack;
  reached_ = to_;
  last_ = response;
  increment_ = increment;
  if (pole_ == reached_) pole_.reset();

  const bool past_the_lowest = fallen_ && response.rise > least_rise_ + aim.slack;
  const bool saturated = !growing_ && !pole_ && response.effect > tuning::ray.visible_share * aim.slack;
  const bool idle =
      response.effect == 0 && distance() >= tuning::ray.level_share * std::abs(limit_ - x_) && !pole_;
  if (!falling && (response.effect >= aim.effect || past_the_lowest || saturated || idle)) return close();
  const double further = outwards(falling, aim);
  aim_at(pole_ && (near_the_pole(reached_) || side_ * (further - inwards(false)) > 0) ? inwards(settled)
                                                                                      : further);
}

}  // namespace ldgbm::methods::strategy

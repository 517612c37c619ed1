#include "watchdog.hpp"

#include "ldgbm/sqp/parameters.hpp"
#include "ldgbm/sqp/penalty.hpp"

namespace ldgbm::methods::sqp {

bool Watchdog::lost(const Iterate& here) const {
  const Outputs& shape = here.merit.shape;
  const View y = here.at.y;
  for (std::size_t i = shape.terms; i < y.size(); ++i) {
    const double excess = excess_of(shape, i, y[i]);
    const bool overshot = y[i] * at_.y(i) < 0;  // an equality may level off on its other side
    const bool worse = excess > excess_of(shape, i, at_.y(i)) || overshot;
    const bool faded = here.norms(i) < tuning::watchdog.faded_share * norms_(i);
    if (worse && faded && excess > saturated_distance * here.norms(i)) return true;
  }
  if (here.merit.restoring) return false;
  const double slope = loss_gradient_bound(shape, y, here.norms);
  const double rise = loss_of(shape, y) - loss_of(shape, at_.y);
  return slope < tuning::watchdog.faded_share * loss_gradient_bound(shape, at_.y, norms_) &&
         rise > tuning::watchdog.loss_distance * slope;
}

void Watchdog::advance(const Iterate& here) {
  at_ = here.at;
  norms_ = here.norms;
  if (!retreated_) range_ *= tuning::watchdog.range_growth;
  retreated_ = false;
  walked_ = 0;
}

void Watchdog::retreat() {
  range_ = tuning::watchdog.range_after_retreat * std::min(walked_, 1.0);
  retreated_ = true;
  walked_ = 0;
}

bool Watchdog::exhausted() const { return walked_ > tuning::watchdog.exhausted_beyond * range_; }

}  // namespace ldgbm::methods::sqp

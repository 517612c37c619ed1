#include "footing.hpp"

#include "weights.hpp"

namespace ldgbm::methods::composite {
namespace {

// A slope has faded at this share of what it was.
constexpr double faded_share = 0.1;
// The loss gets more leeway to regain its former value, since it must often rise for the constraints' sake.
constexpr double loss_out_of_reach = 1e4;

// The range after a fall is this share of the way that led to it, or of one size. Each new footing widens it.
constexpr double range_after_fall = 0.25;
constexpr double range_growth = 2;
constexpr double cramped_beyond = 0.7;

}  // namespace

bool Footing::lost(const Standpoint& here) const {
  const Outputs& shape = here.merit.shape;
  const View y = here.at.y;
  for (std::size_t i = shape.terms; i < y.size(); ++i) {
    const double excess = excess_of(shape, i, y[i]);
    const bool overshot = y[i] * at_.y(i) < 0;  // an equality may level off on its other side
    const bool worse = excess > excess_of(shape, i, at_.y(i)) || overshot;
    const bool faded = here.norms(i) < faded_share * norms_(i);
    if (worse && faded && excess > out_of_reach * here.norms(i)) return true;
  }
  if (here.merit.restoring) return false;
  const double slope = slope_of_loss(shape, y, here.norms);
  const double rise = loss_of(shape, y) - loss_of(shape, at_.y);
  return slope < faded_share * slope_of_loss(shape, at_.y, norms_) && rise > loss_out_of_reach * slope;
}

void Footing::advance(const Standpoint& here) {
  at_ = here.at;
  norms_ = here.norms;
  if (!fell_back_) range_ *= range_growth;
  fell_back_ = false;
  walked_ = 0;
}

void Footing::fall_back() {
  range_ = range_after_fall * std::min(walked_, 1.0);
  fell_back_ = true;
  walked_ = 0;
}

bool Footing::cramped() const { return walked_ > cramped_beyond * range_; }

}  // namespace ldgbm::methods::composite

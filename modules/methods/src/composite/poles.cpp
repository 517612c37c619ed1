#include "poles.hpp"

namespace ldgbm::methods::composite {
namespace {

// A step has met a pole if it leaves this share of a variable, and fails or loses so many times its promise.
constexpr double near_zero = 0.1;
constexpr double wild_ratio = 30;

// A length that is less than this share of its span has that for a size.
constexpr double span_share = 0.2;

// In one step it loses at most this share.
constexpr double most_loss = 0.75;
// One that has come down to this share of its height has no pole, it seems, and may go to its bound.
constexpr double harmless_share = 1e-3;

}  // namespace

void Poles::note_trial(View from, View to, double ratio) {
  for (std::size_t j = 0; j < from.size() && ratio <= -wild_ratio; ++j) {
    if (!never_negative(j) || to[j] >= near_zero * from[j]) continue;
    met_ = true;
    heights_(j) = from[j];
  }
}

void Poles::measure(const Reading& at, const Jacobian& jacobian, Vector reach) {
  if (!box_.bounded()) return;
  for (std::size_t j = 0; j < reach.size(); ++j) {
    if (never_negative(j)) reach(j) = std::min(reach(j), at.x(j));
    heights_(j) = std::max(heights_(j), at.x(j));
  }
  const Vector norms = jacobian.norms(reach);
  spans_.fill(infinity);
  for (std::size_t i = 0; i < jacobian.outputs(); ++i) {
    // A constraint that binds is 0, so its slopes give its size.
    const double size = std::abs(at.y(i)) + norms(i);
    for (std::size_t j = 0; j < reach.size() && size > 0; ++j)
      if (jacobian[i][j] != 0) spans_(j) = std::min(spans_(j), size / std::abs(jacobian[i][j]));
  }
}

void Poles::limit_sizes(View x, Vector& sizes) const {
  for (std::size_t j = 0; j < x.size() && met_; ++j)
    if (never_negative(j) && x[j] > 0) sizes(j) = std::min(sizes(j), std::max(x[j], span_share * spans_(j)));
}

void Poles::limit_steps(View x, Box& steps) const {
  for (std::size_t j = 0; j < x.size() && met_; ++j)
    if (never_negative(j) && x[j] >= harmless_share * heights_(j))
      steps.lower(j) = std::max(steps.lower(j), -most_loss * x[j]);
}

}  // namespace ldgbm::methods::composite

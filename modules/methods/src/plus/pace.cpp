#include "pace.hpp"

#include <algorithm>

namespace ldgbm::methods::plus {
namespace {

// Steps should be several times the best: that one ends at the first kink, and a model that plans no further
// jams among kinks.
constexpr double usual_overshoot = 3.1;

// The longer f looks convex, the further its cuts can be trusted: each such step earns this much more
// overshoot,
constexpr double earned_per_step = 0.04;
constexpr double most_earned = 10;
// in full once a gradient is so dear that the longer line search is cheap beside it.
constexpr double dear_gradient = 60;

// After a null step.
constexpr double retreat = 0.65;

// One line search is weak evidence.
constexpr double most_stretch = 3.5;

// A step that more than doubles a variable may land on a plateau, from which there is no way back. So only
// after so many in a row were cut short may it be this much longer.
constexpr std::uint64_t leashed_steps = 3;
constexpr double long_leash = 10;

constexpr double nearer = 0.3;
constexpr double further_off = 3;
constexpr double least_nearness = 1e-12;

}  // namespace

double Pace::stretch(double t, double gradient_cost, bool smooth) const {
  if (t == 0) return retreat;
  const double affordable = std::min(1.0, gradient_cost / dear_gradient);
  const double earned = smooth ? 0 : std::min(most_earned, earned_per_step * convex_steps_) * affordable;
  const double overshoot = usual_overshoot * (1 + earned);
  return std::min(t * overshoot, most_stretch);
}

double Pace::leash() const { return cut_short_ < leashed_steps ? 1 : long_leash; }

void Pace::record_outcome(bool futile) {
  nearness_ = futile ? std::max(nearer * nearness_, least_nearness) : std::min(further_off * nearness_, 1.0);
}

}  // namespace ldgbm::methods::plus

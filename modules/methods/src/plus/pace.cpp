#include "pace.hpp"

#include <algorithm>

namespace ldgbm::methods::plus {
namespace {

// Steps should be several times the best: that one ends at the first kink, and a model that plans no further
// jams among kinks. Under noise a short step also says little.
constexpr double exact_overshoot = 3.1;
constexpr double noisy_overshoot = 5;

// The longer f looks convex, the further its cuts can be trusted: each such step earns this much more
// overshoot,
constexpr double earned_per_step = 0.04;
constexpr double most_earned = 10;
// in full once a gradient is so dear that the longer line search is cheap beside it.
constexpr double dear_gradient = 60;

// After a null step.
constexpr double exact_retreat = 0.65;
constexpr double noisy_retreat = 0.5;

// One line search is weak evidence.
constexpr double least_stretch = 0.04;
constexpr double most_stretch = 3.5;

constexpr double nearer = 0.3;
constexpr double further = 3;
constexpr double least_nearness = 1e-12;

}  // namespace

double Pace::stretch(double t, double gradient_cost, bool smooth, bool noisy) const {
  if (t == 0) return noisy ? noisy_retreat : exact_retreat;
  const double affordable = std::min(1.0, gradient_cost / dear_gradient);
  const double earned = smooth ? 0 : std::min(most_earned, earned_per_step * convex_steps_) * affordable;
  const double overshoot = (noisy ? noisy_overshoot : exact_overshoot) * (1 + earned);
  return std::clamp(t * overshoot, least_stretch, most_stretch);
}

void Pace::record_outcome(bool futile) {
  nearness_ = futile ? std::max(nearer * nearness_, least_nearness) : std::min(further * nearness_, 1.0);
}

}  // namespace ldgbm::methods::plus

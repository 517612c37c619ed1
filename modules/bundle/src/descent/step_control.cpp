#include "step_control.hpp"

#include <algorithm>
#include "ldgbm/bundle/parameters.hpp"

namespace ldgbm::methods::bundle {

double StepControl::stretch(double t, double gradient_cost, bool smooth) const {
  if (t == 0) return tuning::step_control.retreat;
  const double affordable = std::min(1.0, gradient_cost / tuning::step_control.dear_gradient);
  const double earned = smooth ? 0
                               : std::min(tuning::step_control.most_earned,
                                          tuning::step_control.earned_per_step * convex_steps_) *
                                     affordable;
  const double overshoot = tuning::step_control.usual_overshoot * (1 + earned);
  return std::min(t * overshoot, tuning::step_control.most_stretch);
}

void StepControl::record_null_step(bool futile) {
  first_trial_ =
      futile ? std::max(tuning::step_control.nearer * first_trial_, tuning::step_control.least_first_trial)
             : std::min(tuning::step_control.further_off * first_trial_, 1.0);
}

}  // namespace ldgbm::methods::bundle

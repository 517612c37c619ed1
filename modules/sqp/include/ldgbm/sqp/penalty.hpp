#pragma once

#include "ldgbm/sqp/subproblem.hpp"

/// The weights of the penalty. All rules compare slopes, so the unit of a constraint does not matter.
namespace ldgbm::methods::sqp {

/// An upper limit on the length of the loss's gradient. `norms` are those of the Jacobian.
[[nodiscard]] double loss_gradient_bound(const Outputs& shape, View y, View norms);

/// The sum of the distances to the constraints that are missed, in sizes.
[[nodiscard]] double distance_outside(const Merit& merit, View y, View norms);

/// The multipliers with 0 for those of constraints that are only errors of the subproblem.
[[nodiscard]] Vector without_errors(const Merit& merit, Vector multipliers);

/// After new differences: each weight falls towards twice its multiplier, or starts from the slopes.
void relax_penalties(Merit& merit, View y, View norms, View multipliers);

/// A plan under weights that are raised until it removes most of the violation that any step could
/// (after Byrd, Nocedal and Waltz, "Steering exact penalty methods", 2008).
[[nodiscard]] Solution solve_with_steering(Merit& merit, const Subproblem& subproblem, View y, View norms,
                                           View scales, bool fresh);

}  // namespace ldgbm::methods::sqp

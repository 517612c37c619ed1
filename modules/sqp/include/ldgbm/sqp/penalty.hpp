#pragma once

#include "ldgbm/sqp/subproblem.hpp"

/// The penalty parameters. All rules compare gradients, so the unit of a constraint does not matter.
namespace ldgbm::methods::sqp {

/// An upper limit on the length of the loss's gradient. `norms` are those of the Jacobian.
[[nodiscard]] double loss_gradient_bound(const Outputs& shape, View y, View norms);

/// The same for the violation, in a restoration.
[[nodiscard]] double merit_gradient_bound(const Merit& merit, View y, View norms);

/// The sum of the scaled distances to the constraints that are violated, by their linearisations.
[[nodiscard]] double distance_outside(const Merit& merit, View y, View norms);

/// The multipliers with 0 for those of constraints that are only errors of the subproblem.
[[nodiscard]] Vector without_errors(const Merit& merit, Vector multipliers);

/// After a new Jacobian: each parameter falls towards twice its multiplier, or starts from the gradients.
void relax_penalties(Merit& merit, View y, View norms, View multipliers, const Pattern& pattern = {});

/// Solves the subproblem, and raises the parameters until its step removes most of the linearised violation
/// that any step could (Byrd, Nocedal and Waltz, "Steering exact penalty methods", 2008).
[[nodiscard]] Solution solve_with_steering(Merit& merit, const Subproblem& subproblem, View y, View norms,
                                           View scales, double feasibility);

}  // namespace ldgbm::methods::sqp

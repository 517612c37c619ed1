#pragma once

#include "ldgbm/core/box.hpp"

namespace ldgbm::methods {

/// A stop may leave this many goals ungained. Proving the last of them would cost as much as all before.
inline constexpr double stop_slack = 20;

/// The accuracy wanted is the tolerance times |f|. That has no meaning where f is 0, so there it is the
/// tolerance times a unit: how much f changes over a fair distance in its gentlest direction, but never more
/// than 3.
struct Goal {
  double tolerance = 0;
  double gentlest = infinity;  ///< that change, as the last check measured it

  /// `slope` is that of the gradients near x: see Descent::slope.
  [[nodiscard]] double unit(double slope) const;

  /// `quantum` is the change of f between neighbouring doubles of x, which no run can do better than.
  [[nodiscard]] double accuracy(double value, double slope, double quantum) const;
};

}  // namespace ldgbm::methods

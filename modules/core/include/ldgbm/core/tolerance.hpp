#pragma once

#include <algorithm>
#include <cmath>

namespace ldgbm::methods {

/// A run may stop within this many absolute tolerances of the minimum. To certify the last of them would cost
/// as much as all the rest of the run.
inline constexpr double stop_slack = 20;

/// The accuracy that is wanted in f. The absolute tolerance, called ftol throughout, is `relative` times |f|.
/// That has no meaning at f = 0, so near 0 it is `relative` times a typical change of f, which each local
/// solver estimates.
struct Tolerance {
  double relative = 0;
  double typical_f = 0;
  double least = 0;  ///< where rounding allows no smaller ftol

  [[nodiscard]] bool is_zero(double value) const {
    return std::abs(value) <= stop_slack * (relative * typical_f);
  }

  [[nodiscard]] double ftol(double value) const {
    return std::max(relative * (is_zero(value) ? typical_f : std::abs(value)), least);
  }

  /// The reduction that a run may leave when it stops at this value.
  [[nodiscard]] double slack(double value) const { return stop_slack * ftol(value); }
};

}  // namespace ldgbm::methods

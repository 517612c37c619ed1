#pragma once

#include "ldgbm/core/goal.hpp"
#include "ldgbm/sqp/merit.hpp"

namespace ldgbm::methods::sqp {

/// The least fall of the merit that matters: the tolerance times its size, or times a unit where it is 0.
struct Accuracy {
  double tolerance = 0;
  double first_size = 0;  ///< of the loss at the start: its value, or its slope if that is more

  /// For a loss that may pass through 0.
  [[nodiscard]] double unit() const {
    constexpr double share_of_start = 0.01;
    return std::min(1.0, share_of_start * first_size);
  }

  /// A loss that is never negative is 0 below this. It falls so fast there that more digits are cheap.
  [[nodiscard]] double zero(const Merit& merit) const {
    const double size = std::min(unit(), tolerance * first_size);
    return tolerance * (merit.squares() ? std::min(size, tolerance * tolerance * first_size) : size);
  }

  [[nodiscard]] double goal(const Merit& merit, View y) const {
    const double relative = tolerance * std::abs(merit(y));
    return merit.restoring
               ? relative
               : std::max(relative, merit.never_negative() ? zero(merit) / stop_slack : tolerance * unit());
  }
};

}  // namespace ldgbm::methods::sqp

#pragma once

#include <algorithm>
#include <cstddef>

#include "ldgbm/linalg/dense.hpp"

namespace ldgbm::methods {

/// Bounds on the variables. The default has none, for any number of variables.
struct Box {
  Vector lower;
  Vector upper;

  /// Drops the vectors if every bound is infinite, which makes the other members free.
  void simplify();

  [[nodiscard]] bool bounded() const { return lower.size() > 0; }

  [[nodiscard]] double clamp(std::size_t j, double value) const {
    return bounded() ? std::clamp(value, lower(j), upper(j)) : value;
  }

  /// Coordinate j moved from `value` by `step`, or the other way if the box leaves more room there.
  [[nodiscard]] double beside(std::size_t j, double value, double step) const {
    const double ahead = clamp(j, value + step);
    if (ahead == value + step) return ahead;
    const double behind = clamp(j, value - step);
    return std::abs(ahead - value) >= std::abs(behind - value) ? ahead : behind;
  }

  /// The same for every coordinate.
  [[nodiscard]] Vector beside(const Vector& point, Vector steps) const;

  /// The point of the box nearest to origin + t direction.
  [[nodiscard]] Vector along(linalg::View origin, double t, linalg::View direction) const;
};

}  // namespace ldgbm::methods

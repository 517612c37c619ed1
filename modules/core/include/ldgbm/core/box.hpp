#pragma once

#include <algorithm>
#include <cstddef>

#include "ldgbm/checkpoint/archive.hpp"
#include "ldgbm/linalg/dense.hpp"

namespace ldgbm::methods {

using linalg::infinity;
using linalg::View;

/// Bounds on the variables. The default has none, for any number of variables.
struct Box {
  Vector lower;
  Vector upper;
  /// If not empty, coordinate j stands for anchor(j) plus itself, and can only be as fine as that sum.
  Vector anchor{};

  /// Drops the vectors if every bound is infinite, which makes the other members free.
  void simplify();

  [[nodiscard]] bool bounded() const { return lower.size() > 0; }

  [[nodiscard]] double clamp(std::size_t j, double value) const {
    return bounded() ? std::clamp(value, lower(j), upper(j)) : value;
  }

  [[nodiscard]] double width(std::size_t j) const { return bounded() ? upper(j) - lower(j) : infinity; }

  /// The distance of a coordinate from its nearer bound, if the box is bounded.
  [[nodiscard]] double distance_to_bound(std::size_t j, double value) const {
    return std::min(value - lower(j), upper(j) - value);
  }

  /// The nearest value that coordinate j can take.
  [[nodiscard]] double nearest(std::size_t j, double value) const {
    return clamp(j, anchor.size() > 0 && clamp(j, value) == value ? (anchor(j) + value) - anchor(j) : value);
  }

  /// A move from `value` of a few units in the last place.
  [[nodiscard]] double least_move(std::size_t j, double value) const {
    constexpr double units = 4 * linalg::epsilon;
    return units * std::max(std::abs(value), anchor.size() > 0 ? std::abs(anchor(j) + value) : 0);
  }

  /// Coordinate j moved from `value` by `step`, or the other way if the box leaves more room there.
  [[nodiscard]] double beside(std::size_t j, double value, double step) const {
    const double ahead = clamp(j, value + step);
    const double behind = clamp(j, value - step);
    return nearest(
        j, ahead == value + step || std::abs(ahead - value) >= std::abs(behind - value) ? ahead : behind);
  }

  /// The same for every coordinate.
  [[nodiscard]] Vector beside(const Vector& point, Vector steps) const;

  /// The point of the box nearest to origin + t direction.
  [[nodiscard]] Vector along(View origin, double t, View direction) const;

  /// The bounds alone, of which there are n or none.
  void transfer(checkpoint::Archive& archive, std::size_t n);

 private:
  [[nodiscard]] std::size_t restricted() const { return std::max(lower.size(), anchor.size()); }
};

}  // namespace ldgbm::methods

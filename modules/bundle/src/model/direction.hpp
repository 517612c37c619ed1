#pragma once

#include "ldgbm/checkpoint/archive.hpp"
#include "ldgbm/core/box.hpp"

namespace ldgbm::methods::bundle {

/// The solution of the bundle subproblem.
struct Direction {
  Vector d;                        ///< d = -D v, for the aggregate gradient v
  Vector aggregate;                ///< v
  double predicted = infinity;     ///< w = v'Dv + beta: the reduction of f predicted at x + d
  double locality = 0;             ///< beta, the aggregate locality measure
  double stationarity = infinity;  ///< |v|, and its likely error
  double uncertainty = 0;          ///< that error
  double radius = infinity;        ///< the mean distance from x of the gradients in v
  double concavity = 0;            ///< gamma of (6)
  bool obstructed = false;         ///< whether a hidden constraint holds the step back

  /// That of a model with no cuts.
  [[nodiscard]] static Direction none(std::size_t n) { return {linalg::zeros(n), linalg::zeros(n)}; }

  void transfer(checkpoint::Archive& archive) {
    archive(d, aggregate, predicted, locality, stationarity, uncertainty, radius, concavity, obstructed);
  }
};

}  // namespace ldgbm::methods::bundle

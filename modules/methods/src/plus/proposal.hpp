#pragma once

#include "ldgbm/checkpoint/archive.hpp"
#include "ldgbm/linalg/dense.hpp"

namespace ldgbm::methods::plus {

/// The step that the model proposes, and what it expects of it.
struct Proposal {
  Vector direction;                        ///< d = -D v, for the aggregate gradient v
  Vector aggregate;                        ///< v
  double descent = linalg::infinity;       ///< w = v'Dv + beta: the fall of f expected at x + d
  double locality = 0;                     ///< beta, the aggregate locality measure
  double stationarity = linalg::infinity;  ///< |v|, and its likely error
  double uncertainty = 0;                  ///< that error
  double radius = linalg::infinity;        ///< the mean distance from x of the gradients in v
  double concavity = 0;                    ///< gamma of (6)
  bool walled = false;                     ///< whether a wall holds the step back

  /// That of a model with no cuts.
  [[nodiscard]] static Proposal none(std::size_t n) { return {linalg::zeros(n), linalg::zeros(n)}; }

  void transfer(checkpoint::Archive& archive) {
    archive(direction, aggregate, descent, locality, stationarity, uncertainty, radius, concavity, walled);
  }
};

}  // namespace ldgbm::methods::plus

#pragma once

#include <vector>

#include "ldgbm/linalg/dense.hpp"

namespace ldgbm::linalg {

/// The function factor (offset + slopes . d). With a factor of 0, `slopes` is still read.
struct Piece {
  const double* slopes;
  double offset;
  double factor;
};

/// Minimise gradient . d + 1/2 d' H d + the sum over the groups of their highest piece, within a box.
/// An absolute value, a penalty for a constraint and a maximum are each one group.
struct Piecewise {
  Vector gradient;
  std::vector<const Table*> curvatures{};  ///< H is their sum, and positive semidefinite; both triangles
  std::vector<Piece> pieces{};
  std::vector<std::size_t> group_ends{};  ///< a group is the pieces from the last end to its own
  Vector lower{};                         ///< finite, with lower <= 0 <= upper and lower < upper
  Vector upper{};
  Vector diagonal{};  ///< is added to H, unless it is empty
};

struct PiecewiseMinimum {
  Vector step;                 ///< exactly on each bound that holds it back
  std::vector<double> shares;  ///< the multiplier of each piece; those of a group add up to 1
  double gap = 0;              ///< how much lower the true minimum may be
};

/// Pieces may be equal or dependent, and H may be 0. Of several minimisers it gives one near their centre.
[[nodiscard]] PiecewiseMinimum minimize_piecewise(const Piecewise& problem);

}  // namespace ldgbm::linalg

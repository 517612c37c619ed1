#pragma once

#include <vector>

#include "ldgbm/linalg/curvature.hpp"

namespace ldgbm::linalg {

/// The function factor (offset + slopes . d). With a factor of 0, `slopes` is still read.
struct Piece {
  const double* slopes;
  double offset;
  double factor;
  std::size_t row = 0;  ///< of the pattern, whose places the slopes fill
};

/// Minimise gradient . d + 1/2 d' H d + the sum over the groups of their highest piece, within a box.
/// An absolute value, a penalty for a constraint and a maximum are each one group.
struct Piecewise {
  Vector gradient;
  std::vector<const Curvature*> curvatures{};  ///< H is their sum, and positive semidefinite
  std::vector<Piece> pieces{};
  std::vector<std::size_t> group_ends{};  ///< a group is the pieces from the last end to its own
  Vector lower{};                         ///< finite, with lower <= 0 <= upper and lower < upper
  Vector upper{};
  Vector diagonal{};  ///< is added to H, unless it is empty
  /// Of the slopes and the curvatures. If it is sparse, one group at most has pieces in different rows.
  Pattern pattern{};
  std::vector<double> guesses{};  ///< at the share of each piece, or none
  double accuracy = 1e-9;         ///< the gap that is good enough, as a share of the fall from d = 0
  double negligible = 0;          ///< and one that is so in any case
};

struct PiecewiseMinimum {
  Vector step;                 ///< exactly on each bound that holds it back
  std::vector<double> shares;  ///< the multiplier of each piece; those of a group add up to 1
  double gap = 0;              ///< how much lower the true minimum may be
};

/// Pieces may be equal or dependent, and H may be 0. Of several minimisers it gives one near their centre.
[[nodiscard]] PiecewiseMinimum minimize_piecewise(const Piecewise& problem);

}  // namespace ldgbm::linalg

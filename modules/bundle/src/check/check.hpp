#pragma once

#include "../descent/descent.hpp"

namespace ldgbm::methods::bundle {

/// The lie of the land where a descent has ended. Slopes are over a scale.
struct Geometry {
  double gentlest = infinity;  ///< see Goal
  double steepest = 0;         ///< the slope along the steepest axis
  double distortion = 1;  ///< the ratio of the longest and the shortest new axis, as seen in the old frame
  bool flat = false;      ///< f did not change along any axis
  bool kinked = false;    ///< the slope does not vanish towards the point
  bool distant = false;   ///< the cuts that the descent rests on lie further out than f could, were it convex
  bool fails_nearby = false;  ///< see AxisPoll
  bool enclosed = false;      ///< see AxisPoll
  bool surrounded = false;    ///< the check's own gradients had slopes in every direction in which f rises
  bool one_sided = false;     ///< see AxisPoll
  bool followed = false;  ///< a bending valley was followed, so far that the new frame has no axes of its own
  /// In a sharp valley with more steep sides than can be followed: how fast its floor curves up, over the
  /// size of f. The floor may only be bending away from the straight line that was tried.
  double bend = 0;
  bool turned_bound = false;  ///< a variable that the old frame turned has come to a bound
};

struct Check {
  Basis basis;   ///< at the lowest point seen, with f rising alike along each axis
  double value;  ///< f there
  Geometry geometry;
  Vector horizon;                       ///< in the new frame, how far along each axis its shape may mislead
  std::vector<std::size_t> unexplored;  ///< its axes along which no gradient has a slope
};

/// Learns a frame from the cuts of a descent in `basis`, and surveys its axes from `best`. A `with_sampling`
/// check takes gradients of its own to learn from.
Generator<Check> check_end(const Descent& descent, const Basis& basis, const Point& best, const Goal& goal,
                           const Problem& problem, bool with_sampling, support::Random& random);

}  // namespace ldgbm::methods::bundle

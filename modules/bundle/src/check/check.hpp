#pragma once

#include "../descent/descent.hpp"
#include "ldgbm/support/random.hpp"

namespace ldgbm::methods::bundle {

/// The shape of f where a descent has ended. Slopes are over a scale.
struct Geometry {
  double gentlest = infinity;  ///< the rise along the gentlest axis, which serves as Tolerance::typical_f
  double steepest = 0;         ///< the slope along the steepest axis
  double distortion = 1;  ///< the ratio of the longest and the shortest new axis, as seen in the old basis
  bool flat = false;      ///< f did not change along any axis
  bool kinked = false;    ///< the slope does not vanish towards the point
  bool distant = false;   ///< the cuts that the descent rests on lie further out than a convex f would allow
  bool fails_nearby = false;  ///< see AxisPoll
  bool enclosed = false;      ///< see AxisPoll
  bool surrounded = false;    ///< the sampled gradients spanned every direction in which f rises
  bool one_sided = false;     ///< see AxisPoll
  bool followed = false;  ///< a curved valley was followed, so far that the new basis has no axes of its own
  /// In a sharp valley with more steep sides than can be followed: how fast its floor curves up, over the
  /// size of f. The floor may only be bending away from the straight line that was tried.
  double bend = 0;
  double step = 0;            ///< if the point lies on a terrace, the jump of f at its edge
  bool turned_bound = false;  ///< a variable that the old basis rotated has come to a bound
};

struct Check {
  Basis basis;   ///< at the lowest point seen, with f rising alike along each axis
  double value;  ///< f there
  Geometry geometry;
  Vector horizon;                       ///< in the new basis, how far along each axis its shape may mislead
  std::vector<std::size_t> unexplored;  ///< its axes along which no gradient has a slope
  Vector valley{};  ///< in x, the axis along which the cuts rise least; none if no axis was rotated
};

/// Learns a new basis from the cuts of a descent in `basis`, and polls its axes from `best`. If
/// `with_sampling`, it learns from sampled gradients instead. `start` is that of the whole search.
Generator<Check> check_end(const Descent& descent, const Basis& basis, const Point& best,
                           const Tolerance& tolerance, const Problem& problem, const Vector& start,
                           bool with_sampling, support::Random& random);

}  // namespace ldgbm::methods::bundle

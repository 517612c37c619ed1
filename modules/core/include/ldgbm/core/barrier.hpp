#pragma once

#include "ldgbm/core/box.hpp"
#include "ldgbm/core/loss.hpp"

/// No penalty keeps a search off ground where a constraint is violated and level, as one that is clipped or
/// that saturates. An extreme barrier does: a point counts as failed if it comes half way to that level.
namespace ldgbm::methods {

inline constexpr double barrier_share = 0.5;

/// Whether outputs lie on the near side of the barrier against `plateau`, which must violate a constraint.
[[nodiscard]] inline bool short_of_barrier(const Outputs& shape, View y, View plateau) {
  const std::size_t worst = worst_constraint(shape, plateau);
  return y[worst] / plateau[worst] < barrier_share;
}

/// Adds that barrier to those on the outputs, if there are any.
[[nodiscard]] inline Box with_barrier(Box barriers, const Outputs& shape, View plateau) {
  if (!barriers.bounded())
    barriers = {linalg::filled(shape.size(), -infinity), linalg::filled(shape.size(), infinity)};
  const std::size_t worst = worst_constraint(shape, plateau);
  const double barrier = barriers.clamp(worst, barrier_share * plateau[worst]);
  (barrier > 0 ? barriers.upper : barriers.lower)(worst) = barrier;
  return barriers;
}

}  // namespace ldgbm::methods

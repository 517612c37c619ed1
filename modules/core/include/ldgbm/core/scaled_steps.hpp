#pragma once

#include "ldgbm/core/box.hpp"
#include "ldgbm/support/random.hpp"

namespace ldgbm::methods {

/// The largest share of its size that a step moves a variable by.
[[nodiscard]] double length_of(View step, View scales);

[[nodiscard]] double euclidean_length_of(View step, View scales);

/// Each variable's size times `share`, times a random factor from 0.5 to 1, to a random side.
[[nodiscard]] Vector random_steps(double share, Vector scales, support::Random& random);

/// The same, but none too short to move x.
[[nodiscard]] Vector difference_steps(double share, Vector scales, const Vector& x, const Box& box,
                                      support::Random& random);

}  // namespace ldgbm::methods

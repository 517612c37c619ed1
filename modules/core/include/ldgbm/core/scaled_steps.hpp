#pragma once

#include "ldgbm/core/box.hpp"
#include "ldgbm/support/random.hpp"

namespace ldgbm::methods {

/// The infinity norm of the step, with each entry divided by its scale.
[[nodiscard]] double length_of(View step, View scales);

[[nodiscard]] double euclidean_length_of(View step, View scales);

/// Each variable's scale times `share`, times a random factor from 0.5 to 1, to a random side.
[[nodiscard]] Vector random_steps(double share, Vector scales, support::Random& random);

/// The same, but none too short to move x.
[[nodiscard]] Vector difference_steps(double share, Vector scales, const Vector& x, const Box& box,
                                      support::Random& random);

/// x moved by such steps, within the box.
[[nodiscard]] inline Vector random_corner(double share, Vector scales, const Vector& x, const Box& box,
                                          support::Random& random) {
  return box.beside(x, difference_steps(share, std::move(scales), x, box, random));
}

/// A random vector of length 1.
[[nodiscard]] Vector random_direction(std::size_t n, support::Random& random);

}  // namespace ldgbm::methods

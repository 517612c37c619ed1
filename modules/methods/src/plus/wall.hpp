#pragma once

#include <optional>

#include "ldgbm/methods/differences.hpp"

namespace ldgbm::methods::plus {

/// A plane beyond which f fails.
struct Wall {
  Vector normal;  ///< outward, of length 1
  Vector point;   ///< on it
};

/// The edge of the failing region where the way from `inside` to `outside` crosses it, so that the search can
/// slide along it. Nothing if the failures prove not to be a region.
Generator<std::optional<Wall>> find_wall(const Vector& inside, const Vector& outside, const Box& box);

}  // namespace ldgbm::methods::plus

#pragma once

#include <optional>

#include "ldgbm/core/evaluate.hpp"

namespace ldgbm::methods::bundle {

/// A plane beyond which f fails.
struct Hyperplane {
  Vector normal;  ///< outward, of length 1
  Vector point;   ///< on it
};

/// The tangent plane of a hidden constraint, where the way from `inside` to `outside` crosses its boundary,
/// so that the search can slide along it. Nothing if the failures prove not to be a region.
Generator<std::optional<Hyperplane>> locate_boundary(const Vector& inside, const Vector& outside,
                                                     const Box& box);

}  // namespace ldgbm::methods::bundle

#pragma once

#include <optional>

#include "ldgbm/core/evaluate.hpp"
#include "ldgbm/support/random.hpp"

namespace ldgbm::methods::bundle {

/// A point about `distance` from x with room around it, when x is on the boundary or in a corner of the
/// region where f has values. Nothing if f fails all around.
Generator<std::optional<Point>> find_interior(const Vector& x, double distance, const Box& box,
                                              support::Random& random);

}  // namespace ldgbm::methods::bundle

#pragma once

#include <optional>

#include "ldgbm/methods/differences.hpp"

namespace ldgbm::methods::plus {

/// A point about `distance` from x with room around it, when x is on the edge or in a corner of the region
/// where f has values. Nothing if f fails all around.
Generator<std::optional<Spot>> find_room(const Vector& x, double distance, const Box& box,
                                         support::Random& random);

}  // namespace ldgbm::methods::plus

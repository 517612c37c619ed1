#pragma once

#include <optional>

#include "ldgbm/methods/differences.hpp"

namespace ldgbm::methods::plus {

/// The outward normal of the edge of a failing region that lies between x and x + step, so that the search
/// can slide along it. Nothing if the failures prove not to be a region.
Generator<std::optional<Vector>> find_wall(const Vector& x, const Vector& step, const Box& box);

}  // namespace ldgbm::methods::plus

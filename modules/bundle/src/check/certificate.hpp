#pragma once

#include <vector>

#include "ldgbm/core/box.hpp"

namespace ldgbm::methods::bundle {

/// A cut, taken out of the model: f(x + d) >= f(x) - locality + gradient . d, if f is convex.
struct Plane {
  Vector gradient;
  double locality;
  double uncertainty;  ///< of each slope
};

/// The criticality measure: the most that f can be reduced within the ellipsoid with these half-axes, by the
/// best convex combination of the planes. That is its locality measure plus its gradient's length times the
/// distance. The combination is chosen to show that this is below `wanted`.
[[nodiscard]] double greatest_reduction(const std::vector<Plane>& planes, View half_axes, double wanted);

}  // namespace ldgbm::methods::bundle

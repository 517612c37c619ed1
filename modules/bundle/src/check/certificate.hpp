#pragma once

#include <vector>

#include "ldgbm/core/box.hpp"

namespace ldgbm::methods::bundle {

/// A cut, taken out of the model: f(x + d) >= f(x) - locality + slopes . d, if f is convex.
struct Plane {
  Vector gradient;
  double locality;
  double uncertainty;  ///< of each slope
};

/// The most that f can fall within the ellipsoid with these half-axes, by the best mixture of the planes: its
/// locality, plus its slope times the distance. The mixture is chosen to show that this is below `wanted`.
[[nodiscard]] double greatest_reduction(const std::vector<Plane>& planes, View half_axes, double wanted);

}  // namespace ldgbm::methods::bundle

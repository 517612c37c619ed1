#pragma once

#include <vector>

#include "ldgbm/linalg/dense.hpp"

namespace ldgbm::methods::plus {

/// A cut, taken out of the model: f(x + d) >= f(x) - locality + slopes . d, if f is convex.
struct Plane {
  Vector slopes;
  double locality;
  double uncertainty;  ///< of each slope
};

/// The most that f can fall within the ellipsoid with these half-axes, by the best mixture of the planes: its
/// locality, plus its slope times the distance. The mixture is chosen to show that this is below `wanted`.
[[nodiscard]] double greatest_fall(const std::vector<Plane>& planes, linalg::View half_axes, double wanted);

}  // namespace ldgbm::methods::plus

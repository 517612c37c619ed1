#include "ldgbm/methods/discrete_gradient.hpp"

#include <cmath>

namespace ldgbm::methods {

Generator<Differences> discrete_gradient(const Vector& x, double value, const Vector& g, double zeta,
                                         support::Random& random, std::optional<double> value_ahead) {
  const Box unbounded;
  const double z = 1e-3 * zeta * std::min(zeta, 1.0 / 30);
  const Vector ahead = linalg::along(x, zeta, g);  // x_0 of (1)
  Differences gradient;
  gradient.value = linalg::infinity;
  if (value_ahead != linalg::infinity) {
    const Vector corner = opposite_corner(ahead, z, random);
    gradient = co_await differences(ahead, value_ahead, corner, Walk::staircase, unbounded);
  }
  if (gradient.value == linalg::infinity) {  // f fails ahead, so (2) has no meaning: walk from x itself
    const Vector corner = opposite_corner(x, z, random);
    co_return co_await differences(x, value, corner, Walk::staircase, unbounded);
  }

  // Coordinate i makes the identity (2) hold, for the step really taken.
  const Vector step = linalg::along(ahead, -1, x);
  const auto largest = [most = linalg::max_abs(g)](double entry) { return !(std::abs(entry) < most); };
  const auto i = static_cast<std::size_t>(std::find_if(g.begin(), g.end() - 1, largest) - g.begin());
  if (step(i) != 0) {
    gradient.slopes(i) = 0;
    gradient.slopes(i) = (gradient.value - value - linalg::dot(gradient.slopes, step)) / step(i);
  }
  co_return gradient;
}

}  // namespace ldgbm::methods

#include "discrete_gradient.hpp"

#include <cmath>

namespace ldgbm::methods::paper {

Generator<GradientEstimate> discrete_gradient(const Vector& x, double value, const Vector& g, double zeta,
                                              support::Random& random, std::optional<double> value_ahead) {
  const Box unbounded;
  const double z = 1e-3 * zeta * std::min(zeta, 1.0 / 30);
  const Vector ahead = linalg::along(x, zeta, g);  // x_0 of (1)
  GradientEstimate taken;
  taken.value = infinity;
  if (value_ahead != infinity) {
    const Vector corner = opposite_corner(ahead, z, random);
    const Stencil staircase{Scheme::staircase, ahead, corner, unbounded};
    taken = co_await differentiate(staircase, value_ahead);
  }
  if (taken.value == infinity) {  // f fails ahead, so (2) has no meaning: walk from x itself
    const Vector corner = opposite_corner(x, z, random);
    const Stencil staircase{Scheme::staircase, x, corner, unbounded};
    co_return co_await differentiate(staircase, value);
  }

  // Coordinate i makes the identity (2) hold, for the step really taken.
  const Vector step = linalg::along(ahead, -1, x);
  const auto largest = [most = linalg::max_abs(g)](double entry) { return !(std::abs(entry) < most); };
  const auto i = static_cast<std::size_t>(std::find_if(g.begin(), g.end() - 1, largest) - g.begin());
  if (step(i) != 0) {
    taken.gradient(i) = 0;
    taken.gradient(i) = (taken.value - value - linalg::dot(taken.gradient, step)) / step(i);
  }
  co_return taken;
}

}  // namespace ldgbm::methods::paper

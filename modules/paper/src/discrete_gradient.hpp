#pragma once

#include "ldgbm/core/derivatives.hpp"

namespace ldgbm::methods::paper {

/// The discrete gradient of Definition 2.1 at x, where f is `value`, in the direction g of length 1, with
/// alpha = 1, a random e, and z = zeta min(zeta, 1 / 30) / 1000, or the least step if that is more.
/// It costs n + 1 evaluations, or n if `value_ahead`, f(x + zeta g), is in hand.
Generator<GradientEstimate> discrete_gradient(const Vector& x, double value, const Vector& g, double zeta,
                                              support::Random& random,
                                              std::optional<double> value_ahead = std::nullopt);

/// The least zeta that stays well above the least step of the staircase.
[[nodiscard]] inline double least_zeta(const Vector& x) { return 30 * least_step(linalg::max_abs(x)); }

}  // namespace ldgbm::methods::paper

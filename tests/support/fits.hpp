#pragma once

#include <numbers>

#include "support/common.hpp"

namespace ldgbm::test {

inline double normal(Random& random) {
  const double radius = std::sqrt(-2 * std::log(1 - random.uniform()));
  return radius * std::cos(2 * std::numbers::pi * random.uniform());
}

using Curve = std::function<double(Point x, double t)>;

inline double decay(Point x, double t) { return x[0] * std::exp(-x[1] * t) + x[2]; }
inline const Numbers true_decay{3, 0.9, 0.5};

/// Measurements of a curve from t = 0 to 5, with normal errors.
struct Measurements {
  Numbers t;
  Numbers y;

  explicit Measurements(std::size_t count, std::uint64_t seed = 1, const Curve& curve = decay,
                        const Numbers& truth = true_decay, double sigma = 0.03) {
    Random random(seed, count);
    for (std::size_t i = 0; i < count; ++i) {
      t.push_back(5.0 * static_cast<double>(i) / static_cast<double>(count - 1));
      y.push_back(curve(truth, t.back()) + sigma * normal(random));
    }
  }

  /// With so many printed digits of the curve, or all.
  [[nodiscard]] Simulator residuals(const Curve& curve = decay, int digits = 0) const {
    return [*this, curve, digits](Point x) {
      Numbers misses;
      for (std::size_t i = 0; i < t.size(); ++i) {
        const double value = curve(x, t[i]);
        misses.push_back(
            (digits > 0 ? std::strtod(support::rounded(value, digits).c_str(), nullptr) : value) - y[i]);
      }
      return misses;
    };
  }

  [[nodiscard]] Options options(Loss loss = Loss::sum_of_squares) const {
    return {.outputs = {loss, t.size()}, .uncertainty = true};
  }
};

}  // namespace ldgbm::test

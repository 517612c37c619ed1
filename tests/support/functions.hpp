#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <ldgbm/ldgbm.hpp>
#include <ldgbm/support/random.hpp>
#include <ldgbm/support/text.hpp>
#include <limits>
#include <span>
#include <vector>

namespace ldgbm::test {

using support::concat;
using support::Random;
using Numbers = std::vector<double>;
using Point = std::span<const double>;
using Function = std::function<double(Point)>;
using Simulator = std::function<Numbers(Point)>;

inline constexpr double infinity = std::numeric_limits<double>::infinity();
inline constexpr double not_a_number = std::numeric_limits<double>::quiet_NaN();
inline constexpr std::array all_methods{Method::ldgbm_plus, Method::ldgbm, Method::dgm, Method::lmbm,
                                        Method::r_algorithm};

inline double l1(Point x) {
  double sum = 0;
  for (const double entry : x) sum += std::abs(entry - 1);
  return sum;
}

inline double rosenbrock(Point x) {
  double sum = 0;
  for (std::size_t i = 1; i < x.size(); ++i)
    sum += 100 * std::pow(x[i] - x[i - 1] * x[i - 1], 2) + std::pow(1 - x[i - 1], 2);
  return sum;
}

/// Curved kinks that couple the variables, from arithmetic that every platform rounds alike.
inline double kinked(Point x) {
  double sum = 0;
  for (std::size_t i = 1; i < x.size(); ++i)
    sum += std::max(0.0, x[i] * x[i] + x[i - 1] * x[i - 1] - 1) - x[i] - x[i - 1];
  return sum;
}

/// Four minima near (1, 1) and its mirror images, of which the lowest is 0 at (-1, -1). Likewise exact.
inline double wells(Point x) {
  double sum = 0;
  for (const double entry : x)
    sum += (entry * entry - 1) * (entry * entry - 1) + (entry + 1) * (entry + 1) / 12;
  return sum;
}

/// Three residuals, a ball to stay in and a plane to stay on, for three variables. Likewise exact.
inline constexpr Outputs design_shape{Loss::sum_of_abs, 3, 1, 1};
inline Numbers design(Point x) {
  return {x[0] * x[1] - 2, x[1] - x[2] * x[2], x[2] - 3, x[0] * x[0] + x[1] * x[1] + x[2] * x[2] - 3,
          x[0] - 2 * x[1] + 1};
}

/// Both are 0 at (0.5, 0.5). At x[0] < 0, where x[0] has no effect, x[1] = 1 is best, and x[0] alone does
/// harm.
inline Numbers clipped(Point x) {
  const double a = std::max(x[0], 0.0);
  return {10 * (a + x[1] - 1), a - x[1]};
}
inline double clipped_loss(Point x) { return std::abs(clipped(x)[0]) + std::abs(clipped(x)[1]); }

}  // namespace ldgbm::test

#pragma once

#include "ldgbm/problems/problem.hpp"
#include "ldgbm/support/random.hpp"

namespace ldgbm::problems {

/// A generated problem while it is being composed. Every local minimum has the value `optimum`.
struct Draft {
  Problem problem;
  std::vector<double> solution;  ///< a point where f is least
  double steepness = 1;          ///< near there, a change of x by d changes f by about this times d, at most
  bool convex = true;
};

/// Draws one of the kinds of landscape, in n variables.
[[nodiscard]] Draft draw_landscape(std::size_t n, support::Random& random);

/// 10 to a power from `least` to `most`, which is `most` a third of the time.
[[nodiscard]] double draw_magnitude(double least, double most, support::Random& random);

[[nodiscard]] std::vector<double> draw_numbers(std::size_t n, double size, support::Random& random);

}  // namespace ldgbm::problems

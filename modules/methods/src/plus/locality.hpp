#pragma once

#include <span>
#include <vector>

#include "ldgbm/methods/bundle.hpp"

namespace ldgbm::methods::plus {

struct Localities {
  std::vector<double> beta;  ///< for each cut, how little it says about f at x: (6)
  double concavity = 0;      ///< gamma of (6): 0 as long as f looks convex
};

/// `noise` is the likely error of a value, and `stride` the likely length of the next step.
[[nodiscard]] Localities measure_localities(std::span<const Cut> cuts, double noise, double stride);

}  // namespace ldgbm::methods::plus

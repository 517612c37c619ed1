#pragma once

#include <span>
#include <vector>

#include "ldgbm/core/cuts.hpp"

namespace ldgbm::methods::bundle {

struct Localities {
  std::vector<double> beta;  ///< for each cut, how little it says about f at x: (6)
  double concavity = 0;      ///< gamma of (6): 0 as long as f looks convex
};

/// `noise` is the likely error of a value, and `step_length` the likely length of the next step.
[[nodiscard]] Localities measure_localities(std::span<const Cut> cuts, double noise, double step_length);

}  // namespace ldgbm::methods::bundle

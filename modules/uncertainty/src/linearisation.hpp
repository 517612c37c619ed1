#pragma once

#include "ldgbm/uncertainty/analysis.hpp"

namespace ldgbm::uncertainty {

/// The derivatives of all outputs by one variable.
struct Derivative {
  double step = 0;
  double second_step = 0;
  double noise_gain = 0;  ///< the error of a slope for each unit of noise in an output
  Vector slopes{};        ///< empty if the variable was not moved, or every evaluation failed
  Vector bends{};         ///< half the step times the second derivative; empty if one step gave the slopes
};

struct Linearisation {
  Vector noise;  ///< of each output
  std::vector<Derivative> columns;
};

/// It asks two points for the noise, and then two batches with one for each movable variable. No failed one
/// is replaced.
[[nodiscard]] methods::Generator<Linearisation> linearise(const Fit& fit);

}  // namespace ldgbm::uncertainty

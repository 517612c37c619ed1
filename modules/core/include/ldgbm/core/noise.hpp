#pragma once

#include "ldgbm/core/evaluate.hpp"
#include "ldgbm/core/line.hpp"
#include "ldgbm/support/random.hpp"

namespace ldgbm::methods {

struct NoiseEstimate {
  double level = 0;      ///< the typical error of a value; 0 if values are exact but for their last bits
  double flat_step = 0;  ///< the longest step, relative to x, that left f exactly as it was
};

/// What is left of three values once a line through them is taken out, as the error of each.
[[nodiscard]] double roughness(const LineSample& a, const LineSample& b, const LineSample& c);

/// Of f near x, from true noise or from printing few digits. Exact values take two evaluations to see.
/// `visible_step` is the step at which f is likely to change visibly, or 0 if that is unknown.
Generator<NoiseEstimate> measure_noise(const Vector& x, double value, const Box& box, double visible_step,
                                       support::Random& random);

}  // namespace ldgbm::methods

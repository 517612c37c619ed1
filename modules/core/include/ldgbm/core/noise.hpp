#pragma once

#include "ldgbm/core/differences.hpp"

namespace ldgbm::methods {

/// The typical error of a value of f near x: from printing few digits, or from true noise. It is 0 for
/// values that are exact but for the last bits, which takes two evaluations to see.
/// `visible_step` is the step at which f is likely to change visibly, or 0 if unknown.
Generator<double> measure_noise(const Vector& x, double value, const Box& box, double visible_step,
                                support::Random& random);

}  // namespace ldgbm::methods

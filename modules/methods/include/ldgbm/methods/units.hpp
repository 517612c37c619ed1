#pragma once

#include "ldgbm/methods/method.hpp"

namespace ldgbm::methods {

/// The size of a substantial change in each variable, from the start, the bounds and, for a variable much
/// smaller than the rest, a few values of f. docs/simulators.md gives the rules.
Generator<Vector> infer_scale(const Vector& start, double value, const Box& box);

/// Of a positive number, kept far from underflow and overflow.
[[nodiscard]] double nearest_power_of_two(double number);

}  // namespace ldgbm::methods

#pragma once

#include "ldgbm/core/output_noise.hpp"

namespace ldgbm::methods::sqp {

/// How far the Jacobian was out on a rejected step, for each unit of its length and as a share of the
/// gradients.
struct Rejection {
  double length = 0;
  double error = 0;

  void transfer(checkpoint::Archive& archive) { archive(length, error); }
};

/// A kink through the iterate itself lies on no line from there. It shows in that the error stays as the step
/// shrinks, where that of smooth outputs would shrink with it. `spacing` is that of the differences.
[[nodiscard]] bool starts_on_a_kink(const Rejection& earlier, const Rejection& later, double spacing);

/// Which kinks count: a wide stretch may hold some that have no bearing on its middle.
enum class Focus { anywhere, middle };

/// Whether an output with a multiplier has a kink or a jump between two points. When the stretch is halved,
/// its second difference falls to a quarter if the outputs are smooth, and only to half around a kink. The
/// test follows the half where it is largest, and takes three evaluations if all is smooth.
Generator<bool> kinked_between(Sample from, Sample to, Focus focus, View multipliers,
                               const OutputNoise& noise, const Box& box);

}  // namespace ldgbm::methods::sqp

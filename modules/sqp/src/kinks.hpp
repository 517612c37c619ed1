#pragma once

#include "ldgbm/core/output_noise.hpp"

namespace ldgbm::methods::sqp {

/// Which kinks count: a wide stretch may hold some that have no bearing on its middle.
enum class Focus { anywhere, middle };

/// Whether an output with a multiplier has a kink or a jump between two points. When the stretch is halved,
/// its second difference falls to a quarter if the outputs are smooth, and only to half around a kink. The
/// test follows the half where it is largest, and takes three evaluations if all is smooth.
Generator<bool> kinked_between(Sample from, Sample to, Focus focus, View multipliers,
                               const OutputNoise& noise, const Box& box);

}  // namespace ldgbm::methods::sqp

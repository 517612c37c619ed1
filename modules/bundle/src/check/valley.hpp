#pragma once

#include "ldgbm/core/evaluate.hpp"

namespace ldgbm::methods::bundle {

/// Follows a steep curved valley, such as that of a penalty on a nonlinear constraint, where a straight step
/// gains next to nothing. It is a predictor-corrector search: after each step it goes back down to the floor,
/// across the valley, and the next step is longer and follows the curve. The valley is at the origin of a
/// basis with n axes, where f is `value`, and the axis `across` runs up its side. A reduction below `least`
/// does not matter. Returns the lowest point, which may be the origin.
Generator<Point> follow_valley(std::size_t n, double value, std::size_t across, double least, const Box& box);

}  // namespace ldgbm::methods::bundle

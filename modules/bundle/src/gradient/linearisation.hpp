#pragma once

#include "ldgbm/core/box.hpp"

namespace ldgbm::methods::bundle {

/// Up to this many variables, the model can afford more than n cuts and pairs, and frequent rescaling.
inline constexpr std::size_t affordable_dimension = 300;

/// A gradient that costs fewer evaluations than this is a better buy than a careful line search.
inline constexpr double cheap_gradient = 15;

/// A difference of up to this many times its likely error may be chance.
inline constexpr double sigmas = 3;

/// What the spacing of the doubles near a far origin does to f.
struct Quantisation {
  double quantum = 0;  ///< the change of f from one x to the next
  double unseen = 0;   ///< the error that it adds to a value, where points are rounded after they were chosen
};

/// A gradient, and where it was taken.
struct Linearisation {
  Vector y;
  double value = 0;
  Vector gradient;
  double uncertainty = 0;  ///< the likely error of each slope
};

}  // namespace ldgbm::methods::bundle

#pragma once

#include "ldgbm/core/evaluate.hpp"

namespace ldgbm::methods::bundle {

struct CoordinateSearch {
  Vector x;  ///< the lowest point found
  double value = 0;
  std::size_t evaluations = 0;
};

/// Searches along every axis at once, starting `step` to each side, and then along the sum of those moves. It
/// owes nothing to the model, so it finds what a badly scaled variable or a plateau hid from that, and it is
/// far quicker where f is nearly separable. A reduction under `worth` is not worth one more value.
Generator<CoordinateSearch> coordinate_search(const Vector& x, double value, const Box& box, double step,
                                              double worth, double noise);

}  // namespace ldgbm::methods::bundle

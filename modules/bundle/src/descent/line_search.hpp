#pragma once

#include "../gradient/linearisation.hpp"
#include "ldgbm/core/evaluate.hpp"
#include "ldgbm/core/line.hpp"

namespace ldgbm::methods::bundle {

struct LineSettings {
  double predicted;         ///< the reduction predicted at t = 1
  double longest;           ///< the largest t allowed
  double gradient_cost;     ///< in evaluations: the dearer a gradient, the more a well-searched line is worth
  double noise;             ///< a smaller reduction is not worth a value
  std::size_t at_once = 1;  ///< how many step lengths to ask together
  double first = 1;         ///< the t to start from
};

/// Searches for the minimum of f over the points of the box nearest to x + t d, t > 0, by values alone.
Generator<Line> search_line(const Vector& x, double value, const Vector& d, const Box& box,
                            LineSettings settings);

/// The same for a smooth f whose slope at t = 0 is minus the predicted reduction, by parabolas. One value
/// will do if it is near their vertex.
Generator<Line> search_smooth_line(const Vector& x, double value, const Vector& d, const Box& box,
                                   LineSettings settings);

}  // namespace ldgbm::methods::bundle

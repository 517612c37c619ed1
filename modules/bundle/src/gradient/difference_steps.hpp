#pragma once

#include <optional>

#include "ldgbm/support/random.hpp"
#include "precision.hpp"

namespace ldgbm::methods::bundle {

/// Where a gradient is wanted.
struct Site {
  Vector y;
  std::optional<double> value;  ///< f(y), if in hand
  double span = 0;              ///< the step from x to y in its largest coordinate; 0 if y is x
  double length = 0;            ///< its length
  double predicted = 0;         ///< the reduction that the model predicted over it

  void move_to(Vector point, std::optional<double> value_there) {
    y = std::move(point);
    value = value_there;
  }
};

/// The paper's two lengths.
struct Steps {
  double z;     ///< of each step of the staircase
  double zeta;  ///< from y to the staircase's base, in each coordinate
};
[[nodiscard]] Steps choose_steps(const Site& site, const Precision& precision);

/// The points from which a gradient is taken, all within the box.
struct StencilPoints {
  Vector base;
  Vector corner;                ///< the other end of the staircase
  Vector check_point;           ///< at which the gradient's error is measured
  std::optional<double> value;  ///< at the base
  double z;
};

/// The base is y itself unless `step_off`.
[[nodiscard]] StencilPoints lay_stencil(const Site& site, const Steps& steps, bool step_off, const Box& box,
                                        support::Random& random);

}  // namespace ldgbm::methods::bundle

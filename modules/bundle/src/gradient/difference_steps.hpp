#pragma once

#include <optional>

#include "precision.hpp"

namespace ldgbm::methods::bundle {

/// Where a gradient is wanted.
struct Site {
  Vector y;
  std::optional<double> value;  ///< f(y), if in hand
  double span = 0;              ///< the step from x to y in its largest coordinate; 0 if y is x
  double length = 0;            ///< its length
  double predicted = 0;         ///< the fall of f that the model expected over it

  void move_to(Vector point, std::optional<double> value_there) {
    y = std::move(point);
    value = value_there;
  }
};

/// The paper's two lengths.
struct Steps {
  double z;     ///< of each step of the staircase
  double zeta;  ///< from y to the staircase's foot, in each coordinate
};
[[nodiscard]] Steps choose_steps(const Site& site, const Precision& precision);

/// The points from which a gradient is taken, all within the box.
struct Stencil {
  Vector base;
  Vector corner;                ///< the other end of the staircase
  Vector check_point;           ///< a further point, by which the slopes are checked
  std::optional<double> value;  ///< at the foot
  double z;
};

/// The foot is y itself unless `step_off`.
[[nodiscard]] Stencil lay_stencil(const Site& site, const Steps& steps, bool step_off, const Box& box,
                                  support::Random& random);

}  // namespace ldgbm::methods::bundle

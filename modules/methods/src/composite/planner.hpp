#pragma once

#include "cuts.hpp"

namespace ldgbm::methods::composite {

/// A step, and what the model says of it.
struct Plan {
  Vector step;
  Vector outputs;      ///< as the model predicts them
  Vector multipliers;  ///< the slope of the merit along each output there
  double bend = 0;     ///< what the curvature adds to their merit
  double gap = 0;      ///< how much lower the model's true minimum may be

  [[nodiscard]] double expected(const Merit& merit) const { return merit(outputs) + bend; }
};

/// The model merit(y + J d) + tilt . d + 1/2 d' B d of a step d, and the steps that are allowed.
struct Planner {
  const Jacobian& jacobian;
  const linalg::Table& gauss_newton;  ///< of the Jacobian, if the merit has squares
  const linalg::Table* curvature;     ///< B, or null for 0
  Vector tilt;
  Box steps;
  Vector stiffness{};  ///< a diagonal that only keeps the step short, and is no part of what is expected
  Facets facets{};     ///< they replace y + J d for an output that has any

  /// The step that minimises the model.
  [[nodiscard]] Plan plan(const Merit& merit, View y) const;

  /// The outputs from which to plan again, after the step to `tried`: y, and what J missed there.
  [[nodiscard]] Vector corrected(const Reading& from, const Reading& tried) const;
};

/// The steps from x of at most `limits` in each variable that stay within the bounds.
[[nodiscard]] Box steps_within(const Vector& limits, const Vector& x, const Box& bounds);

/// The diagonal under which a step d costs half of `weight` times |d|^2, in sizes.
[[nodiscard]] Vector stiffness_over(double weight, Vector sizes);

}  // namespace ldgbm::methods::composite

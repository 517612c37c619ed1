#pragma once

#include "ldgbm/core/jacobian.hpp"
#include "ldgbm/sqp/merit.hpp"

namespace ldgbm::methods::sqp {

/// A plane that an output with kinks follows somewhere near the point. It passes `error` below the output
/// there, or above where the output is wanted larger.
struct Facet {
  const double* gradient;
  double error;
};

/// For each output its facets; none if it is smooth.
using Facets = std::vector<std::vector<Facet>>;

/// A step, and what the model says of it.
struct Solution {
  Vector step;
  Vector outputs;             ///< as the model predicts them
  Vector multipliers;         ///< the slope of the merit along each output there
  double quadratic_term = 0;  ///< what the curvature adds to their merit
  double gap = 0;             ///< how much lower the model's true minimum may be

  [[nodiscard]] double model_value(const Merit& merit) const { return merit(outputs) + quadratic_term; }
};

/// The model merit(y + J d) + tilt . d + 1/2 d' B d of a step d, and the steps that are allowed.
struct Subproblem {
  const Jacobian& jacobian;
  const linalg::Table& gauss_newton;  ///< of the Jacobian, if the merit has squares
  const linalg::Table* curvature;     ///< B, or null for 0
  Vector perturbation;
  Box steps;
  Vector proximal{};  ///< a diagonal that only keeps the step short, and is no part of what is expected
  Facets facets{};    ///< they replace y + J d for an output that has any

  /// The step that minimises the model.
  [[nodiscard]] Solution solve(const Merit& merit, View y) const;

  /// The outputs from which to plan again, after the step to `tried`: y, and what J missed there.
  [[nodiscard]] Vector corrected(const Sample& from, const Sample& tried) const;
};

/// The steps from x of at most `limits` in each variable that stay within the bounds.
[[nodiscard]] Box steps_within(const Vector& limits, const Vector& x, const Box& bounds);

/// The diagonal under which a step d costs half of `penalty` times |d|^2, in sizes.
[[nodiscard]] Vector proximal_diagonal(double penalty, Vector scales);

}  // namespace ldgbm::methods::sqp

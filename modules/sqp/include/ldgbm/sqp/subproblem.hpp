#pragma once

#include "ldgbm/core/jacobian.hpp"
#include "ldgbm/sqp/merit.hpp"

namespace ldgbm::methods::sqp {

/// A cut of an output with kinks, as seen from the iterate. It passes `error` below the output there, or
/// above where the output is wanted larger.
struct Facet {
  const double* gradient;  ///< at the places of the output's row in the Jacobian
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

/// The Sl1QP subproblem (Fletcher, 1985): minimise merit(y + J d) + perturbation . d + 1/2 d' B d over a box
/// of steps d.
struct Subproblem {
  const Jacobian& jacobian;
  const linalg::Curvature& gauss_newton;  ///< of the Jacobian, if the merit has squares
  const linalg::Curvature* curvature;     ///< B, or null for 0
  Vector perturbation;
  Box steps;
  Vector proximal{};  ///< a diagonal that only keeps the step short, and is no part of what is expected
  Facets facets{};    ///< they replace y + J d for an output that has any
  /// If above 0, two digits of the reduction will do, and of this one if it is less. That halves the work.
  double roughly = 0;
  View last_multipliers{};  ///< from which a large one is solved sooner; may be empty

  /// The step that minimises the model.
  [[nodiscard]] Solution solve(const Merit& merit, View y) const;

  /// The outputs for a second-order correction, after the step to `tried`: y plus the linearisation error
  /// there.
  [[nodiscard]] Vector corrected(const Sample& from, const Sample& tried) const;
};

/// The steps from x of at most `limits` in each variable that stay within the bounds.
[[nodiscard]] Box steps_within(const Vector& limits, const Vector& x, const Box& bounds);

/// The diagonal under which a step d costs half of `penalty` times its squared scaled length.
[[nodiscard]] Vector proximal_diagonal(double penalty, Vector scales);

}  // namespace ldgbm::methods::sqp

#pragma once

#include "ldgbm/core/slice.hpp"
#include "ldgbm/sqp/subproblem.hpp"
#include "model.hpp"

namespace ldgbm::methods::grid {

/// A point, and what a model says of it.
struct Candidate {
  Vector x;
  Vector outputs{};
  Vector multipliers{};
  double value = infinity;  ///< the merit
  double quadratic_term = 0;
};

/// The SQP subproblem of a regression model, in which every variable is real.
class Relaxation {
 public:
  /// Solves it in `region`, and steers the penalty parameters from `merit` on. `model` must outlive it.
  Relaxation(const Model& model, sqp::Merit merit, View multipliers, const Box& region, const Vector& scales,
             double feasibility);

  [[nodiscard]] const Model& model() const { return model_; }
  [[nodiscard]] const sqp::Merit& merit() const { return merit_; }
  /// The solution in the whole region.
  [[nodiscard]] const Candidate& root() const { return root_; }

  /// The solution in a part of the region. Equal bounds hold a variable.
  [[nodiscard]] Candidate solve(const Box& part) const;

  /// That solution after second-order corrections, which the regression model gives at no evaluation.
  [[nodiscard]] Candidate corrected(const Box& part, Candidate solution) const;

  /// For each variable, how far it can stand in for variable j: the cosine between their effects on the
  /// outputs, plus their share of the curvature.
  [[nodiscard]] Vector coupling_to(std::size_t j) const;

 private:
  using Solve = std::function<sqp::Solution(const sqp::Subproblem&, View y, const Slice& free)>;
  [[nodiscard]] Candidate solve(const Box& part, View y, const Solve& solve) const;
  [[nodiscard]] Candidate solve(const Box& part, View y) const;
  void set_curvature(View multipliers);

  const Model& model_;
  sqp::Merit merit_;
  linalg::Table gauss_newton_;
  linalg::Table curvature_;
  Candidate root_;
};

}  // namespace ldgbm::methods::grid

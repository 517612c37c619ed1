#pragma once

#include "relaxation.hpp"

namespace ldgbm::methods::grid {

/// The merit function of a grid search. Penalty parameters that are exact for real variables are too low on a
/// grid, where the next feasible point may be a whole step away. So each has a floor, which experience
/// raises.
class Penalties {
 public:
  /// `lattice` must outlive it.
  explicit Penalties(const Lattice& lattice);

  [[nodiscard]] const sqp::Merit& merit() const { return merit_; }
  [[nodiscard]] double operator()(const Sample& sample) const { return merit_(sample.y); }

  /// The absolute tolerance there.
  [[nodiscard]] double ftol(double tolerance, const Sample& sample) const;

  /// The subproblem of the model, with parameters that suit it. They count once they are adopted.
  [[nodiscard]] Relaxation relax(const Model& model, const Box& region) const;
  void adopt(const Relaxation& relaxation);

  /// Raises those of the constraints that a point was chosen in spite of.
  void note_trial(const Relaxation& relaxation, const Candidate& expected, const Sample& found);

  /// Raises those that a point violates. Returns false if they are high enough already.
  bool raise_against(const Sample& infeasible);

  void transfer(checkpoint::Archive& archive) {
    archive(merit_.penalties, merit_.backoffs, floors_, multipliers_, typical_);
  }

 private:
  void raise(std::size_t i);
  [[nodiscard]] bool overwhelming(const Sample& sample) const;

  const Lattice& lattice_;
  sqp::Merit merit_;
  Vector floors_;
  Vector multipliers_;
  double typical_ = 0;  // change of the loss, over a scale at the start
};

}  // namespace ldgbm::methods::grid

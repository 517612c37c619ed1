#pragma once

#include "ldgbm/core/evaluate.hpp"

/// Moves of single variables in a sparse problem. Those that share no output can share an evaluation.
namespace ldgbm::methods {

/// The outputs at `base` after each move, as one batch. If the pattern is sparse, the moves of one colour are
/// made together, and only the outputs in `pattern.rows_of(j)` then belong to that of variable j.
Generator<std::vector<View>> outputs_after(const Vector& base, const std::vector<Move>& moves,
                                           const Pattern& pattern);

/// Runs `inner`, which knows only of values and asks only such moves. `value_of` is given the variable and
/// those outputs.
Generator<> run_by_colours(Generator<> inner, Pattern pattern,
                           std::function<double(std::size_t, View)> value_of);

/// The point after the moves whose `rises` are negative. Of two that share an output, the better is made.
struct JointMove {
  Vector x;
  double rise = 0;  ///< the sum of theirs
};
[[nodiscard]] JointMove join_falls(const Vector& base, const std::vector<Move>& moves, View rises,
                                   const Pattern& pattern);

/// Tells what one such move has done, in a time that does not grow with the number of outputs. Dense rows
/// count as unchanged.
class Baseline {
 public:
  /// From the outputs before the move, which must outlive it. The pattern is sparse.
  Baseline(const Outputs& shape, View y, Pattern pattern);

  /// The outputs that belong to variable j.
  [[nodiscard]] linalg::Indices terms_of(std::size_t j) const;
  [[nodiscard]] linalg::Indices constraints_of(std::size_t j) const;

  /// Each after a move of variable j that has given these outputs.
  [[nodiscard]] double rise_of_loss(std::size_t j, View moved) const;
  [[nodiscard]] double rise_of_violation(std::size_t j, View moved) const;
  /// The loss of the sizes of the terms' changes.
  [[nodiscard]] double loss_of_changes(std::size_t j, View moved) const;

 private:
  [[nodiscard]] double level(std::size_t i, double value) const;
  [[nodiscard]] double rise_of_highest(linalg::Indices ranking, linalg::Indices own, View moved) const;

  Outputs shape_;
  View y_;
  Pattern pattern_;
  std::vector<linalg::Index> terms_;  // the highest first, under a maximum
  std::vector<linalg::Index> constraints_;
};

}  // namespace ldgbm::methods

#pragma once

#include <cmath>

#include "ldgbm/core/local_solver.hpp"

namespace ldgbm::methods::strategy {

/// What a move has done to f.
struct Response {
  double effect;  ///< the most that such changes of the outputs could do; infinite if the point failed
  double rise;    ///< what they did
};

/// Compares points with that of an outcome, whether one value is told or several outputs. Here f is the loss
/// with a penalty on the constraints that bind, or the violation if no point is feasible.
///
/// In a sparse problem no variable can do much to a sum of thousands of terms. Its effect then counts as if
/// all variables had such a one.
class Yardstick {
 public:
  /// Both arguments must outlive it.
  Yardstick(const Problem& problem, const Sensitivity& sensitivity);

  [[nodiscard]] const Vector& x() const { return sensitivity_.at.x; }
  [[nodiscard]] const Vector& y() const { return sensitivity_.at.y; }
  [[nodiscard]] double value() const { return value_; }
  [[nodiscard]] bool squares() const {
    return shape_.loss == Loss::sum_of_squares && !sensitivity_.restoring;
  }

  /// Whether any constraint binds.
  [[nodiscard]] bool constrained() const { return linalg::max_abs(sensitivity_.slopes.multipliers) > 0; }
  /// The sum of the sizes of the constraints among these outputs, each times its multiplier.
  [[nodiscard]] double effect_of_constraints(View outputs) const;

  /// Each as one batch.
  Generator<std::vector<Response>> after(const std::vector<Move>& moves) const;
  Generator<std::vector<Response>> at(const std::vector<Vector>& points) const;

  /// The effect of moving variable j so far, by the derivatives. Nothing if there are none.
  [[nodiscard]] std::optional<double> predicted_effect(std::size_t j, double distance) const;

 private:
  Generator<std::vector<Response>> responses_to(Generator<std::vector<double>> asking) const;
  Generator<std::vector<Response>> by_colours(const std::vector<Move>& moves) const;
  [[nodiscard]] Response response_to(View y) const;
  [[nodiscard]] double value_of(View y) const;
  [[nodiscard]] double effect_of(double of_terms, double of_constraints) const;
  [[nodiscard]] double shared_effect_of(double of_terms, double of_constraints) const;

  const Outputs& shape_;
  const Sensitivity& sensitivity_;
  Pattern pattern_;
  double value_;
};

}  // namespace ldgbm::methods::strategy

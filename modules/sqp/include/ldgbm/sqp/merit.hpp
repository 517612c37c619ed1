#pragma once

#include "ldgbm/checkpoint/archive.hpp"
#include "ldgbm/core/loss.hpp"

namespace ldgbm::methods::sqp {

/// The one number by which points are compared: the l1 penalty function, which is the loss plus a penalty
/// parameter times the violation of each constraint.
struct Merit {
  explicit Merit(const Outputs& told)
      : shape(told), penalties(linalg::zeros(told.size())), backoffs(linalg::zeros(told.size())) {}

  Outputs shape;
  Vector penalties;  ///< for each output; 0 for a term, and until the constraint's gradient is known
  Vector backoffs;   ///< likewise: an inequality is aimed this far below 0, so that rounding leaves it met
  bool restoring = false;  ///< whether the merit is the largest violation instead, in the user's units

  [[nodiscard]] double operator()(View y) const {
    if (y.empty()) return infinity;
    if (!restoring) return penalty_function(y);
    double worst = 0;
    for (std::size_t i = shape.terms; i < y.size(); ++i) worst = std::max(worst, excess(i, y[i]));
    return worst;
  }

  [[nodiscard]] double penalty_function(View y) const { return loss_of(shape, y) + penalty_term(y); }

  [[nodiscard]] double excess(std::size_t i, double value) const {
    return excess_of(shape, i, value + backoffs(i));
  }

  [[nodiscard]] double penalty_term(View y) const {
    double sum = 0;
    for (std::size_t i = shape.terms; i < y.size(); ++i) sum += penalties(i) * excess(i, y[i]);
    return sum;
  }

  [[nodiscard]] bool squares() const { return !restoring && shape.loss == Loss::sum_of_squares; }

  void transfer(checkpoint::Archive& archive) { archive(penalties, backoffs, restoring); }
};

}  // namespace ldgbm::methods::sqp

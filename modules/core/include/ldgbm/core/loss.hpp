#pragma once

#include "ldgbm/core/box.hpp"
#include "ldgbm/outputs.hpp"

/// What the outputs y of one evaluation come to.
namespace ldgbm::methods {

/// The terms are added in their order, as a user's loop would.
[[nodiscard]] double loss_of(const Outputs& shape, View y);

[[nodiscard]] inline bool is_maximum(Loss loss) { return loss == Loss::max || loss == Loss::max_abs; }

/// The loss of some sizes, which is 0 for none, and of one more.
[[nodiscard]] inline double loss_with(Loss loss, double so_far, double size) {
  return is_maximum(loss) ? std::max(so_far, size)
                          : so_far + (loss == Loss::sum_of_squares ? size * size : size);
}

/// By how much the constraint that is output i is violated, when it has this value; 0 if it is met.
[[nodiscard]] inline double excess_of(const Outputs& shape, std::size_t i, double value) {
  return i < shape.terms + shape.inequalities ? std::max(value, 0.0) : std::abs(value);
}

/// Whether output i is the worse the further it is from 0, and not the higher it is.
[[nodiscard]] inline bool counts_both_sides(const Outputs& shape, std::size_t i) {
  return i < shape.terms ? shape.loss != Loss::sum && shape.loss != Loss::max
                         : i >= shape.terms + shape.inequalities;
}

/// The output of the first constraint with the largest excess. There must be a constraint.
[[nodiscard]] std::size_t worst_constraint(const Outputs& shape, View y);

/// That excess, or 0 if there is no constraint.
[[nodiscard]] double violation_of(const Outputs& shape, View y);

}  // namespace ldgbm::methods

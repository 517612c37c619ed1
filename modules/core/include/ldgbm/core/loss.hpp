#pragma once

#include "ldgbm/core/box.hpp"
#include "ldgbm/outputs.hpp"

/// What the outputs y of one evaluation come to.
namespace ldgbm::methods {

/// The terms are added in their order, as a user's loop would.
[[nodiscard]] double loss_of(const Outputs& shape, View y);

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

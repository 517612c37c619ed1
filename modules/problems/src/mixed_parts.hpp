#pragma once

#include "ldgbm/problems/mixed.hpp"

namespace ldgbm::problems {

/// A variable of a model with discrete variables.
struct MixedVariable {
  double start;
  double lower;
  double upper;
  Domain domain{};
};

[[nodiscard]] inline MixedVariable binary(double start) { return {start, 0, 1, Domain::integer()}; }

/// `values` are in rising order.
[[nodiscard]] inline MixedVariable listed(double start, const Numbers& values) {
  return {start, values.front(), values.back(), Domain::one_of(values)};
}

/// It counts as solved within 1e-4 of its optimum, as a share of that.
[[nodiscard]] Model mixed_model(std::string name, const Outputs& shape,
                                const std::vector<MixedVariable>& variables, double optimum,
                                std::function<Numbers(Point)> outputs);

/// Calls `visit` with every point that takes one value from each list.
void for_each_choice(const std::vector<Numbers>& lists, const std::function<void(Point)>& visit);

[[nodiscard]] inline double squared(double x) { return x * x; }

}  // namespace ldgbm::problems

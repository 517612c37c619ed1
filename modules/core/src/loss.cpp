#include "ldgbm/core/loss.hpp"

namespace ldgbm::methods {

double loss_of(const Outputs& shape, View y) {
  const View terms = y.first(shape.terms);
  if (shape.loss == Loss::max) return std::ranges::max(terms);
  if (shape.loss == Loss::max_abs) return linalg::max_abs(terms);
  double sum = 0;
  for (const double term : terms)
    sum += shape.loss == Loss::sum ? term : shape.loss == Loss::sum_of_abs ? std::abs(term) : term * term;
  return sum;
}

std::size_t worst_constraint(const Outputs& shape, View y) {
  std::size_t worst = shape.terms;
  for (std::size_t i = worst + 1; i < shape.size(); ++i)
    if (excess_of(shape, i, y[i]) > excess_of(shape, worst, y[worst])) worst = i;
  return worst;
}

double violation_of(const Outputs& shape, View y) {
  if (shape.constraints() == 0) return 0;
  const std::size_t worst = worst_constraint(shape, y);
  return excess_of(shape, worst, y[worst]);
}

}  // namespace ldgbm::methods

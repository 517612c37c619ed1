#include "ldgbm/core/jacobian.hpp"

#include "ldgbm/linalg/symmetric.hpp"

namespace ldgbm::methods {

Vector Jacobian::predict(View y, View step) const {
  Vector change = linalg::zeros(outputs_);
  const double* const start = step.data();
  linalg::dots(rows_.rows(outputs_), {&start, 1}, step.size(), change);
  return linalg::along(y, 1, change);
}

Vector Jacobian::gradient(View multipliers) const {
  Vector sum = linalg::zeros(variables());
  linalg::combine(rows_.rows(outputs_), multipliers, sum);
  return sum;
}

Vector Jacobian::norms(View scales) const {
  Vector lengths = linalg::zeros(outputs_);
  for (std::size_t i = 0; i < outputs_; ++i)
    lengths(i) = linalg::norm(linalg::entrywise_product(rows_[i], scales));
  return lengths;
}

linalg::Table Jacobian::gauss_newton(std::size_t terms) const {
  linalg::Table curvature(variables(), variables());
  linalg::OuterProducts sum(curvature, terms);
  for (std::size_t i = 0; i < terms; ++i) sum.add(1, rows_[i]);
  sum.finish();
  for (std::size_t j = 0; j < variables(); ++j) linalg::add_multiple(1, curvature[j], curvature[j]);
  linalg::mirror(curvature);
  return curvature;
}

}  // namespace ldgbm::methods

#include "ldgbm/core/jacobian.hpp"

#include "ldgbm/linalg/symmetric.hpp"

namespace ldgbm::methods {

Jacobian::Jacobian(std::size_t outputs, std::size_t n, Pattern pattern)
    : outputs_(outputs),
      pattern_(std::move(pattern)),
      rows_(pattern_.sparse() ? 0 : outputs, n),
      entries_(pattern_.sparse() ? pattern_.entries() : 0) {}

Jacobian Jacobian::with_pattern(const Pattern& pattern) const {
  Jacobian wider(outputs_, variables(), pattern);
  Vector whole = linalg::zeros(variables());
  for (std::size_t i = 0; i < outputs_; ++i) {
    row(i).add_to(whole, 1);
    std::ranges::copy(wider.row(i).gather(whole), wider[i].begin());
    for (std::size_t k = 0; k < row(i).size(); ++k) whole(row(i).column(k)) = 0;
  }
  return wider;
}

Vector Jacobian::predict(View y, View step) const {
  Vector change = linalg::zeros(outputs_);
  const double* const start = step.data();
  if (pattern_.sparse())
    for (std::size_t i = 0; i < outputs_; ++i) change(i) = row(i).times(step);
  else
    linalg::dots(rows_.rows(outputs_), {&start, 1}, step.size(), change);
  return linalg::along(y, 1, change);
}

Vector Jacobian::gradient(View multipliers) const {
  Vector sum = linalg::zeros(variables());
  if (pattern_.sparse())
    for (std::size_t i = 0; i < outputs_; ++i) row(i).add_to(sum, multipliers[i]);
  else
    linalg::combine(rows_.rows(outputs_), multipliers, sum);
  return sum;
}

Vector Jacobian::norms(View scales) const {
  Vector lengths = linalg::zeros(outputs_);
  for (std::size_t i = 0; i < outputs_; ++i) {
    Vector scaled = row(i).gather(scales);
    linalg::multiply_by((*this)[i], scaled);
    lengths(i) = linalg::norm(scaled);
  }
  return lengths;
}

linalg::Curvature Jacobian::gauss_newton(std::size_t terms) const {
  if (pattern_.sparse()) {
    linalg::Curvature sum(pattern_, variables());
    for (std::size_t i = 0; i < terms; ++i) sum.add_outer_product(i, 2, (*this)[i]);
    return sum;
  }
  linalg::Table curvature(variables(), variables());
  linalg::OuterProducts sum(curvature, terms);
  for (std::size_t i = 0; i < terms; ++i) sum.add(1, rows_[i]);
  sum.finish();
  for (std::size_t j = 0; j < variables(); ++j) linalg::add_multiple(1, curvature[j], curvature[j]);
  linalg::mirror(curvature);
  return linalg::Curvature(std::move(curvature));
}

}  // namespace ldgbm::methods

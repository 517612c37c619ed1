#include "ldgbm/core/kernel_regression.hpp"

#include "ldgbm/linalg/symmetric.hpp"

namespace ldgbm::methods {

KernelRegression::KernelRegression(linalg::Table places, linalg::View errors, const Prior& prior)
    : prior_(prior),
      places_(std::move(places)),
      squares_(places_),
      squared_lengths_(linalg::zeros(errors.size())),
      factor_(errors.size(), errors.size()) {
  for (std::size_t k = 0; k < size(); ++k) {
    linalg::multiply_by(places_[k], squares_[k]);
    squared_lengths_(k) = linalg::dot(places_[k], places_[k]);
    const Vector curved = curved_part(places_[k], k + 1);
    const Vector products = linalg::product_of_rows(places_, k + 1, places_[k]);
    for (std::size_t l = 0; l <= k; ++l)
      factor_[k][l] = curved(l) + prior.linear * ((prior.through_origin ? 0 : 1) + products(l));
    factor_[k][k] += errors[k];
  }
  linalg::factorise(factor_);
}

Vector KernelRegression::curved_part(linalg::View u, std::size_t count) const {
  Vector row = linalg::product_of_rows(places_, count, u);
  for (double& p : row) p *= p * (1 + prior_.cubic * p);
  if (prior_.diagonal > 0)
    linalg::add_multiple(prior_.diagonal,
                         linalg::product_of_rows(squares_, count, linalg::entrywise_product(u, u)), row);
  if (prior_.isotropic > 0) linalg::add_multiple(prior_.isotropic * linalg::dot(u, u), squared_lengths_, row);
  return row;
}

Vector KernelRegression::coefficients(Vector values) const {
  linalg::solve_factorised(factor_, values);
  return values;
}

double KernelRegression::level(linalg::View coefficients) const {
  double sum = 0;
  for (const double coefficient : coefficients) sum += coefficient;
  return prior_.through_origin ? 0 : prior_.linear * sum;
}

Vector KernelRegression::gradient(linalg::View coefficients) const {
  Vector sum = linalg::zeros(places_.columns());
  linalg::combine(places_.rows(size()), coefficients, sum);
  return linalg::times(prior_.linear, sum);
}

linalg::Table KernelRegression::hessian(linalg::View coefficients) const {
  const std::size_t n = places_.columns();
  linalg::Table hessian(n, n);
  for (std::size_t k = 0; k < size(); ++k)
    for (std::size_t j = 0; j < n; ++j)
      linalg::add_multiple(2 * coefficients[k] * places_[k][j], places_[k], hessian[j]);
  const double common = 2 * prior_.isotropic * linalg::dot(coefficients, squared_lengths_);
  for (std::size_t j = 0; j < n; ++j) hessian[j][j] += prior_.diagonal * hessian[j][j] + common;
  linalg::mirror(hessian);
  return hessian;
}

}  // namespace ldgbm::methods

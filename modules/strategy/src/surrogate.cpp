#include "surrogate.hpp"

#include "ldgbm/core/scaled_steps.hpp"
#include "ldgbm/linalg/symmetric.hpp"
#include "ldgbm/strategy/parameters.hpp"

namespace ldgbm::methods::strategy {
namespace {

using linalg::dot;

bool positive_definite(linalg::Table matrix) {
  linalg::factorise(matrix);
  for (std::size_t j = 0; j < matrix.columns(); ++j)
    if (matrix[j][j] == infinity) return false;
  return true;
}

void make_convex(linalg::Table& matrix) {
  const std::size_t n = matrix.columns();
  double size = 0;
  for (std::size_t j = 0; j < n; ++j) size = std::max(size, linalg::max_abs(matrix[j]));
  if (!(size < infinity)) matrix = linalg::Table(n, n);
  for (double shift = tuning::surrogate.first_shift * size;
       shift > 0 && shift < infinity && !positive_definite(matrix);
       shift *= tuning::surrogate.shift_growth)  // NOLINT(*FloatLoopCounter)
    for (std::size_t j = 0; j < n; ++j) matrix[j][j] += shift;
}

}  // namespace

Surrogate::Surrogate(std::size_t outputs, std::size_t n)
    : outputs_(outputs),
      n_(n),
      capacity_(tuning::surrogate.samples_per_variable * n + tuning::surrogate.spare_samples) {}

void Surrogate::add(const Sample& sample, const Vector& centre, View scales) {
  const auto distance = [&](const Sample& old) {
    return euclidean_length_of(linalg::along(old.x, -1, centre), scales);
  };
  if (samples_.size() == capacity_) samples_.erase(std::ranges::max_element(samples_, {}, distance));
  samples_.push_back(sample);
}

// Regression with the kernel (u . v)^2 + c (1 + u . v): the fit is the sum of a_k times the kernel at u_k.
Surrogate::Fit Surrogate::fit(const Sample& centre, View radii, View multipliers) const {
  const std::size_t count = samples_.size();
  linalg::Table places(count, n_);
  linalg::Table kernel(count, count);
  for (std::size_t k = 0; k < count; ++k) {
    for (std::size_t j = 0; j < n_; ++j) places[k][j] = (samples_[k].x(j) - centre.x(j)) / radii[j];
    for (std::size_t l = 0; l <= k; ++l) {
      const double product = dot(places[k], places[l]);
      kernel[k][l] = product * product + tuning::surrogate.linear_variance * (1 + product);
    }
    const double squared = dot(places[k], places[k]);
    kernel[k][k] +=
        tuning::surrogate.error_variance + tuning::surrogate.misfit_variance * squared * squared * squared;
  }
  linalg::factorise(kernel);

  Fit fit{centre.y, Jacobian(outputs_, n_), linalg::Table(n_, n_)};
  Vector mixed = linalg::zeros(count);
  for (std::size_t i = 0; i < outputs_; ++i) {
    Vector coefficients = linalg::zeros(count);
    for (std::size_t k = 0; k < count; ++k) coefficients(k) = samples_[k].y(i) - centre.y(i);
    linalg::solve_factorised(kernel, coefficients);
    for (const double coefficient : coefficients)
      fit.levels(i) += tuning::surrogate.linear_variance * coefficient;
    linalg::combine(places.rows(count), coefficients, fit.jacobian[i]);
    for (std::size_t j = 0; j < n_; ++j) fit.jacobian[i][j] *= tuning::surrogate.linear_variance / radii[j];
    linalg::add_multiple(multipliers[i], coefficients, mixed);
  }
  for (std::size_t k = 0; k < count; ++k)
    for (std::size_t j = 0; j < n_; ++j)
      linalg::add_multiple(2 * mixed(k) * places[k][j], places[k], fit.curvature[j]);
  linalg::mirror(fit.curvature);
  make_convex(fit.curvature);
  for (std::size_t j = 0; j < n_; ++j)
    for (std::size_t l = 0; l < n_; ++l) fit.curvature[j][l] /= radii[j] * radii[l];
  return fit;
}

void Surrogate::transfer(checkpoint::Archive& archive) {
  samples_.resize(archive.length(samples_.size(), capacity_), {linalg::zeros(n_), linalg::zeros(outputs_)});
  checkpoint::Archive::require(!samples_.empty(), "a surrogate has no reading");
  for (Sample& sample : samples_) archive(sample);
}

}  // namespace ldgbm::methods::strategy

#include "surrogate.hpp"

#include "ldgbm/core/kernel_regression.hpp"
#include "ldgbm/core/scaled_steps.hpp"
#include "ldgbm/linalg/symmetric.hpp"
#include "ldgbm/strategy/parameters.hpp"

namespace ldgbm::methods::strategy {
namespace {

void make_convex(linalg::Table& matrix) {
  const std::size_t n = matrix.columns();
  double size = 0;
  for (std::size_t j = 0; j < n; ++j) size = std::max(size, linalg::max_abs(matrix[j]));
  if (!(size < infinity)) matrix = linalg::Table(n, n);
  for (double shift = tuning::surrogate.first_shift * size;
       shift > 0 && shift < infinity && !linalg::positive_definite(matrix);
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

Surrogate::Fit Surrogate::fit(const Sample& centre, View radii, View multipliers) const {
  const std::size_t count = samples_.size();
  linalg::Table places(count, n_);
  Vector errors = linalg::zeros(count);
  for (std::size_t k = 0; k < count; ++k) {
    for (std::size_t j = 0; j < n_; ++j) places[k][j] = (samples_[k].x(j) - centre.x(j)) / radii[j];
    const double squared = linalg::dot(places[k], places[k]);
    errors(k) =
        tuning::surrogate.error_variance + tuning::surrogate.misfit_variance * squared * squared * squared;
  }
  const KernelRegression regression(places, errors, {tuning::surrogate.linear_variance});

  Fit fit{centre.y, Jacobian(outputs_, n_), {}};
  Vector mixed = linalg::zeros(count);
  for (std::size_t i = 0; i < outputs_; ++i) {
    Vector coefficients = linalg::zeros(count);
    for (std::size_t k = 0; k < count; ++k) coefficients(k) = samples_[k].y(i) - centre.y(i);
    coefficients = regression.coefficients(std::move(coefficients));
    for (const double coefficient : coefficients)
      fit.levels(i) += tuning::surrogate.linear_variance * coefficient;
    linalg::combine(places.rows(count), coefficients, fit.jacobian[i]);
    for (std::size_t j = 0; j < n_; ++j) fit.jacobian[i][j] *= tuning::surrogate.linear_variance / radii[j];
    linalg::add_multiple(multipliers[i], coefficients, mixed);
  }
  fit.curvature = regression.hessian(mixed);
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

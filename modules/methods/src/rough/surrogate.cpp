#include "surrogate.hpp"

#include "../composite/sizes.hpp"
#include "ldgbm/linalg/symmetric.hpp"

namespace ldgbm::methods::rough {
namespace {

using linalg::dot;

constexpr std::size_t readings_per_variable = 8;
constexpr std::size_t spare_readings = 6;

// Variances, over that of a second derivative: of the level and the slopes, of a reading's own error, and of
// what a quadratic misses one unit away.
constexpr double linear_variance = 100;
constexpr double error_variance = 1e-3;
constexpr double misfit_variance = 1e-3;

// A rise counts for at most this many times the median one, or a single wall would bend the whole fit.
constexpr double most_rise = 40;

// The curvature is made convex by a shift that starts at this share of its size.
constexpr double first_shift = 1e-3;
constexpr double shift_growth = 3;

bool positive_definite(linalg::Table matrix) {
  linalg::factorise(matrix);
  for (std::size_t j = 0; j < matrix.columns(); ++j)
    if (matrix[j][j] == linalg::infinity) return false;
  return true;
}

void make_convex(linalg::Table& matrix) {
  const std::size_t n = matrix.columns();
  double size = 0;
  for (std::size_t j = 0; j < n; ++j) size = std::max(size, linalg::max_abs(matrix[j]));
  if (!(size < linalg::infinity)) matrix = linalg::Table(n, n);
  for (double shift = first_shift * size; shift > 0 && shift < linalg::infinity && !positive_definite(matrix);
       shift *= shift_growth)  // NOLINT(*FloatLoopCounter)
    for (std::size_t j = 0; j < n; ++j) matrix[j][j] += shift;
}

}  // namespace

Surrogate::Surrogate(std::size_t outputs, std::size_t n)
    : outputs_(outputs), n_(n), capacity_(readings_per_variable * n + spare_readings) {}

void Surrogate::add(const Reading& reading, const Vector& centre, View sizes) {
  const auto distance = [&](const Reading& old) {
    return composite::euclidean_length_of(linalg::along(old.x, -1, centre), sizes);
  };
  if (readings_.size() == capacity_) readings_.erase(std::ranges::max_element(readings_, {}, distance));
  readings_.push_back(reading);
}

bool Surrogate::is_flag(std::size_t i) const {
  const auto output = [i](const Reading& reading) { return reading.y(i); };
  const double low = output(std::ranges::min(readings_, {}, output));
  const double high = output(std::ranges::max(readings_, {}, output));
  return low <= 0 && std::ranges::all_of(
                         readings_, [&](double y) { return y == low || y == high; }, output);
}

Vector Surrogate::rises_of(std::size_t i, double level) const {
  Vector rises = linalg::zeros(readings_.size());
  std::vector<double> sizes;
  for (std::size_t k = 0; k < rises.size(); ++k) {
    rises(k) = readings_[k].y(i) - level;
    if (rises(k) != 0) sizes.push_back(std::abs(rises(k)));
  }
  if (sizes.empty()) return rises;
  std::ranges::sort(sizes);
  for (double& rise : rises) rise = std::min(rise, most_rise * sizes[sizes.size() / 2]);
  return rises;
}

// Regression with the kernel (u . v)^2 + c (1 + u . v): the fit is the sum of a_k times the kernel at u_k.
Surrogate::Fit Surrogate::fit(const Reading& centre, View units, View multipliers) const {
  const std::size_t count = readings_.size();
  linalg::Table places(count, n_);
  linalg::Table kernel(count, count);
  for (std::size_t k = 0; k < count; ++k) {
    for (std::size_t j = 0; j < n_; ++j) places[k][j] = (readings_[k].x(j) - centre.x(j)) / units[j];
    for (std::size_t l = 0; l <= k; ++l) {
      const double product = dot(places[k], places[l]);
      kernel[k][l] = product * product + linear_variance * (1 + product);
    }
    const double squared = dot(places[k], places[k]);
    kernel[k][k] += error_variance + misfit_variance * squared * squared * squared;
  }
  linalg::factorise(kernel);

  Fit fit{centre.y, Jacobian(outputs_, n_), linalg::Table(n_, n_)};
  Vector mixed = linalg::zeros(count);
  for (std::size_t i = 0; i < outputs_; ++i) {
    Vector weights = rises_of(i, centre.y(i));
    linalg::solve_factorised(kernel, weights);
    for (const double weight : weights) fit.levels(i) += linear_variance * weight;
    linalg::combine(places.rows(count), weights, fit.slopes[i]);
    for (std::size_t j = 0; j < n_; ++j) fit.slopes[i][j] *= linear_variance / units[j];
    linalg::add_multiple(multipliers[i], weights, mixed);
  }
  for (std::size_t k = 0; k < count; ++k)
    for (std::size_t j = 0; j < n_; ++j)
      linalg::add_multiple(2 * mixed(k) * places[k][j], places[k], fit.curvature[j]);
  linalg::mirror(fit.curvature);
  make_convex(fit.curvature);
  for (std::size_t j = 0; j < n_; ++j)
    for (std::size_t l = 0; l < n_; ++l) fit.curvature[j][l] /= units[j] * units[l];
  return fit;
}

void Surrogate::transfer(checkpoint::Archive& archive) {
  readings_.resize(archive.length(readings_.size(), capacity_), {linalg::zeros(n_), linalg::zeros(outputs_)});
  checkpoint::Archive::require(!readings_.empty(), "a surrogate has no reading");
  for (Reading& reading : readings_) archive(reading);
}

}  // namespace ldgbm::methods::rough

#include "model.hpp"

#include "ldgbm/grid/parameters.hpp"
#include "ldgbm/linalg/symmetric.hpp"

namespace ldgbm::methods::grid {
namespace {

// A sample from further away would only be rounding error beside the others.
constexpr double furthest_sample = 1e6;

// The kernel's entries are known to about this share.
constexpr double kernel_rounding = 1e-13;

std::size_t samples_wanted(std::size_t n, bool one_value) {
  const std::size_t enough = n * (one_value ? n + 3 : tuning::grid_model.samples_per_variable);
  return std::max(3 * n,
                  std::min(enough + tuning::grid_model.spare_samples, tuning::grid_model.most_samples));
}

/// It is never less than the grid's step, or the neighbours would count as far away.
double length_for(double radius, double coarseness) {
  return std::max({radius, coarseness,
                   std::min(tuning::grid_model.smooth_length, tuning::grid_model.radii_per_length * radius)});
}

bool within(double distance, View a, View b) {
  double sum = 0;
  for (std::size_t j = 0; j < a.size() && sum < distance * distance; ++j)
    sum += (a[j] - b[j]) * (a[j] - b[j]);
  return sum < distance * distance;
}

/// One sample high up a wall would bend the whole quadratic.
void discount_outliers(const std::vector<const Sample*>& samples, double level, const linalg::Table& places,
                       Vector& errors) {
  std::vector<double> slopes;
  for (std::size_t k = 0; k < samples.size(); ++k) {
    const double distance = linalg::norm(places[k]);
    slopes.push_back(std::abs(samples[k]->y(0) - level) / (distance * (1 + distance)));
  }
  std::vector<double> sorted = slopes;
  std::ranges::sort(sorted);
  const double limit = sorted.empty() ? 0 : tuning::grid_model.outlier * sorted[sorted.size() / 2];
  for (std::size_t k = 0; k < samples.size() && limit > 0; ++k) {
    const double excess = std::min(slopes[k] / limit, furthest_sample);
    const double error = excess * excess * linalg::dot(places[k], places[k]);
    errors(k) += error * error;
  }
}

}  // namespace

Model::Model(const Lattice& lattice, const Database& database, const Sample& centre, double radius)
    : centre_(centre),
      radius_(radius / length_for(radius, lattice.coarseness(centre.x))),
      lengths_(linalg::times(radius / radius_, lattice.scales(centre.x))),
      samples_(nearest_samples(database)),
      regression_(regression_on(samples_)),
      jacobian_(centre.y.size(), centre.x.size()),
      residuals_(samples_.size(), centre.y.size()) {
  const std::size_t n = lattice.size();
  const std::size_t count = samples_.size();
  const linalg::Table& places = regression_.places();
  for (std::size_t k = 0; k < count; ++k)
    std::ranges::copy(linalg::along(samples_[k]->y, -1, centre.y), residuals_[k].begin());

  // Each derivative is a weighted sum of the samples, with the same weights for all outputs.
  std::vector<Vector> weights(n, linalg::zeros(count));
  for (std::size_t j = 0; j < n; ++j) {
    for (std::size_t k = 0; k < count; ++k) weights[j](k) = tuning::grid_model.linear_variance * places[k][j];
    weights[j] = regression_.coefficients(std::move(weights[j]));
  }
  // The second pass fits what the first has left. A linear constraint then comes out exact, as it must:
  // points of a grid often lie right on one.
  for (int pass = 0; pass < 2; ++pass) {
    linalg::Table columns(n, centre.y.size());
    for (std::size_t j = 0; j < n; ++j) linalg::combine(residuals_.rows(count), weights[j], columns[j]);
    for (std::size_t k = 0; k < count; ++k)
      linalg::combine(columns.rows(n), linalg::times(-1, places[k]), residuals_[k]);
    for (std::size_t i = 0; i < centre.y.size(); ++i)
      for (std::size_t j = 0; j < n; ++j) jacobian_[i][j] += columns[j][i] / lengths_(j);
  }
}

Vector Model::place_of(const Vector& x) const {
  Vector place = linalg::along(x, -1, centre_.x);
  linalg::divide_by(lengths_, place);
  return place;
}

std::vector<const Sample*> Model::nearest_samples(const Database& database) const {
  struct Placed {
    double distance;
    Vector place;
    const Sample* sample;
  };
  const double least = tuning::grid_model.least_distance * radius_;
  std::vector<Placed> all;
  all.reserve(database.samples().size());
  for (const Sample& sample : database.samples()) {
    Vector place = place_of(sample.x);
    const double distance = linalg::norm(place);
    if (distance >= least && distance < furthest_sample) all.push_back({distance, std::move(place), &sample});
  }
  std::ranges::stable_sort(all, {}, &Placed::distance);

  const std::size_t wanted = samples_wanted(centre_.x.size(), centre_.y.size() == 1);
  std::vector<const Placed*> chosen;
  std::vector<const Sample*> samples;
  for (auto next = all.begin(); next != all.end() && chosen.size() < wanted; ++next) {
    const auto rivals = std::ranges::lower_bound(chosen, next->distance - least, {}, &Placed::distance);
    if (std::any_of(rivals, chosen.end(),
                    [&](const Placed* other) { return within(least, other->place, next->place); }))
      continue;
    chosen.push_back(&*next);
    samples.push_back(next->sample);
  }
  return samples;
}

KernelRegression Model::regression_on(const std::vector<const Sample*>& samples) const {
  const tuning::GridModel& rule = tuning::grid_model;
  const bool one_value = centre_.y.size() == 1;
  const double misfit = one_value ? rule.misfit_of_value : rule.misfit_of_outputs;
  const double least_error = rule.least_error * radius_ * radius_;
  linalg::Table places(samples.size(), centre_.x.size());
  Vector errors = linalg::zeros(samples.size());
  for (std::size_t k = 0; k < samples.size(); ++k) {
    std::ranges::copy(place_of(samples[k]->x), places[k].begin());
    const double square = linalg::dot(places[k], places[k]);
    errors(k) =
        least_error * least_error + square * (kernel_rounding * rule.linear_variance + misfit * square);
  }
  if (one_value) discount_outliers(samples, centre_.y(0), places, errors);
  const KernelRegression::Prior prior{.linear = rule.linear_variance,
                                      .through_origin = true,
                                      .cubic = one_value ? 0 : rule.cubic_variance,
                                      .diagonal = rule.diagonal_variance,
                                      .isotropic = one_value ? rule.isotropic_variance : 0};
  return {std::move(places), errors, prior};
}

linalg::Table Model::hessian(View multipliers) const {
  linalg::Table hessian = regression_.hessian(
      regression_.coefficients(linalg::product_of_rows(residuals_, samples_.size(), multipliers)));
  for (std::size_t j = 0; j < lengths_.size(); ++j)
    linalg::divide_by(linalg::times(lengths_(j), lengths_), hessian[j]);
  return hessian;
}

Vector Model::bend(const Vector& x) const {
  const Vector weights = regression_.coefficients(regression_.curved_part(place_of(x), samples_.size()));
  Vector bend = linalg::zeros(centre_.y.size());
  linalg::combine(residuals_.rows(samples_.size()), weights, bend);
  return bend;
}

}  // namespace ldgbm::methods::grid

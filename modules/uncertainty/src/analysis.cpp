// From the Jacobian at a minimum to the covariance of the variables.
#include "ldgbm/uncertainty/analysis.hpp"

#include <cmath>

#include "decomposition.hpp"
#include "ldgbm/support/text.hpp"
#include "ldgbm/uncertainty/parameters.hpp"
#include "linearisation.hpp"
#include "variance.hpp"

namespace ldgbm::uncertainty {
namespace {

using support::concat;

constexpr double not_given = std::numeric_limits<double>::quiet_NaN();

Matrix matrix_of(std::size_t rows, std::size_t columns, double entry) {
  return Matrix(Matrix::shape_type{rows, columns}, entry);
}

Matrix jacobian_of(const Linearisation& model) {
  Matrix jacobian = matrix_of(model.noise.size(), model.columns.size(), not_given);
  for (std::size_t j = 0; j < model.columns.size(); ++j)
    for (std::size_t i = 0; i < model.columns[j].slopes.size(); ++i)
      jacobian(i, j) = model.columns[j].slopes(i);
  return jacobian;
}

/// The linear fit that stands for the true one near its minimum. Its rows are the terms that are data, and
/// its columns are the variables that are free, each in the unit that gives its noise the norm 1.
class LinearFit {
 public:
  LinearFit(const Fit& fit, const Linearisation& model, const Sigmas& sigmas) : fit_(fit), model_(model) {
    for (std::size_t i = 0; i < fit.shape.terms; ++i)
      if (sigmas.size() == 0 || !std::isnan(sigmas(i))) rows_.push_back(i);
    sigmas_ = sigmas.size() == 0 ? linalg::zeros(rows_.size()) : data_in(sigmas);
    for (std::size_t j = 0; j < fit.at.x.size(); ++j) {
      sources_.push_back(source_of(j));
      if (sources_.back() == Source::data) free_.push_back(j);
    }
  }

  /// Fills in all but the Jacobian.
  void estimate(Estimate& found) {
    const auto failed = [this](std::size_t j) { return model_.columns[j].slopes.size() == 0; };
    if (std::ranges::any_of(free_, failed) || rows_.empty()) {
      found.reason =
          rows_.empty() ? "there are no data" : "the evaluations on both sides of a variable failed";
      return;
    }
    choose_units();
    const Columns normals = binding_normals();
    const Decomposition span = decompose(scaled_columns(), truncation_errors(), normals);
    const Vector residuals = data_in(fit_.at.y);
    const double noise = linalg::norm(data_in(model_.noise)) / std::sqrt(static_cast<double>(rows_.size()));
    const std::optional<Variance> variance = variance_of(fit_.shape.loss, residuals, sigmas_, span, noise);
    const Vector last_step =
        in_user_units(combination(span.moves, linalg::times(-1, span.coordinates(residuals)), free_.size()));
    found.short_of_minimum = variance && variance->offset > 1;
    if (found.short_of_minimum && !negligible(last_step)) {
      found.reason = concat("the fit is about ", support::rounded(variance->offset, 2),
                            " standard errors from a minimum, where a loose tolerance, a kink in the model "
                            "or failed evaluations have stopped it");
      found.short_of_minimum = false;
      return;
    }
    found.binding = normals.size();
    name_sources(span, found);
    if (!variance) {
      found.reason = concat("there are too few data to estimate their scatter (", rows_.size(), ", for ",
                            free_.size(), " variables), so add data or state their sigmas");
      return;
    }
    found.degrees_of_freedom = variance->degrees_of_freedom;
    found.scatter = variance->scatter;
    write_covariance(span, variance->variances, found);
    write_intervals(variance->interval_factor(), last_step, found);
  }

 private:
  [[nodiscard]] Vector data_in(const Vector& outputs) const {
    Vector data = linalg::zeros(rows_.size());
    for (std::size_t k = 0; k < rows_.size(); ++k) data(k) = outputs(rows_[k]);
    return data;
  }

  [[nodiscard]] Source source_of(std::size_t j) const {
    if (fit_.box.width(j) == 0) return Source::equal_bounds;
    if (fit_.on_grid[j]) return Source::grid;
    const double unseen =
        (fit_.guide.exact ? exact_probe : noisy_probe) * std::min(fit_.guide.lengths(j), fit_.box.width(j));
    return fit_.box.distance_to_bound(j, fit_.at.x(j)) <= unseen ? Source::bound : Source::data;
  }

  [[nodiscard]] Columns scaled_columns() const {
    Columns columns;
    for (std::size_t k = 0; k < free_.size(); ++k)
      columns.push_back(linalg::times(1 / errors_(k), data_in(model_.columns[free_[k]].slopes)));
    return columns;
  }

  /// The error of each parabola goes with both steps and the third derivative. For that stands the second,
  /// grown as it has from the first.
  [[nodiscard]] Columns truncation_errors() const {
    Columns errors;
    for (std::size_t k = 0; k < free_.size(); ++k) {
      const Derivative& column = model_.columns[free_[k]];
      const Vector bends = column.bends.size() > 0 ? data_in(column.bends) : linalg::zeros(rows_.size());
      const double bend = linalg::norm(bends);
      const double growth = bend > 0 ? std::min(1.0, bend / linalg::norm(data_in(column.slopes))) : 0;
      errors.push_back(
          linalg::times(truncation_margin * growth * column.second_step / column.step / errors_(k), bends));
    }
    return errors;
  }

  void choose_units() {
    const double noise = linalg::norm(data_in(model_.noise));
    Vector norms = errors_ = linalg::zeros(free_.size());
    double strongest = std::numeric_limits<double>::min() / linalg::epsilon / matrix_accuracy;
    for (std::size_t k = 0; k < free_.size(); ++k) {
      norms(k) = linalg::norm(data_in(model_.columns[free_[k]].slopes));
      strongest = std::max(strongest, norms(k) * model_.columns[free_[k]].step);
    }
    double least_share = 1;
    for (std::size_t k = 0; k < free_.size(); ++k) {
      const Derivative& column = model_.columns[free_[k]];
      const double one_sided =
          column.bends.size() > 0 ? 0 : one_sided_error * column.step / fit_.guide.lengths(free_[k]);
      errors_(k) = std::max({noise * column.noise_gain, (column_accuracy + one_sided) * norms(k),
                             matrix_accuracy * strongest / column.step});
      if (norms(k) > 0) least_share = std::min(least_share, errors_(k) / norms(k));
    }
    coarse_ = least_share > coarse_accuracy;
  }

  /// An inequality binds if it has a multiplier, or without those if it is as good as met exactly.
  [[nodiscard]] Columns binding_normals() const {
    const Outputs& shape = fit_.shape;
    Columns normals;
    for (std::size_t i = shape.terms; i < shape.size(); ++i) {
      Vector normal = linalg::zeros(free_.size());
      double change = 0;
      for (std::size_t k = 0; k < free_.size(); ++k) {
        const double slope = model_.columns[free_[k]].slopes(i);
        normal(k) = slope / errors_(k);
        change += std::abs(slope) * fit_.guide.lengths(free_[k]);
      }
      const bool priced = fit_.multipliers.size() > 0 && fit_.multipliers(i - shape.terms) != 0;
      const double room = std::max({fit_.feasibility, noise_allowance * model_.noise(i),
                                    (priced ? negligible_step : exact_probe) * change});
      if (change > 0 && (i >= shape.terms + shape.inequalities || -fit_.at.y(i) <= room))
        normals.push_back(std::move(normal));
    }
    return normals;
  }

  [[nodiscard]] Vector in_user_units(const Vector& scaled) const {
    Vector change = linalg::zeros(sources_.size());
    for (std::size_t k = 0; k < free_.size(); ++k) change(free_[k]) = scaled(k) / errors_(k);
    return change;
  }

  [[nodiscard]] bool negligible(const Vector& step) const {
    return std::ranges::all_of(
        free_, [&](std::size_t j) { return std::abs(step(j)) <= negligible_step * fit_.guide.lengths(j); });
  }

  void name_sources(const Decomposition& span, Estimate& found) const {
    found.sources = sources_;
    found.coarse = coarse_;
    for (std::size_t k = 0; k < free_.size(); ++k)
      if (span.held[k]) found.sources[free_[k]] = Source::constraints;
    for (const Vector& scaled : span.null_directions) {
      const Vector direction = in_user_units(scaled);
      NullDirection& named = found.null_directions.emplace_back();
      for (const std::size_t j : free_) {
        if (direction(j) == 0) continue;
        found.sources[j] = Source::nothing;
        named.variables.push_back(j);
        named.changes.push_back(direction(j));
      }
    }
  }

  /// J⁺ diag(variances) J⁺', where J⁺ = W Q'.
  void write_covariance(const Decomposition& span, const Vector& variances, Estimate& found) const {
    const std::size_t n = sources_.size();
    found.covariance = matrix_of(n, n, 0);
    Columns inverse(free_.size());
    Vector weights = linalg::zeros(span.moves.size());
    for (std::size_t k = 0; k < free_.size(); ++k) {
      if (found.sources[free_[k]] != Source::data) continue;
      for (std::size_t l = 0; l < weights.size(); ++l) weights(l) = span.moves[l](k) / errors_(k);
      inverse[k] = combination(span.basis, weights, rows_.size());
      const Vector weighted = linalg::entrywise_product(inverse[k], variances);
      for (std::size_t l = 0; l <= k; ++l)
        if (inverse[l].size() > 0)
          found.covariance(free_[k], free_[l]) = found.covariance(free_[l], free_[k]) =
              linalg::dot(weighted, inverse[l]);
    }
    for (std::size_t j = 0; j < n; ++j)
      for (std::size_t l = 0; l < n && found.sources[j] == Source::nothing; ++l)
        found.covariance(j, l) = found.covariance(l, j) = l == j ? linalg::infinity : not_given;
  }

  void write_intervals(double factor, const Vector& last_step, Estimate& found) const {
    const Vector errors = found.standard_errors();
    found.intervals = matrix_of(errors.size(), 2, 0);
    for (std::size_t j = 0; j < errors.size(); ++j) {
      const double shift = found.short_of_minimum ? last_step(j) : 0;
      found.intervals(j, 0) = fit_.at.x(j) + std::min(shift, 0.0) - factor * errors(j);
      found.intervals(j, 1) = fit_.at.x(j) + std::max(shift, 0.0) + factor * errors(j);
    }
  }

  const Fit& fit_;
  const Linearisation& model_;
  std::vector<std::size_t> rows_;
  Vector sigmas_;  // of those
  std::vector<Source> sources_;
  std::vector<std::size_t> free_;
  Vector errors_;  // of their columns, in the user's units
  bool coarse_ = false;
};

std::string why_no_errors(const Fit& fit) {
  const Loss loss = fit.shape.loss;
  if (loss == Loss::sum || loss == Loss::max)
    return concat("the loss is ", to_string(loss),
                  ", whose terms are not residuals, so there is only the Jacobian");
  if (loss == Loss::max_abs)
    return "the loss is max_abs, whose minimum rests on a few residuals and has no normal distribution, so "
           "there is only the Jacobian";
  if (fit.at.x.size() > max_covariance_dimension)
    return concat("with over ", max_covariance_dimension, " variables there is only the Jacobian");
  return "";
}

}  // namespace

methods::Generator<Estimate> analyse(Fit fit, std::function<Sigmas()> sigmas) {
  const Linearisation model = co_await linearise(fit);
  Estimate found{why_no_errors(fit)};
  if (found.reason.empty()) LinearFit(fit, model, sigmas()).estimate(found);
  found.jacobian = jacobian_of(model);
  co_return found;
}

}  // namespace ldgbm::uncertainty

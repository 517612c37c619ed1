#include "criticality.hpp"

#include "kinks.hpp"
#include "ldgbm/core/parameters.hpp"
#include "ldgbm/linalg/symmetric.hpp"
#include "ldgbm/sqp/parameters.hpp"
#include "ldgbm/sqp/penalty.hpp"

namespace ldgbm::methods::sqp {
namespace {

using Cause = Criticality::Cause;

constexpr std::size_t most_in_a_valley = 100;

/// The relative change of x that changes the terms least, by inverse iteration on the Gauss-Newton matrix.
Vector gentlest_direction(const Iterate& here) {
  constexpr int iterations = 3;
  constexpr double ridge = 1e-12;
  const Vector& x = here.at.x;
  linalg::Table matrix = here.jacobian.with_pattern({}).gauss_newton(here.merit.shape.terms).dense();
  double trace = 0;
  for (std::size_t j = 0; j < x.size(); ++j) {
    for (std::size_t l = 0; l <= j; ++l) matrix[j][l] *= x(j) * x(l);
    trace += matrix[j][j];
  }
  if (!(trace > 0 && trace < infinity)) return {};
  for (std::size_t j = 0; j < x.size(); ++j) matrix[j][j] += x(j) == 0 ? trace : ridge * trace;
  linalg::factorise(matrix);
  support::Random random(x.size());
  Vector way = random_direction(x.size(), random);
  for (int k = 0; k < iterations; ++k) {
    linalg::solve_factorised(matrix, way);
    way = linalg::times(1 / linalg::max_abs(way), way);
  }
  return linalg::entrywise_product(way, x);
}

}  // namespace

double linearised_reduction(const QuadraticModel& model) {
  Subproblem subproblem = model.subproblem(model.typical_x());
  subproblem.curvature = nullptr;
  return model.value() - subproblem.solve(model.merit(), model.at().y).model_value(model.merit());
}

Generator<Criticality> measure_criticality(const QuadraticModel& model, double at_first, double enough,
                                           const Box& box, support::Random& random) {
  const Sample& at = model.at();
  const Vector typical_x = model.typical_x();
  const Vector scales = model.scales();
  // Without the Hessian, a derivative that is left gives a reduction over the variable's whole typical size.
  Subproblem subproblem = model.subproblem(typical_x);
  subproblem.curvature = nullptr;
  if (model.sparse() || at.x.size() >= linalg::least_blocked) subproblem.roughly = at_first;
  double gap = 0;
  const auto reduction = [&] {
    const Solution solution = subproblem.solve(model.merit(), at.y);
    gap = solution.gap;
    const double found = model.value() - solution.model_value(model.merit()) + solution.gap;
    return found < infinity ? found : infinity;
  };
  Criticality criticality{reduction()};
  // Over a whole scale, the last bits of thousands of derivatives add up to more than the slack. If the
  // measure is small all the same, a small share of the curvature that the outputs have shown is trusted.
  linalg::Curvature gentle;
  if (model.sparse() && criticality.reduction > at_first &&
      criticality.reduction < tuning::criticality.curved_slacks * enough) {
    gentle = model.curvature().scaled(tuning::criticality.trusted_curvature);
    subproblem.curvature = gentle.empty() ? nullptr : &gentle;
    criticality.reduction = reduction();
  }
  if (criticality.reduction > at_first)
    co_return Criticality{criticality.reduction,
                          gap > 0.5 * criticality.reduction ? Cause::dependence : Cause::descent};

  const Vector steps = difference_steps(model.spacing(), scales, at.x, box, random);
  std::vector<Vector> check_points(1, box.beside(at.x, steps));
  check_points.push_back(box.along(at.x, 0.5, linalg::along(check_points[0], -1, at.x)));
  const std::vector<View> outputs = co_await outputs_at(check_points);
  if (outputs[0].empty() || outputs[1].empty() || !model.complete()) co_return Criticality();
  const auto residual = [&](std::size_t k) {
    return model.jacobian().linearisation_error(at, {check_points[k], linalg::copy_of(outputs[k])});
  };
  // Curvature cancels in this, and the errors of the n derivatives add up at random.
  const Vector left =
      linalg::entrywise_product(linalg::along(residual(0), -4, residual(1)), model.multipliers());
  const double error =
      std::max(model.error(), linalg::norm(left) / std::sqrt(static_cast<double>(steps.size())));
  for (std::size_t j = 0; j < steps.size(); ++j)
    subproblem.perturbation(j) = tuning::criticality.error_allowance * error / steps(j);
  for (int side = 0; side < 2 && criticality.reduction <= enough; ++side) {
    criticality.reduction = std::max(criticality.reduction, reduction());
    subproblem.perturbation = linalg::times(-1, subproblem.perturbation);
  }
  criticality.cause = criticality.reduction > enough ? Cause::jacobian_errors : Cause::none;
  co_return criticality;
}

Sensitivity sensitivity_of(const QuadraticModel& model, const Sample& at, bool jacobian_holds) {
  const OutputNoise& noise = model.noise();
  Sensitivity sensitivity{at, at.y, model.scaling().scale(), model.scaling().typical_x(at.x), {}};
  const Vector steps = linalg::times(model.spacing(), model.scales());
  std::vector<bool> effective(at.x.size());
  for (std::size_t i = 0; i < at.y.size(); ++i) {
    // One output's error rests on few values, and may be small by luck.
    const double error = lucky_errors * std::max(noise[i], noise.relative() * std::abs(at.y(i)));
    sensitivity.threshold(i) = std::max(error, tuning::sensitivity.threshold_share * model.norms()(i));
    const linalg::Row row = model.jacobian().row(i);
    for (std::size_t k = 0; jacobian_holds && k < row.size(); ++k) {
      const std::size_t j = row.column(k);
      const double slope = std::abs(row.values[k]);
      if (slope * steps(j) > error &&
          slope * tuning::sensitivity.probe_share * sensitivity.typical_x(j) > sensitivity.threshold(i))
        effective[j] = true;
    }
  }
  for (std::size_t j = 0; j < at.x.size(); ++j)
    if (!effective[j]) sensitivity.suspects.push_back(j);
  sensitivity.guide = {model.scales(), !model.noisy()};
  return sensitivity;
}

Slopes slopes_at(const Iterate& here, bool jacobian_holds) {
  const Outputs& shape = here.merit.shape;
  const Vector multipliers = without_errors(here.merit, here.multipliers);
  Slopes slopes{linalg::copy_of(View(multipliers).subspan(shape.terms))};
  if (!jacobian_holds) return slopes;
  const std::size_t n = here.at.x.size();
  slopes.terms = slopes.constraints = linalg::zeros(n);
  here.jacobian.for_each([&](std::size_t i, std::size_t j, double slope) {
    if (i < shape.terms)
      slopes.terms(j) = loss_with(shape.loss, slopes.terms(j), std::abs(slope));
    else
      slopes.constraints(j) += std::abs(multipliers(i)) * std::abs(slope);
  });
  if (n > 1 && n <= std::min(shape.terms, most_in_a_valley)) slopes.valley = gentlest_direction(here);
  return slopes;
}

Generator<bool> limited_by_noise(const QuadraticModel& model, const Box& box, support::Random& random) {
  const Sample& at = model.at();
  const Vector way = random_steps(1, model.scales(), random);
  const double width =
      std::min(tuning::criticality.kink_search * model.spacing(), tuning::criticality.widest_kink_search);
  const Sample behind = co_await sample_at(box.along(at.x, -width, way));
  const Sample ahead = co_await sample_at(box.along(at.x, width, way));
  const bool kinked =
      co_await kinked_between(behind, ahead, Focus::middle, model.multipliers(), model.noise(), box);
  co_return !kinked;
}

}  // namespace ldgbm::methods::sqp

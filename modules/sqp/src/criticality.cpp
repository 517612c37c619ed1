#include "criticality.hpp"

#include <set>

#include "kinks.hpp"
#include "ldgbm/core/parameters.hpp"
#include "ldgbm/linalg/symmetric.hpp"
#include "ldgbm/sqp/parameters.hpp"
#include "ldgbm/sqp/penalty.hpp"

namespace ldgbm::methods::sqp {
namespace {

using Cause = Criticality::Cause;

// Moves of an insensitive variable, as multiples of its typical size.
constexpr std::array probe_distances{0.02, 0.1, 0.5};
constexpr std::array joint_moves{1.0, 0.4, 0.15, 0.05};

constexpr std::size_t most_in_a_valley = 100;

/// The relative change of x that changes the terms least, by inverse iteration on the Gauss-Newton matrix.
Vector gentlest_direction(const Iterate& here) {
  constexpr int iterations = 3;
  constexpr double ridge = 1e-12;
  const Vector& x = here.at.x;
  linalg::Table matrix = here.jacobian.gauss_newton(here.merit.shape.terms);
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

/// The lowest of the points that these moves lead to, if it is lower than here by `enough`.
std::optional<Sample> lowest_after(const Iterate& here, const Vector& base, const std::vector<Move>& moves,
                                   const std::vector<View>& outputs, double enough) {
  const auto lowest = std::ranges::min_element(outputs, {}, std::cref(here.merit));
  if (lowest == outputs.end() || !(here.merit(*lowest) < here.value() - enough)) return std::nullopt;
  const Move& move = moves[static_cast<std::size_t>(lowest - outputs.begin())];
  Sample sample{base, linalg::copy_of(*lowest)};
  sample.x(move.j) = move.to;
  return sample;
}

/// Variables that do nothing alone may act as a product. If together they raise the merit, it falls where one
/// of them goes the other way.
Generator<std::optional<Sample>> move_together(const Iterate& here,
                                               const std::vector<std::size_t>& insensitive, double enough,
                                               const Box& box, support::Random& random) {
  if (insensitive.size() < 2 || !tuning::criticality.probe_jointly) co_return std::nullopt;
  for (const double multiple : joint_moves) {
    const Vector steps = random_steps(multiple, here.typical_x, random);
    Vector x = here.at.x;
    std::vector<Move> moves;
    for (const std::size_t j : insensitive) {
      const double from = x(j);
      x(j) = box.beside(j, from, steps(j));
      moves.push_back({j, box.clamp(j, from - (x(j) - from))});
    }
    const Sample moved = co_await sample_at(x);
    const double rise = here.merit(moved.y) - here.value();
    if (rise < -enough) co_return moved;
    if (rise <= enough) break;
    const std::vector<View> outputs = co_await outputs_after(x, moves);
    if (std::optional<Sample> lowest = lowest_after(here, x, moves, outputs, enough)) co_return lowest;
  }
  co_return std::nullopt;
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
  double gap = 0;
  const auto reduction = [&] {
    const Solution solution = subproblem.solve(model.merit(), at.y);
    gap = solution.gap;
    const double found = model.value() - solution.model_value(model.merit()) + solution.gap;
    return found < infinity ? found : infinity;
  };
  Criticality criticality{reduction()};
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

Generator<std::optional<Sample>> probe_insensitive_variables(const Iterate& here, double enough,
                                                             const Problem& problem,
                                                             support::Random& random) {
  if (!tuning::criticality.probe_insensitive) co_return std::nullopt;
  const Sample& at = here.at;
  const Vector& typical_x = here.typical_x;
  std::vector<std::size_t> insensitive;
  for (std::size_t j = 0; j < at.x.size(); ++j) {
    double effect = 0;
    for (std::size_t i = 0; i < at.y.size(); ++i)
      effect += std::abs(here.multipliers(i) * here.jacobian[i][j]);
    if (effect * typical_x(j) <= enough) insensitive.push_back(j);
  }
  std::set<std::pair<std::size_t, double>> tried;  // bounds cut several moves alike
  for (const double multiple : probe_distances) {
    std::vector<Move> moves;
    for (const std::size_t j : insensitive) {
      const double distance = multiple * typical_x(j);
      for (const double side : {-distance, distance})
        if (const double to = problem.box.clamp(j, at.x(j) + side);
            to != at.x(j) && tried.emplace(j, to).second)
          moves.push_back({j, to});
    }
    const std::vector<View> outputs = co_await outputs_after(at.x, moves);
    if (std::optional<Sample> lowest = lowest_after(here, at.x, moves, outputs, enough)) co_return lowest;
    for (std::size_t k = 0; k < moves.size(); ++k)
      if (std::abs(here.merit(outputs[k]) - here.value()) > enough) std::erase(insensitive, moves[k].j);
  }
  co_return co_await move_together(here, insensitive, enough, problem.box, random);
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
    for (std::size_t j = 0; jacobian_holds && j < at.x.size(); ++j) {
      const double slope = std::abs(model.jacobian()[i][j]);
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
  Vector column = here.at.y;
  for (std::size_t j = 0; j < n; ++j) {
    for (std::size_t i = 0; i < column.size(); ++i) column(i) = std::abs(here.jacobian[i][j]);
    slopes.terms(j) = loss_of(shape, column);
    for (std::size_t i = shape.terms; i < column.size(); ++i)
      slopes.constraints(j) += std::abs(multipliers(i)) * column(i);
  }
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

#include "criticality.hpp"

#include <set>

#include "kinks.hpp"
#include "ldgbm/core/parameters.hpp"
#include "ldgbm/core/sparse_moves.hpp"
#include "ldgbm/linalg/symmetric.hpp"
#include "ldgbm/sqp/parameters.hpp"
#include "ldgbm/sqp/penalty.hpp"

namespace ldgbm::methods::sqp {
namespace {

using Cause = Criticality::Cause;

// Moves of an insensitive variable, as multiples of its typical size.
constexpr std::array probe_distances{0.02, 0.1, 0.5};
// In a sparse problem all are moved. Among thousands, some are often caught in a basin of their own.
constexpr std::array poll_distances{1.0, 0.3, 0.05};
constexpr std::array joint_moves{1.0, 0.4, 0.15, 0.05};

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

struct Polled {
  std::vector<double> rises;      ///< of the merit, after each move
  std::optional<Sample> lower{};  ///< a point that is lower than the iterate by enough
};

/// In a sparse problem each move is judged by its own outputs, and those that gain are then made together.
Generator<Polled> poll_by_colours(const Iterate& here, const Sample& base, const std::vector<Move>& moves,
                                  double enough) {
  const Merit& merit = here.merit;
  const Pattern& pattern = here.jacobian.pattern();
  const std::vector<View> outputs = co_await outputs_after(base.x, moves, pattern);
  const Baseline baseline(merit.shape, base.y, pattern);
  Polled polled{std::vector(moves.size(), infinity)};
  for (std::size_t k = 0; k < moves.size(); ++k) {
    const std::size_t j = moves[k].j;
    const View y = outputs[k];
    if (y.empty()) continue;
    polled.rises[k] = merit.restoring ? baseline.rise_of_violation(j, y) : baseline.rise_of_loss(j, y);
    for (const std::size_t i : merit.restoring ? linalg::Indices() : baseline.constraints_of(j))
      polled.rises[k] += merit.penalties(i) * (merit.excess(i, y[i]) - merit.excess(i, base.y(i)));
  }
  JointMove joint = join_falls(base.x, moves, polled.rises, pattern);
  if (!(merit(base.y) + joint.rise < here.value() - enough)) co_return polled;
  Sample sample = co_await sample_at(std::move(joint.x));
  if (merit(sample.y) < here.value() - enough) polled.lower = std::move(sample);
  co_return polled;
}

/// Makes each move alone, from `base`.
Generator<Polled> poll(const Iterate& here, const Sample& base, const std::vector<Move>& moves,
                       double enough) {
  if (here.jacobian.pattern().sparse()) co_return co_await poll_by_colours(here, base, moves, enough);
  const std::vector<View> outputs = co_await outputs_after(base.x, moves);
  Polled polled;
  for (const View y : outputs) polled.rises.push_back(here.merit(y) - here.value());
  const auto lowest = std::ranges::min_element(outputs, {}, std::cref(here.merit));
  if (lowest == outputs.end() || !(here.merit(*lowest) < here.value() - enough)) co_return polled;
  const Move& move = moves[static_cast<std::size_t>(lowest - outputs.begin())];
  polled.lower = {base.x, linalg::copy_of(*lowest)};
  polled.lower->x(move.j) = move.to;
  co_return polled;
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
    if (moved.failed() && here.jacobian.pattern().sparse()) continue;
    Polled polled = co_await poll(here, moved, moves, enough);
    if (polled.lower) co_return std::move(polled.lower);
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

Generator<std::optional<Sample>> probe_insensitive_variables(const Iterate& here, double enough,
                                                             const Problem& problem,
                                                             support::Random& random) {
  if (!tuning::criticality.probe_insensitive) co_return std::nullopt;
  const Sample& at = here.at;
  const Vector& typical_x = here.typical_x;
  Vector effects = linalg::zeros(at.x.size());
  here.jacobian.for_each([&](std::size_t i, std::size_t j, double slope) {
    effects(j) += std::abs(here.multipliers(i) * slope);
  });
  // In a sparse problem many small effects add up, and moving every variable costs no more than moving a few.
  const bool sparse = here.jacobian.pattern().sparse();
  const double own_share = sparse ? enough / static_cast<double>(at.x.size()) : enough;
  std::vector<std::size_t> insensitive;
  for (std::size_t j = 0; j < at.x.size(); ++j)
    if (sparse || effects(j) * typical_x(j) <= enough) insensitive.push_back(j);
  const std::vector<std::size_t> all = insensitive;
  std::set<std::pair<std::size_t, double>> tried;  // bounds cut several moves alike
  for (const double multiple : sparse ? poll_distances : probe_distances) {
    std::vector<Move> moves;
    for (const std::size_t j : sparse ? all : insensitive) {
      const double distance = multiple * typical_x(j);
      for (const double side : {-distance, distance})
        if (const double to = problem.box.clamp(j, at.x(j) + side);
            to != at.x(j) && tried.emplace(j, to).second)
          moves.push_back({j, to});
    }
    Polled polled = co_await poll(here, at, moves, enough);
    if (polled.lower) co_return std::move(polled.lower);
    for (std::size_t k = 0; k < moves.size(); ++k)
      if (std::abs(polled.rises[k]) > own_share) effects(moves[k].j) = infinity;
    std::erase_if(insensitive, [&effects](std::size_t j) { return effects(j) == infinity; });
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

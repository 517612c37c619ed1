#include "ldgbm/sqp/penalty.hpp"

#include "ldgbm/core/scaled_steps.hpp"
#include "ldgbm/sqp/parameters.hpp"

namespace ldgbm::methods::sqp {
namespace {

/// The least distance outside that a step can leave.
double least_distance(const Merit& merit, const Subproblem& subproblem, View y, View norms) {
  Merit insistent = merit;
  const double factor = subproblem.jacobian.pattern().sparse() ? tuning::penalty.sparse_overwhelming
                                                               : tuning::penalty.overwhelming;
  const double steepest = linalg::max_abs(linalg::entrywise_product(merit.penalties, norms));
  for (std::size_t i = merit.shape.terms; i < y.size(); ++i)
    if (norms[i] > 0) insistent.penalties(i) = factor * steepest / norms[i];
  return distance_outside(merit, subproblem.solve(insistent, y).outputs, norms);
}

/// Raises the parameter of each constraint that y violates, unless its penalty is `steepest` already.
bool raise_violated(Merit& merit, View y, View norms, double negligible, double steepest) {
  bool raised = false;
  for (std::size_t i = merit.shape.terms; i < y.size(); ++i) {
    const bool violated = merit.excess(i, y[i]) > negligible * norms[i] / static_cast<double>(y.size());
    if (!violated || merit.penalties(i) * norms[i] >= steepest) continue;
    merit.penalties(i) *= tuning::penalty.growth;
    raised = true;
  }
  return raised;
}

}  // namespace

double loss_gradient_bound(const Outputs& shape, View y, View norms) {
  const View terms = norms.first(shape.terms);
  if (is_maximum(shape.loss)) return linalg::max_abs(terms);
  double sum = 0;
  for (std::size_t i = 0; i < shape.terms; ++i)
    sum += terms[i] * (shape.loss == Loss::sum_of_squares ? 2 * std::abs(y[i]) : 1);
  return sum;
}

double merit_gradient_bound(const Merit& merit, View y, View norms) {
  return merit.restoring ? linalg::max_abs(norms.subspan(merit.shape.terms))
                         : loss_gradient_bound(merit.shape, y, norms);
}

double distance_outside(const Merit& merit, View y, View norms) {
  double sum = 0;
  for (std::size_t i = merit.shape.terms; i < y.size(); ++i)
    if (norms[i] > 0) sum += merit.excess(i, y[i]) / norms[i];
  return sum;
}

Vector without_errors(const Merit& merit, Vector multipliers) {
  for (std::size_t i = merit.shape.terms; i < multipliers.size(); ++i)
    if (std::abs(multipliers(i)) <
        tuning::penalty.least_multiplier * (merit.restoring ? 1 : merit.penalties(i)))
      multipliers(i) = 0;
  return multipliers;
}

void relax_penalties(Merit& merit, View y, View norms, View multipliers, const Pattern& pattern) {
  const double whole_slope = loss_gradient_bound(merit.shape, y, norms);
  double mean_pull = 0;
  for (std::size_t i = merit.shape.terms; i < y.size(); ++i)
    mean_pull += std::abs(multipliers[i]) * norms[i] / static_cast<double>(merit.shape.constraints());
  // A constraint on a few variables holds back only their share of the loss, or what a chain of them passes
  // on.
  const auto local_slope = [&](std::size_t i) {
    const double share =
        static_cast<double>(pattern.columns_of(i).size()) / static_cast<double>(pattern.columns());
    return std::max(share * whole_slope, tuning::penalty.over_mean_pull * mean_pull);
  };
  for (std::size_t i = merit.shape.terms; i < y.size(); ++i) {
    const double slope = pattern.sparse() ? local_slope(i) : whole_slope;
    double& penalty = merit.penalties(i);
    const double size = std::max(norms[i], merit.excess(i, y[i]));  // it may be level here, and violated
    if (size == 0) continue;
    if (penalty == 0) {
      penalty = tuning::penalty.first * (slope > 0 ? slope : 1) / size;
    } else {
      const double multiplier = std::abs(multipliers[i]);
      const double wanted = std::max(std::min(tuning::penalty.over_multiplier * multiplier, penalty),
                                     tuning::penalty.least * slope / size);
      if (slope > 0)
        penalty =
            std::max(wanted, std::min(std::sqrt(penalty * wanted), tuning::penalty.relaxation * wanted));
    }
  }
}

Solution solve_with_steering(Merit& merit, const Subproblem& subproblem, View y, View norms, View scales,
                             double feasibility) {
  Solution solution = subproblem.solve(merit, y);
  if (merit.restoring) return solution;
  const double outside = distance_outside(merit, y, norms);
  const double length = length_of(solution.step, scales);
  const double negligible =
      tuning::penalty.negligible_share * std::min(outside, length) + tuning::penalty.rounding_share * length;
  std::optional<double> least;
  for (int raise = 0; raise < tuning::penalty.max_raises; ++raise) {
    const double left = distance_outside(merit, solution.outputs, norms);
    const bool met =
        violation_of(merit.shape, solution.outputs) < tuning::penalty.share_of_feasibility * feasibility;
    if (left <= negligible || met) break;
    if (!least) least = least_distance(merit, subproblem, y, norms);
    const bool removes =
        left <= *least + negligible +
                    (*least > negligible ? tuning::penalty.may_remain * std::max(outside - *least, 0.0) : 0);
    const bool pays =
        merit(y) - solution.model_value(merit) >=
        tuning::penalty.must_keep * (merit.penalty_term(y) - merit.penalty_term(solution.outputs));
    if (removes && pays) break;
    const double steepest = tuning::penalty.most * loss_gradient_bound(merit.shape, y, norms);
    // Along a chain of constraints, the violation would only move on to the next. So a sparse problem has all
    // raised.
    const bool all = subproblem.jacobian.pattern().sparse();
    if (!raise_violated(merit, solution.outputs, norms, all ? -infinity : negligible, steepest)) break;
    solution = subproblem.solve(merit, y);
  }
  return solution;
}

}  // namespace ldgbm::methods::sqp

#include "recovery.hpp"

#include "ldgbm/sqp/parameters.hpp"
#include "ldgbm/sqp/penalty.hpp"

namespace ldgbm::methods::sqp {

bool Recovery::due(const QuadraticModel& model, const Incumbent& best, const Problem& problem) const {
  // An equality has no inside to aim at.
  if (credit_ < tuning::recovery.least_credit || problem.shape.equalities > 0) return false;
  if (model.merit().restoring || problem.feasible(model.at().y)) return false;
  return !best.feasible() ||
         best.value() - model.value() > tuning::recovery.least_lag * std::abs(best.value());
}

Generator<> Recovery::run(const QuadraticModel& model, const Problem& problem) {
  const Outputs& shape = problem.shape;
  const Vector scales = model.scales();
  const Vector& norms = model.norms();
  const double slope = loss_gradient_bound(shape, model.at().y, norms);
  const double stiffness = tuning::recovery.dominance * (slope > 0 ? slope : 1);
  Merit merit = model.merit();
  merit.backoffs.fill(0);
  Sample from = model.at();
  for (int k = 1; k <= tuning::recovery.most_steps && !from.failed() && !problem.feasible(from.y); ++k) {
    double furthest = 0;  // in scales
    for (std::size_t i = shape.terms; i < shape.size(); ++i) {
      if (norms(i) == 0) continue;
      merit.backoffs(i) = std::max(merit.backoffs(i), tuning::recovery.overshoot * k * from.y(i));
      merit.penalties(i) = tuning::recovery.dominance * stiffness / norms(i);
      furthest = std::max(furthest, merit.excess(i, from.y(i)) / norms(i));
    }
    if (furthest == 0) break;
    Subproblem shortest = model.subproblem(scales);
    shortest.curvature = nullptr;
    shortest.steps = steps_within(scales, from.x, problem.box);
    shortest.proximal = proximal_diagonal(stiffness / furthest, scales);
    // J is not new, so it is followed towards a pole only if nothing else will do.
    Subproblem cautious = shortest;
    model.scaling().poles().limit_steps(from.x, 0, cautious.steps);
    Solution solution = cautious.solve(merit, from.y);
    if (!problem.feasible(solution.outputs) && cautious.steps.lower != shortest.steps.lower)
      solution = shortest.solve(merit, from.y);
    from = co_await sample_at(problem.box.along(from.x, 1, solution.step));
  }
  credit_ = 0;
}

}  // namespace ldgbm::methods::sqp

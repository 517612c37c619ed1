#include "weights.hpp"

#include "sizes.hpp"

namespace ldgbm::methods::composite {
namespace {

// A weight's natural size makes its penalty as steep as the loss. It starts at this many times that, and
// falls no lower than the other share of it.
constexpr double first_weight = 2;
constexpr double least_weight = 0.1;
// It falls towards this many times its multiplier: to the geometric mean, or within that factor at once.
constexpr double over_multiplier = 2;
constexpr double relaxation = 10;
// It is at least this many times a multiplier that is short of it.
constexpr double least_over_multiplier = 1.5;
constexpr double short_of_weight = 0.999;

// Weights are raised by this factor at a time. Under the other, a step does all it can for the violation.
constexpr double weight_growth = 4;
constexpr double overwhelming = 1e5;
// Beyond this many times its natural size, a weight is raised only once for each Jacobian, and up to a limit.
constexpr double ample_weight = 10;
constexpr double beyond_ample = 1e8;
constexpr int max_raises = 12;

// The shares of the removable violation that a step may leave, and of the fall of the penalty that the merit
// must keep.
constexpr double may_remain = 0.6;
constexpr double must_keep = 0.3;

// A violation that a step leaves is negligible below this share of the one before.
constexpr double negligible_share = 1e-3;
// Below this share of the step it is an error of the subproblem.
constexpr double rounding_share = 1e-5;
// So is a multiplier below this share of its weight.
constexpr double least_multiplier = 1e-6;

/// The least distance outside that a step can leave.
double least_distance(const Merit& merit, const Planner& planner, View y, View norms) {
  Merit insistent = merit;
  const double steepest = linalg::max_abs(linalg::entrywise_product(merit.weights, norms));
  for (std::size_t i = merit.shape.terms; i < y.size(); ++i)
    if (norms[i] > 0) insistent.weights(i) = overwhelming * steepest / norms[i];
  return distance_outside(merit, planner.plan(insistent, y).outputs, norms);
}

/// Raises the weight of each constraint that y misses, unless its penalty is `steepest` already.
bool raise_missed(Merit& merit, View y, View norms, double negligible, double steepest) {
  bool raised = false;
  for (std::size_t i = merit.shape.terms; i < y.size(); ++i) {
    const bool missed = merit.excess(i, y[i]) > negligible * norms[i] / static_cast<double>(y.size());
    if (!missed || merit.weights(i) * norms[i] >= steepest) continue;
    merit.weights(i) *= weight_growth;
    raised = true;
  }
  return raised;
}

}  // namespace

double slope_of_loss(const Outputs& shape, View y, View norms) {
  const View terms = norms.first(shape.terms);
  if (shape.loss == Loss::max || shape.loss == Loss::max_abs) return linalg::max_abs(terms);
  double sum = 0;
  for (std::size_t i = 0; i < shape.terms; ++i)
    sum += terms[i] * (shape.loss == Loss::sum_of_squares ? 2 * std::abs(y[i]) : 1);
  return sum;
}

double distance_outside(const Merit& merit, View y, View norms) {
  double sum = 0;
  for (std::size_t i = merit.shape.terms; i < y.size(); ++i)
    if (norms[i] > 0) sum += merit.excess(i, y[i]) / norms[i];
  return sum;
}

Vector without_errors(const Merit& merit, Vector multipliers) {
  for (std::size_t i = merit.shape.terms; i < multipliers.size(); ++i)
    if (std::abs(multipliers(i)) < least_multiplier * (merit.restoring ? 1 : merit.weights(i)))
      multipliers(i) = 0;
  return multipliers;
}

void relax_weights(Merit& merit, View y, View norms, View multipliers) {
  const double slope = slope_of_loss(merit.shape, y, norms);
  for (std::size_t i = merit.shape.terms; i < y.size(); ++i) {
    double& weight = merit.weights(i);
    const double size = std::max(norms[i], merit.excess(i, y[i]));  // it may be level here, and missed
    if (size == 0) continue;
    if (weight == 0) {
      weight = first_weight * (slope > 0 ? slope : 1) / size;
    } else {
      const double multiplier = std::abs(multipliers[i]);
      const double wanted =
          std::max(std::min(over_multiplier * multiplier, weight), least_weight * slope / size);
      if (slope > 0) weight = std::max(wanted, std::min(std::sqrt(weight * wanted), relaxation * wanted));
    }
  }
}

Plan steer(Merit& merit, const Planner& planner, View y, View norms, View sizes, bool fresh) {
  Plan plan = planner.plan(merit, y);
  if (merit.restoring) return plan;
  const double outside = distance_outside(merit, y, norms);
  const double length = length_of(plan.step, sizes);
  const double negligible = negligible_share * std::min(outside, length) + rounding_share * length;
  std::optional<double> least;
  for (int raise = 0; raise < max_raises; ++raise) {
    const double left = distance_outside(merit, plan.outputs, norms);
    if (left <= negligible) break;
    if (!least) least = least_distance(merit, planner, y, norms);
    const bool removes = left <= *least + negligible +
                                     (*least > negligible ? may_remain * std::max(outside - *least, 0.0) : 0);
    const bool pays =
        merit(y) - plan.expected(merit) >= must_keep * (merit.penalty(y) - merit.penalty(plan.outputs));
    if (removes && pays) break;
    const double steepest =
        slope_of_loss(merit.shape, y, norms) * ample_weight * (raise == 0 && fresh ? beyond_ample : 1);
    if (!raise_missed(merit, plan.outputs, norms, negligible, steepest)) break;
    plan = planner.plan(merit, y);
  }
  // Where a weight is not the limit, raising it leaves the plan the best one, and makes the merit fall along
  // it.
  for (std::size_t i = merit.shape.terms; i < y.size(); ++i)
    if (std::abs(plan.multipliers(i)) < short_of_weight * merit.weights(i))
      merit.weights(i) = std::max(merit.weights(i), least_over_multiplier * std::abs(plan.multipliers(i)));
  return plan;
}

}  // namespace ldgbm::methods::composite

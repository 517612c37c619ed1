#include "ldgbm/core/binary_constraints.hpp"

namespace ldgbm::methods {

BinaryConstraints::BinaryConstraints(const Problem& problem, View y)
    : problem_(&problem),
      low_(linalg::copy_of(y.subspan(problem.shape.terms, problem.shape.inequalities))),
      high_(low_),
      repeats_(linalg::zeros(low_.size())) {}

bool BinaryConstraints::admits(std::size_t i, double value) const {
  const std::size_t k = i - problem_->shape.terms;
  return k < low_.size() && (value == low_(k) || value == high_(k) || low_(k) == high_(k));
}

void BinaryConstraints::record(View y) {
  for (std::size_t k = 0, i = problem_->shape.terms; k < low_.size(); ++k, ++i) {
    if (y[i] == high_(k) && y[i] > problem_->feasibility) ++repeats_(k);
    const bool binary = admits(i, y[i]);
    low_(k) = binary ? std::min(low_(k), y[i]) : -infinity;
    high_(k) = binary ? std::max(high_(k), y[i]) : infinity;
  }
}

std::optional<double> BinaryConstraints::threshold(std::size_t i) const {
  const std::size_t k = i - problem_->shape.terms;
  const double allowed = problem_->feasibility;
  // A constraint such as max(0, g) has two values too when it is first violated, but the second never
  // returns.
  if (high_(k) == infinity || repeats_(k) == 0 || low_(k) > allowed || high_(k) <= allowed)
    return std::nullopt;
  return 0.5 * (low_(k) + high_(k));
}

bool BinaryConstraints::newly_violated(View y, View reference) const {
  for (std::size_t k = 0, i = problem_->shape.terms; k < low_.size(); ++k, ++i)
    if (y[i] == high_(k) && reference[i] == low_(k) && threshold(i)) return true;
  return false;
}

}  // namespace ldgbm::methods

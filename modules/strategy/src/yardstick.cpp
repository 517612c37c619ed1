#include "yardstick.hpp"

#include "ldgbm/core/loss.hpp"
#include "ldgbm/core/sparse_moves.hpp"
#include "ldgbm/coroutine/driver.hpp"
#include "ldgbm/strategy/parameters.hpp"

namespace ldgbm::methods::strategy {

Yardstick::Yardstick(const Problem& problem, const Sensitivity& sensitivity)
    : shape_(problem.shape),
      sensitivity_(sensitivity),
      pattern_(problem.sparsity.pattern),
      value_(value_of(sensitivity.at.y)) {}

Generator<std::vector<Response>> Yardstick::after(const std::vector<Move>& moves) const {
  return pattern_.sparse() ? by_colours(moves) : responses_to(values_after(x(), moves));
}

Generator<std::vector<Response>> Yardstick::by_colours(const std::vector<Move>& moves) const {
  const std::vector<View> outputs = co_await outputs_after(x(), moves, pattern_);
  const Baseline baseline(shape_, y(), pattern_);
  const Vector& multipliers = sensitivity_.slopes.multipliers;
  std::vector<Response> responses(moves.size(), {infinity, infinity});
  std::vector<double> rises(moves.size());
  for (std::size_t k = 0; k < moves.size(); ++k) {
    const std::size_t j = moves[k].j;
    const View moved = outputs[k];
    if (moved.empty()) continue;
    double of_constraints = 0;
    double penalty = 0;
    for (const std::size_t i : multipliers.size() > 0 ? baseline.constraints_of(j) : linalg::Indices()) {
      const double weight = std::abs(multipliers(i - shape_.terms));
      of_constraints += weight * std::abs(moved[i] - y()(i));
      penalty += weight * (excess_of(shape_, i, moved[i]) - excess_of(shape_, i, y()(i)));
    }
    rises[k] = sensitivity_.restoring
                   ? baseline.rise_of_violation(j, moved)
                   : baseline.rise_of_loss(j, moved) + tuning::scale_check.over_multiplier * penalty;
    const double effect = shared_effect_of(baseline.loss_of_changes(j, moved), of_constraints);
    responses[k] = {sensitivity_.restoring && effect == 0 ? std::abs(rises[k]) : effect, rises[k]};
  }

  // None of those points has been seen, and the dense rows may undo their gains. So the falls are put to the
  // test.
  const JointMove joint = join_falls(x(), moves, rises, pattern_);
  if (joint.rise == 0) co_return responses;
  const Sample together = co_await sample_at(joint.x);
  if (response_to(together.y).rise > 0.5 * joint.rise)
    for (Response& response : responses) response.rise = std::max(response.rise, 0.0);
  co_return responses;
}

Generator<std::vector<Response>> Yardstick::at(const std::vector<Vector>& points) const {
  return responses_to(values_at(points));
}

Generator<std::vector<Response>> Yardstick::responses_to(Generator<std::vector<double>> asking) const {
  std::vector<Response> responses;
  if (shape_.size() > 1) {
    const std::vector<View> outputs = co_await outputs_of(std::move(asking));
    for (const View y : outputs) responses.push_back(response_to(y));
  } else {
    const std::vector<double> values = co_await asking;
    for (const double& value : values) responses.push_back(response_to({&value, 1}));
  }
  co_return responses;
}

Response Yardstick::response_to(View y) const {
  if (y.empty()) return {infinity, infinity};
  Vector sizes = linalg::along(y, -1, sensitivity_.at.y);
  for (double& size : sizes) size = std::abs(size);

  const double rise = value_of(y) - value_;
  const double effect = effect_of(loss_of(shape_, sizes), effect_of_constraints(sizes));
  // If no constraint with a multiplier has changed, another may have become the worst.
  return {sensitivity_.restoring && effect == 0 ? std::abs(rise) : effect, rise};
}

double Yardstick::effect_of_constraints(View outputs) const {
  const Vector& multipliers = sensitivity_.slopes.multipliers;
  double sum = 0;
  for (std::size_t k = 0; k < multipliers.size(); ++k)
    sum += std::abs(multipliers(k) * outputs[shape_.terms + k]);
  return sum;
}

std::optional<double> Yardstick::predicted_effect(std::size_t j, double distance) const {
  const Slopes& slopes = sensitivity_.slopes;
  if (slopes.terms.size() == 0) return std::nullopt;
  return shared_effect_of(slopes.terms(j) * distance * (squares() ? distance : 1),
                          slopes.constraints(j) * distance);
}

double Yardstick::value_of(View y) const {
  if (sensitivity_.restoring) return violation_of(shape_, y);
  const Vector& multipliers = sensitivity_.slopes.multipliers;
  double value = loss_of(shape_, y);
  for (std::size_t k = 0; k < multipliers.size(); ++k)
    value += tuning::scale_check.over_multiplier * std::abs(multipliers(k)) *
             excess_of(shape_, shape_.terms + k, y[shape_.terms + k]);
  return value;
}

double Yardstick::shared_effect_of(double of_terms, double of_constraints) const {
  const double sharers = pattern_.sparse() ? static_cast<double>(pattern_.columns()) : 1;
  return effect_of(is_maximum(shape_.loss) ? of_terms : sharers * of_terms, sharers * of_constraints);
}

// `of_terms` is the loss of the sizes of their changes. For squares, |r + d|^2 - |r|^2 <= |d|^2 + 2 |r| |d|.
double Yardstick::effect_of(double of_terms, double of_constraints) const {
  if (sensitivity_.restoring) return of_constraints;
  const double crossed = squares() ? 2 * std::sqrt(of_terms) * std::sqrt(std::abs(value_)) : 0;
  return of_terms + crossed + of_constraints;
}

}  // namespace ldgbm::methods::strategy

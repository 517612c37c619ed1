#include "fallback.hpp"

#include "ldgbm/bundle/solver.hpp"
#include "ldgbm/sqp/parameters.hpp"
#include "ldgbm/sqp/penalty.hpp"

namespace ldgbm::methods::sqp {

Merit merit_for_kinks(const Iterate& from, const Tolerance& tolerance, bool has_penalties) {
  Merit merit = from.merit;
  if (merit.restoring) return merit;
  const Outputs& shape = merit.shape;
  const View y = from.at.y;
  const double slope = loss_gradient_bound(shape, y, from.norms);
  for (std::size_t i = shape.terms; i < y.size(); ++i) {
    const double norm = from.norms(i);
    double& penalty = merit.penalties(i);
    if (!has_penalties && norm > 0 && slope > 0)
      penalty =
          std::max(tuning::fallback.over_multiplier * std::min(std::abs(from.multipliers(i)), slope / norm),
                   tuning::fallback.least_penalty * slope / norm);
    if (penalty == 0) penalty = 1;
    if (i < shape.terms + shape.inequalities)
      merit.backoffs(i) = std::min(tuning::fallback.backoff_ftols * tolerance.relative *
                                       std::max(std::abs(loss_of(shape, y)), tolerance.typical_f) / penalty,
                                   tuning::fallback.widest_backoff * tolerance.relative * norm);
  }
  return merit;
}

ScalarFallback::ScalarFallback(const Problem& problem, const Iterate& from, Merit merit, const Start& start)
    // The noise of the merit is not that of a term, so it is left to be measured.
    : scalar_{.box = problem.box,
              .user_ones = problem.user_ones,
              .scale_stated = problem.scale_stated,
              .line_points = problem.line_points,
              .penalty_function = problem.shape.constraints() > 0},
      merit_(std::move(merit)),
      norms_(from.norms),
      start_(start) {
  begin_at(from.at);
}

void ScalarFallback::begin_at(const Sample& from) {
  start_ = {from.x, from.y, merit_(from.y), start_.seed, {}, start_.scaling};
  lowest_ = Incumbent(scalar_, start_);
  solver_ = bundle::make_solver(scalar_, start_);
  window_start_ = start_.y;
  window_ = 0;
}

Generator<> ScalarFallback::iterate(double tolerance) {
  Incumbent lowest = lowest_;
  const std::function<void(const Probes&)> to_merit = [this, &lowest](const Probes& batch) {
    for (std::size_t k = 0; k < batch.values.size(); ++k)
      if (batch.values[k] < infinity) batch.values[k] = merit_(batch.outputs[k]);
    lowest.consider(scalar_, batch);
  };
  co_await intercept(solver_->iterate(tolerance, lowest), true, to_merit);
  lowest_ = std::move(lowest);
  if (!merit_.restoring && raises_ < tuning::fallback.most_raises && penalties_too_low(tolerance))
    raise_penalties();
}

bool ScalarFallback::penalties_too_low(double tolerance) {
  const View y = lowest().y;
  if (distance_outside(merit_, y, norms_) >
      tuning::fallback.runaway_distance * (1 + distance_outside(merit_, start_.y, norms_)))
    return true;
  if (++window_ < tuning::fallback.window + scalar_.dimension() / tuning::fallback.window) return false;
  const double term = merit_.penalty_term(y);
  const double reduction = merit_(window_start_) - merit_(y);
  const bool lasting =
      term > 0.5 * merit_.penalty_term(window_start_) && term < 2 * merit_.penalty_term(window_start_);
  window_start_ = lowest().y;
  window_ = 0;
  return lasting && term > tuning::fallback.penalty_over_reduction * reduction &&
         term > tuning::fallback.least_penalty_ftols * tolerance * std::abs(merit_(y));
}

void ScalarFallback::raise_penalties() {
  const View y = lowest().y;
  const double notable = tuning::fallback.notable_share * merit_.penalty_term(y) /
                         static_cast<double>(merit_.shape.constraints());
  for (std::size_t i = merit_.shape.terms; i < y.size(); ++i)
    if (merit_.penalties(i) * merit_.excess(i, y[i]) > notable)
      merit_.penalties(i) *= tuning::fallback.raise_factor;
  ++raises_;
  begin_at(merit_(y) < merit_(start_.y) ? lowest() : Sample{start_.x, start_.y});
}

void ScalarFallback::transfer(checkpoint::Archive& archive) {
  archive(merit_, norms_, start_);
  checkpoint::Archive::require(!merit_.restoring || merit_.shape.constraints() > 0,
                               "nothing can be restored");
  if (archive.reading()) begin_at({start_.x, start_.y});
  archive(lowest_, window_start_, window_, raises_, *solver_);
}

}  // namespace ldgbm::methods::sqp

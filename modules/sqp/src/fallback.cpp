#include "fallback.hpp"

#include "ldgbm/sqp/parameters.hpp"
#include "ldgbm/sqp/penalty.hpp"

namespace ldgbm::methods::sqp {

Merit merit_for_kinks(const Iterate& from, const Accuracy& accuracy, bool has_penalties) {
  Merit merit = from.merit;
  if (merit.restoring) return merit;
  const Outputs& shape = merit.shape;
  const View y = from.at.y;
  const double slope = loss_gradient_bound(shape, y, from.norms);
  for (std::size_t i = shape.terms; i < y.size(); ++i) {
    const double norm = from.norms(i);
    double& penalty = merit.penalties(i);
    if (!has_penalties && norm > 0 && slope > 0)
      penalty = std::max(
          tuning::fallback.over_kinked_multiplier * std::min(std::abs(from.multipliers(i)), slope / norm),
          tuning::fallback.least_kinked_weight * slope / norm);
    if (penalty == 0) penalty = 1;
    if (i < shape.terms + shape.inequalities)
      merit.backoffs(i) = std::min(tuning::fallback.margin_goals * accuracy.tolerance *
                                       std::max(std::abs(loss_of(shape, y)), accuracy.unit()) / penalty,
                                   tuning::fallback.widest_margin * accuracy.tolerance * norm);
  }
  return merit;
}

ScalarFallback::ScalarFallback(const Problem& problem, const Iterate& from, Merit merit)
    : problem_(problem), merit_(std::move(merit)), norms_(from.norms) {
  start(from.at);
}

void ScalarFallback::start(Sample from) {
  if (method_) stand_ins_ += method_->stand_ins();
  Problem scalar = problem_;
  scalar.x = from.x;
  scalar.value = merit_(from.y);
  scalar.noise = 0;  // that of the merit is not that of a term
  method_ = make_ldgbm_plus(scalar);
  lowest_ = {from, scalar.value};
  window_start_ = from.y;
  window_ = 0;
  start_ = std::move(from);
}

Generator<> ScalarFallback::iterate(double tolerance) {
  Record lowest = lowest_;
  const Fold fold = [this, &lowest](View y, const coroutine::Probes& probes, std::size_t k) {
    const double value = merit_(y);
    lowest.consider(value, y, probes, k);
    return value;
  };
  co_await run_folded(method_->iterate(tolerance), fold);
  lowest_ = std::move(lowest);
  if (!merit_.restoring && raises_ < tuning::fallback.most_raises && penalties_too_low(tolerance))
    raise_penalties();
}

bool ScalarFallback::penalties_too_low(double tolerance) {
  const View y = lowest().y;
  if (distance_outside(merit_, y, norms_) >
      tuning::fallback.runaway_distance * (1 + distance_outside(merit_, start_.y, norms_)))
    return true;
  if (++window_ < tuning::fallback.lap_length + problem_.x.size() / tuning::fallback.lap_length) return false;
  const double term = merit_.penalty_term(y);
  const double reduction = merit_(window_start_) - merit_(y);
  const bool lasting =
      term > 0.5 * merit_.penalty_term(window_start_) && term < 2 * merit_.penalty_term(window_start_);
  window_start_ = lowest().y;
  window_ = 0;
  return lasting && term > tuning::fallback.penalty_over_fall * reduction &&
         term > tuning::fallback.least_penalty_goals * tolerance * std::abs(merit_(y));
}

void ScalarFallback::raise_penalties() {
  const View y = lowest().y;
  const double notable = tuning::fallback.notable_share * merit_.penalty_term(y) /
                         static_cast<double>(problem_.shape.constraints());
  for (std::size_t i = problem_.shape.terms; i < y.size(); ++i)
    if (merit_.penalties(i) * merit_.excess(i, y[i]) > notable)
      merit_.penalties(i) *= tuning::fallback.raise_factor;
  ++raises_;
  start(merit_(y) < merit_(start_.y) ? lowest() : start_);
}

void ScalarFallback::transfer(checkpoint::Archive& archive) {
  archive(merit_, norms_, start_);
  checkpoint::Archive::require(!merit_.restoring || problem_.shape.constraints() > 0,
                               "nothing can be restored");
  if (archive.reading()) start(start_);
  archive(lowest_, window_start_, window_, raises_, stand_ins_, *method_);
}

}  // namespace ldgbm::methods::sqp

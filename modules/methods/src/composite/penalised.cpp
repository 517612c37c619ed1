#include "penalised.hpp"

#include "weights.hpp"

namespace ldgbm::methods::composite {
namespace {

// At a kink the multipliers are those of one side, so each weight is at least this share of its natural size.
constexpr double least_kinked_weight = 0.5;
constexpr double over_kinked_multiplier = 2;

// The method ends a few goals above the minimum, so an inequality is aimed at from that far inside.
constexpr double margin_goals = 2;
constexpr double widest_margin = 10;  // in steps as long as the tolerance

// A weight is too low if over a lap the penalty neither halves nor is small beside the fall of the merit, or
// if the point has left the constraints by this many sizes more than at the start.
constexpr std::size_t lap_length = 10;
constexpr double penalty_over_fall = 3;
constexpr double runaway_distance = 3;
constexpr double least_penalty_goals = 1000;  // a smaller one is left to the restoring that follows a verdict

// Then the weights grow of those constraints that have this part of an even share in the penalty.
constexpr double notable_share = 0.1;
constexpr double raise_factor = 3;
constexpr int most_raises = 12;

}  // namespace

Merit merit_for_kinks(const Standpoint& from, const Accuracy& accuracy, bool weighted) {
  Merit merit = from.merit;
  if (merit.restoring) return merit;
  const Outputs& shape = merit.shape;
  const View y = from.at.y;
  const double slope = slope_of_loss(shape, y, from.norms);
  for (std::size_t i = shape.terms; i < y.size(); ++i) {
    const double norm = from.norms(i);
    double& weight = merit.weights(i);
    if (!weighted && norm > 0 && slope > 0)
      weight = std::max(over_kinked_multiplier * std::min(std::abs(from.multipliers(i)), slope / norm),
                        least_kinked_weight * slope / norm);
    if (weight == 0) weight = 1;
    if (i < shape.terms + shape.inequalities)
      merit.margins(i) = std::min(
          margin_goals * accuracy.tolerance * std::max(std::abs(loss_of(shape, y)), accuracy.unit()) / weight,
          widest_margin * accuracy.tolerance * norm);
  }
  return merit;
}

Penalised::Penalised(const Setup& setup, const Standpoint& from, Merit merit)
    : setup_(setup), merit_(std::move(merit)), norms_(from.norms) {
  start(from.at);
}

void Penalised::start(Reading from) {
  if (method_) stand_ins_ += method_->stand_ins();
  Setup scalar = setup_;
  scalar.x = from.x;
  scalar.value = merit_(from.y);
  scalar.noise = 0;  // that of the merit is not that of a term
  method_ = make_ldgbm_plus(scalar);
  lowest_ = {from, scalar.value};
  lap_start_ = from.y;
  lap_ = 0;
  start_ = std::move(from);
}

Generator<> Penalised::iterate(double tolerance) {
  Record lowest = lowest_;
  const Fold fold = [this, &lowest](View y, const coroutine::Probes& probes, std::size_t k) {
    const double value = merit_(y);
    lowest.consider(value, y, probes, k);
    return value;
  };
  co_await run_folded(method_->iterate(tolerance), fold);
  lowest_ = std::move(lowest);
  if (!merit_.restoring && raises_ < most_raises && weights_too_low(tolerance)) raise_weights();
}

bool Penalised::weights_too_low(double tolerance) {
  const View y = lowest().y;
  if (distance_outside(merit_, y, norms_) >
      runaway_distance * (1 + distance_outside(merit_, start_.y, norms_)))
    return true;
  if (++lap_ < lap_length + setup_.x.size() / lap_length) return false;
  const double penalty = merit_.penalty(y);
  const double fall = merit_(lap_start_) - merit_(y);
  const bool lasting = penalty > 0.5 * merit_.penalty(lap_start_) && penalty < 2 * merit_.penalty(lap_start_);
  lap_start_ = lowest().y;
  lap_ = 0;
  return lasting && penalty > penalty_over_fall * fall &&
         penalty > least_penalty_goals * tolerance * std::abs(merit_(y));
}

void Penalised::raise_weights() {
  const View y = lowest().y;
  const double notable = notable_share * merit_.penalty(y) / static_cast<double>(setup_.shape.constraints());
  for (std::size_t i = setup_.shape.terms; i < y.size(); ++i)
    if (merit_.weights(i) * merit_.excess(i, y[i]) > notable) merit_.weights(i) *= raise_factor;
  ++raises_;
  start(merit_(y) < merit_(start_.y) ? lowest() : start_);
}

void Penalised::transfer(checkpoint::Archive& archive) {
  archive(merit_, norms_, start_);
  checkpoint::Archive::require(!merit_.restoring || setup_.shape.constraints() > 0,
                               "nothing can be restored");
  if (archive.reading()) start(start_);
  archive(lowest_, lap_start_, lap_, raises_, stand_ins_, *method_);
}

}  // namespace ldgbm::methods::composite

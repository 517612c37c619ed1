#include "minimiser.hpp"

#include "criticality.hpp"
#include "ldgbm/sqp/parameters.hpp"
#include "ldgbm/sqp/penalty.hpp"
#include "ldgbm/support/text.hpp"

namespace ldgbm::methods::sqp {
namespace {

using support::concat;
using support::Random;
using support::rounded;
using Next = TrustRegion::Next;

}  // namespace

bool far_beyond(View x, View home) {
  return linalg::max_abs(x) >= tuning::minimiser.far_away * std::max(1.0, linalg::max_abs(home));
}

MeritMinimiser::MeritMinimiser(const Problem& problem, Offsets offsets)
    : problem_(problem), trust_region_(problem, std::move(offsets)), anchor_(at()) {}

Generator<> MeritMinimiser::iterate(double tolerance, Random& random) {
  if (rise_) tolerance *= tuning::minimiser.excursion_tolerance;
  switch (phase_) {
    case Phase::differentiate: {
      const Next next = co_await trust_region_.differentiate(accuracy(tolerance), random);
      if (first_size_ == 0)
        first_size_ =
            std::max(std::abs(problem_.value), loss_gradient_bound(problem_.shape, at().y, model().norms()));
      phase_ = phase_for(next, accuracy(tolerance));
      break;
    }
    case Phase::step: {
      const Next next = co_await trust_region_.step(accuracy(tolerance));
      phase_ = phase_for(next, accuracy(tolerance));
      break;
    }
    case Phase::certify:
      phase_ = co_await certify(accuracy(tolerance), random);
      break;
    case Phase::give_up:
      phase_ = co_await give_up(accuracy(tolerance), random);
      break;
    case Phase::bundle:
      co_await bundle_->iterate(accuracy(tolerance), random);
      if (bundle_->ended()) phase_ = bundle_->certified() ? Phase::confirm : hand_over(accuracy(tolerance));
      break;
    case Phase::confirm:
      phase_ = co_await confirm(accuracy(tolerance), random);
      break;
    case Phase::fallback:
      co_await fallback_->iterate(tolerance);
      if (const auto verdict = fallback_->method().verdict(tolerance))
        phase_ = end(*verdict, accuracy(tolerance));
      break;
    case Phase::ended:
      break;
  }
}

// A loss that has shown neither a value nor a slope may be a dummy, where only the constraints are to be met.
// Their weights then take its slope for 1.
Accuracy MeritMinimiser::accuracy(double tolerance) const {
  return {tolerance, first_size_ == 0 && problem_.shape.constraints() > 0 ? 1 : first_size_};
}

bool MeritMinimiser::at_floor(double value, double tolerance) const {
  return !merit().restoring && merit().never_negative() &&
         value <= stop_slack * tolerance * accuracy(tolerance).unit();
}

Iterate MeritMinimiser::current() const { return bundle_ ? bundle_->current() : model().current(); }

bool MeritMinimiser::astray(const Record& haven) const {
  // Until a point has met the constraints, any miss counts: they may conflict.
  const double scales = haven.value < infinity ? tuning::minimiser.well_outside : 0;
  return !merit().restoring && far_beyond(at().x, haven.sample.x) && outside_by(scales);
}

bool MeritMinimiser::stranded() const { return outside_by(saturated_distance); }

bool MeritMinimiser::outside_by(double scales) const {
  const Outputs& shape = problem_.shape;
  for (std::size_t i = shape.terms; i < shape.size(); ++i)
    if (excess_of(shape, i, at().y(i)) > std::max(problem_.feasibility, scales * current().norms(i)))
      return true;
  return false;
}

MeritMinimiser::Phase MeritMinimiser::phase_for(Next next, const Accuracy& accuracy) {
  if (rise_) return follow_excursion(next, accuracy);
  if (next == Next::hand_over || trust_region_.jacobians() > tuning::minimiser.most_jacobians)
    return hand_over(accuracy);
  if (next == Next::give_up) return Phase::give_up;
  if (next == Next::bundle) {
    bundle_.emplace(problem_, model());
    return Phase::bundle;
  }
  if (next == Next::certify) return Phase::certify;
  return next == Next::step ? Phase::step : Phase::differentiate;
}

Generator<MeritMinimiser::Phase> MeritMinimiser::certify(Accuracy accuracy, Random& random) {
  const double enough = stop_slack * accuracy.goal(merit(), at().y);
  const Criticality criticality = co_await measure_criticality(
      model(),
      trust_region_.criticality().reduction < infinity ? enough
                                                       : tuning::minimiser.first_doubt_share * enough,
      enough, problem_.box, random);
  if (criticality.cause != Criticality::Cause::none || model().error() > enough) {
    trust_region_.note_criticality(criticality);
    co_return Phase::step;
  }
  if (linalg::max_abs(model().norms()) == 0) co_return hand_over(accuracy);

  const Iterate here = current();
  std::optional<Sample> lower = co_await probe_insensitive_variables(here, enough, problem_, random);
  if (lower) co_return go_to(std::move(*lower), accuracy);

  // From a point nearby the steps slide off a saddle, on which the slopes are 0 too.
  Sample away = co_await sample_at(problem_.box.beside(
      at().x, random_steps(tuning::minimiser.excursion_distance, model().scales(), random)));
  const std::string reason =
      concat("the slopes of the outputs leave no room for a fall of ", rounded(enough, 2), " within a scale");
  claim_ = claim_here({true, reason}, accuracy);
  if (away.failed()) co_return Phase::ended;
  anchor_ = at();
  rise_ = merit()(away.y) - model().value();
  trust_region_.restart(std::move(away), tuning::minimiser.restart_radius);
  co_return Phase::differentiate;
}

Generator<MeritMinimiser::Phase> MeritMinimiser::confirm(Accuracy accuracy, Random& random) {
  const double enough = stop_slack * accuracy.goal(merit(), at().y);
  const Iterate here = current();
  const std::optional<Sample> lower = co_await probe_insensitive_variables(here, enough, problem_, random);
  if (lower || linalg::max_abs(here.norms) == 0) co_return hand_over(accuracy);
  co_return end({true, concat("the cuts of the outputs leave no room for a fall of ", rounded(enough, 2),
                              " within a scale")},
                accuracy);
}

/// To a lower point that a numb variable has led to. If that keeps happening, the variables act in steps.
MeritMinimiser::Phase MeritMinimiser::go_to(Sample lower, const Accuracy& accuracy) {
  trust_region_.model().widen(linalg::along(lower.x, -1, at().x));
  trust_region_.restart(std::move(lower), 1);
  return ++leaps_ > tuning::minimiser.most_leaps ? hand_over(accuracy) : Phase::differentiate;
}

MeritMinimiser::Phase MeritMinimiser::follow_excursion(Next next, const Accuracy& accuracy) {
  const double goal = accuracy.goal(merit(), anchor_.y);
  const double above = model().value() - merit()(anchor_.y);
  if (above < -std::max(tuning::minimiser.excursion_gain * goal, lucky_errors * model().error())) {
    rise_.reset();
    return phase_for(next, accuracy);
  }
  if (next == Next::step) return Phase::step;
  const bool back = above <= std::max(goal, tuning::minimiser.excursion_return * *rise_);
  if (next == Next::differentiate && !back &&
      trust_region_.jacobians() < tuning::minimiser.excursion_jacobians)
    return Phase::differentiate;
  rise_.reset();
  trust_region_.restart(anchor_, tuning::minimiser.restart_radius);
  return Phase::ended;
}

Generator<MeritMinimiser::Phase> MeritMinimiser::give_up(Accuracy accuracy, Random& random) {
  if (at_floor(model().value(), accuracy.tolerance))
    co_return end({true, concat("the loss is 0 to within ", rounded(model().value(), 2))}, accuracy);
  // The constraints may conflict, and then the merit is not worth minimising any further.
  if (!merit().restoring && trust_region_.multipliers().size() < problem_.shape.constraints())
    co_return end({false, "no step meets the constraints"}, accuracy);
  if (const Criticality& criticality = trust_region_.criticality();
      criticality.cause == Criticality::Cause::dependence &&
      criticality.reduction < tuning::minimiser.small_doubt * std::abs(model().value()))
    co_return end(
        {false, concat("the effects of the variables are so nearly dependent that a further fall of ",
                       rounded(criticality.reduction, 2), " cannot be ruled out")},
        accuracy);
  if (!model().noisy() ||
      model().error() < tuning::minimiser.negligible_error * accuracy.goal(merit(), at().y))
    co_return hand_over(accuracy);
  const bool by_noise = co_await limited_by_noise(model(), problem_.box, random);
  if (!by_noise) co_return hand_over(accuracy);
  const Iterate here = current();
  std::optional<Sample> lower = co_await probe_insensitive_variables(
      here, tuning::minimiser.numb_errors * model().error(), problem_, random);
  if (lower) co_return go_to(std::move(*lower), accuracy);
  co_return end(
      {false, concat("progress is limited by noise or rounding in the outputs, which blur f by about ",
                     rounded(model().error(), 2))},
      accuracy);
}

MeritMinimiser::Phase MeritMinimiser::hand_over(const Accuracy& accuracy) {
  fallback_.emplace(problem_, current(), merit_for_kinks(current(), accuracy, kinked_));
  if (bundle_) bundle_multipliers_ = bundle_->multipliers();
  bundle_.reset();
  kinked_ = kinked_ || !merit().restoring;
  return Phase::fallback;
}

MeritMinimiser::Phase MeritMinimiser::end(Verdict verdict, const Accuracy& accuracy) {
  claim_ = claim_here(std::move(verdict), accuracy);
  return Phase::ended;
}

Claim MeritMinimiser::claim_here(Verdict verdict, const Accuracy& accuracy) const {
  const double slack = std::max(stop_slack * accuracy.goal(merit(), at().y), lucky_errors * model().error());
  Claim claim{std::move(verdict), merit()(at().y), slack, trust_region_.evidence(),
              trust_region_.multipliers()};
  if (bundle_)
    std::tie(claim.evidence, claim.multipliers) = std::pair(bundle_->evidence(), bundle_->multipliers());
  if (fallback_)
    std::tie(claim.evidence, claim.multipliers) =
        std::pair(fallback_->method().evidence(), bundle_multipliers_);
  return claim;
}

Claim MeritMinimiser::claim() const { return ended() || rise_ ? claim_ : claim_here({}, {}); }

void MeritMinimiser::resume_at(Sample from, bool restoring, double penalty_factor, double tolerance) {
  Merit next = merit();
  next.penalties = linalg::times(penalty_factor, next.penalties);
  next.backoffs = model().merit().backoffs;
  next.restoring = restoring;
  stand_ins_ = stand_ins();
  bundle_.reset();
  fallback_.reset();
  rise_.reset();
  trust_region_.model().change_merit(std::move(next));
  trust_region_.restart(std::move(from), tuning::minimiser.restart_radius);
  phase_ = kinked_ && !restoring ? hand_over(accuracy(tolerance)) : Phase::differentiate;
}

std::string MeritMinimiser::activity(double tolerance) const {
  if (merit().restoring) return "seeking a point that meets the constraints";
  if (fallback_)
    return concat("the outputs are taken as one value, and ", fallback_->method().activity(tolerance));
  if (bundle_) return "following the kinks inside the outputs";
  return rise_ ? "coming back from a point nearby, as a check" : "following the slopes of the outputs";
}

void MeritMinimiser::transfer(checkpoint::Archive& archive) {
  bool bundled = bundle_.has_value();
  bool handed_over = fallback_.has_value();
  archive.choice(phase_, Phase::ended);
  archive(first_size_, trust_region_, kinked_, leaps_, stand_ins_, claim_, anchor_, rise_, bundled,
          handed_over);
  checkpoint::Archive::require(
      bundled ? phase_ >= Phase::bundle : phase_ != Phase::bundle && phase_ != Phase::confirm,
      "a phase has no state");
  checkpoint::Archive::require(handed_over ? phase_ >= Phase::fallback : phase_ != Phase::fallback,
                               "a phase has no state");
  archive.list(bundle_multipliers_, problem_.shape.constraints());
  if (bundled && archive.reading()) bundle_.emplace(problem_, model());
  if (bundled) archive(*bundle_);
  if (!handed_over) return;
  if (archive.reading()) fallback_.emplace(problem_, current(), model().merit());
  archive(*fallback_);
}

}  // namespace ldgbm::methods::sqp

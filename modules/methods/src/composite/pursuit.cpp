#include "pursuit.hpp"

#include "ldgbm/support/text.hpp"
#include "proof.hpp"
#include "weights.hpp"

namespace ldgbm::methods::composite {
namespace {

using support::concat;
using support::Random;
using support::rounded;
using Next = Approach::Next;

// An excursion starts this share of the sizes away. It is back when its rise has shrunk by the next factor.
constexpr double excursion_distance = 0.03;
constexpr double excursion_return = 1e-4;
constexpr std::uint64_t excursion_jacobians = 4;
// It works to this share of the tolerance, and has found something if it falls below the anchor by two such
// goals.
constexpr double excursion_tolerance = 0.02;
constexpr double excursion_gain = 2;

constexpr double restart_radius = 0.1;

// A first proof must be this much better than is needed. A slope that is nearly too steep may be that of a
// variable whose scale is too small, and further steps will show it.
constexpr double first_doubt_share = 0.15;

// Under noise a variable is numb if its effect is below this many errors. So many leaps may mend such units.
constexpr double numb_errors = 20;
constexpr int most_leaps = 2;

// Errors below this share of the goal do not explain why an approach has stuck.
constexpr double negligible_error = 0.003;

// A doubt below this share of the merit is not worth a run of the method for one value.
constexpr double small_doubt = 0.01;

// A point is astray if it has grown by this factor, and misses a constraint by this share of its sizes.
constexpr double far_away = 1e6;
constexpr double well_outside = 0.01;

// An approach that takes more Jacobians than this is going round in circles.
constexpr std::uint64_t most_jacobians = 2000;

}  // namespace

bool far_beyond(View x, View home) {
  return linalg::max_abs(x) >= far_away * std::max(1.0, linalg::max_abs(home));
}

Pursuit::Pursuit(const Setup& setup, Offsets offsets)
    : setup_(setup), approach_(setup, std::move(offsets)), anchor_(at()) {}

Generator<> Pursuit::iterate(double tolerance, Random& random) {
  if (rise_) tolerance *= excursion_tolerance;
  switch (phase_) {
    case Phase::differentiate: {
      const Next next = co_await approach_.differentiate(accuracy(tolerance), random);
      if (first_size_ == 0)
        first_size_ = std::max(std::abs(setup_.value), slope_of_loss(setup_.shape, at().y, model().norms()));
      phase_ = phase_for(next, accuracy(tolerance));
      break;
    }
    case Phase::step: {
      const Next next = co_await approach_.step(accuracy(tolerance));
      phase_ = phase_for(next, accuracy(tolerance));
      break;
    }
    case Phase::prove:
      phase_ = co_await prove(accuracy(tolerance), random);
      break;
    case Phase::give_up:
      phase_ = co_await give_up(accuracy(tolerance), random);
      break;
    case Phase::bundle:
      co_await bundle_->iterate(accuracy(tolerance), random);
      if (bundle_->ended()) phase_ = bundle_->proved() ? Phase::confirm : hand_over(accuracy(tolerance));
      break;
    case Phase::confirm:
      phase_ = co_await confirm(accuracy(tolerance), random);
      break;
    case Phase::penalised:
      co_await penalised_->iterate(tolerance);
      if (const auto verdict = penalised_->method().verdict(tolerance))
        phase_ = end(*verdict, accuracy(tolerance));
      break;
    case Phase::ended:
      break;
  }
}

// A loss that has shown neither a value nor a slope may be a dummy, where only the constraints are to be met.
// Their weights then take its slope for 1.
Accuracy Pursuit::accuracy(double tolerance) const {
  return {tolerance, first_size_ == 0 && setup_.shape.constraints() > 0 ? 1 : first_size_};
}

bool Pursuit::at_floor(double value, double tolerance) const {
  return !merit().restoring && merit().never_negative() &&
         value <= stop_slack * tolerance * accuracy(tolerance).unit();
}

Standpoint Pursuit::standpoint() const { return bundle_ ? bundle_->standpoint() : model().standpoint(); }

bool Pursuit::astray(const Record& haven) const {
  // Until a point has met the constraints, any miss counts: they may conflict.
  const double sizes = haven.value < infinity ? well_outside : 0;
  return !merit().restoring && far_beyond(at().x, haven.reading.x) && outside_by(sizes);
}

bool Pursuit::stranded() const { return outside_by(out_of_reach); }

bool Pursuit::outside_by(double sizes) const {
  const Outputs& shape = setup_.shape;
  for (std::size_t i = shape.terms; i < shape.size(); ++i)
    if (excess_of(shape, i, at().y(i)) > std::max(setup_.feasibility, sizes * standpoint().norms(i)))
      return true;
  return false;
}

Pursuit::Phase Pursuit::phase_for(Next next, const Accuracy& accuracy) {
  if (rise_) return follow_excursion(next, accuracy);
  if (next == Next::hand_over || approach_.jacobians() > most_jacobians) return hand_over(accuracy);
  if (next == Next::give_up) return Phase::give_up;
  if (next == Next::bundle) {
    bundle_.emplace(setup_, model());
    return Phase::bundle;
  }
  if (next == Next::prove) return Phase::prove;
  return next == Next::step ? Phase::step : Phase::differentiate;
}

Generator<Pursuit::Phase> Pursuit::prove(Accuracy accuracy, Random& random) {
  const double enough = stop_slack * accuracy.goal(merit(), at().y);
  const Doubt doubt =
      co_await doubt_of(model(), approach_.doubt().fall < infinity ? enough : first_doubt_share * enough,
                        enough, setup_.box, random);
  if (doubt.cause != Doubt::Cause::none || model().error() > enough) {
    approach_.note_doubt(doubt);
    co_return Phase::step;
  }
  if (linalg::max_abs(model().norms()) == 0) co_return hand_over(accuracy);

  const Standpoint here = standpoint();
  std::optional<Reading> lower = co_await probe_numb_variables(here, enough, setup_, random);
  if (lower) co_return go_to(std::move(*lower), accuracy);

  // From a point nearby the steps slide off a saddle, on which the slopes are 0 too.
  Reading away =
      co_await read(setup_.box.beside(at().x, random_steps(excursion_distance, model().sizes(), random)));
  const std::string reason =
      concat("the slopes of the outputs leave no room for a fall of ", rounded(enough, 2), " within a scale");
  claim_ = claim_here({true, reason}, accuracy);
  if (away.failed()) co_return Phase::ended;
  anchor_ = at();
  rise_ = merit()(away.y) - model().value();
  approach_.restart(std::move(away), restart_radius);
  co_return Phase::differentiate;
}

Generator<Pursuit::Phase> Pursuit::confirm(Accuracy accuracy, Random& random) {
  const double enough = stop_slack * accuracy.goal(merit(), at().y);
  const Standpoint here = standpoint();
  const std::optional<Reading> lower = co_await probe_numb_variables(here, enough, setup_, random);
  if (lower || linalg::max_abs(here.norms) == 0) co_return hand_over(accuracy);
  co_return end({true, concat("the cuts of the outputs leave no room for a fall of ", rounded(enough, 2),
                              " within a scale")},
                accuracy);
}

/// To a lower point that a numb variable has led to. If that keeps happening, the variables act in steps.
Pursuit::Phase Pursuit::go_to(Reading lower, const Accuracy& accuracy) {
  approach_.model().widen(linalg::along(lower.x, -1, at().x));
  approach_.restart(std::move(lower), 1);
  return ++leaps_ > most_leaps ? hand_over(accuracy) : Phase::differentiate;
}

Pursuit::Phase Pursuit::follow_excursion(Next next, const Accuracy& accuracy) {
  const double goal = accuracy.goal(merit(), anchor_.y);
  const double above = model().value() - merit()(anchor_.y);
  if (above < -std::max(excursion_gain * goal, lucky_errors * model().error())) {
    rise_.reset();
    return phase_for(next, accuracy);
  }
  if (next == Next::step) return Phase::step;
  const bool back = above <= std::max(goal, excursion_return * *rise_);
  if (next == Next::differentiate && !back && approach_.jacobians() < excursion_jacobians)
    return Phase::differentiate;
  rise_.reset();
  approach_.restart(anchor_, restart_radius);
  return Phase::ended;
}

Generator<Pursuit::Phase> Pursuit::give_up(Accuracy accuracy, Random& random) {
  if (at_floor(model().value(), accuracy.tolerance))
    co_return end({true, concat("the loss is 0 to within ", rounded(model().value(), 2))}, accuracy);
  // The constraints may conflict, and then the merit is not worth minimising any further.
  if (!merit().restoring && approach_.multipliers().size() < setup_.shape.constraints())
    co_return end({false, "no step meets the constraints"}, accuracy);
  if (const Doubt& doubt = approach_.doubt();
      doubt.cause == Doubt::Cause::dependence && doubt.fall < small_doubt * std::abs(model().value()))
    co_return end(
        {false, concat("the effects of the variables are so nearly dependent that a further fall of ",
                       rounded(doubt.fall, 2), " cannot be ruled out")},
        accuracy);
  if (!model().noisy() || model().error() < negligible_error * accuracy.goal(merit(), at().y))
    co_return hand_over(accuracy);
  const bool by_noise = co_await noise_is_to_blame(model(), setup_.box, random);
  if (!by_noise) co_return hand_over(accuracy);
  const Standpoint here = standpoint();
  std::optional<Reading> lower =
      co_await probe_numb_variables(here, numb_errors * model().error(), setup_, random);
  if (lower) co_return go_to(std::move(*lower), accuracy);
  co_return end(
      {false, concat("progress is limited by noise or rounding in the outputs, which blur f by about ",
                     rounded(model().error(), 2))},
      accuracy);
}

Pursuit::Phase Pursuit::hand_over(const Accuracy& accuracy) {
  penalised_.emplace(setup_, standpoint(), merit_for_kinks(standpoint(), accuracy, kinked_));
  if (bundle_) bundle_multipliers_ = bundle_->multipliers();
  bundle_.reset();
  kinked_ = kinked_ || !merit().restoring;
  return Phase::penalised;
}

Pursuit::Phase Pursuit::end(Verdict verdict, const Accuracy& accuracy) {
  claim_ = claim_here(std::move(verdict), accuracy);
  return Phase::ended;
}

Claim Pursuit::claim_here(Verdict verdict, const Accuracy& accuracy) const {
  const double slack = std::max(stop_slack * accuracy.goal(merit(), at().y), lucky_errors * model().error());
  Claim claim{std::move(verdict), merit()(at().y), slack, approach_.evidence(), approach_.multipliers()};
  if (bundle_)
    std::tie(claim.evidence, claim.multipliers) = std::pair(bundle_->evidence(), bundle_->multipliers());
  if (penalised_)
    std::tie(claim.evidence, claim.multipliers) =
        std::pair(penalised_->method().evidence(), bundle_multipliers_);
  return claim;
}

Claim Pursuit::claim() const { return ended() || rise_ ? claim_ : claim_here({}, {}); }

void Pursuit::resume_at(Reading from, bool restoring, double weight_factor, double tolerance) {
  Merit next = merit();
  next.weights = linalg::times(weight_factor, next.weights);
  next.margins = model().merit().margins;
  next.restoring = restoring;
  stand_ins_ = stand_ins();
  bundle_.reset();
  penalised_.reset();
  rise_.reset();
  approach_.model().change_merit(std::move(next));
  approach_.restart(std::move(from), restart_radius);
  phase_ = kinked_ && !restoring ? hand_over(accuracy(tolerance)) : Phase::differentiate;
}

std::string Pursuit::activity(double tolerance) const {
  if (merit().restoring) return "seeking a point that meets the constraints";
  if (penalised_)
    return concat("the outputs are taken as one value, and ", penalised_->method().activity(tolerance));
  if (bundle_) return "following the kinks inside the outputs";
  return rise_ ? "coming back from a point nearby, as a check" : "following the slopes of the outputs";
}

void Pursuit::transfer(checkpoint::Archive& archive) {
  bool bundled = bundle_.has_value();
  bool handed_over = penalised_.has_value();
  archive.choice(phase_, Phase::ended);
  archive(first_size_, approach_, kinked_, leaps_, stand_ins_, claim_, anchor_, rise_, bundled, handed_over);
  checkpoint::Archive::require(
      bundled ? phase_ >= Phase::bundle : phase_ != Phase::bundle && phase_ != Phase::confirm,
      "a phase has no state");
  checkpoint::Archive::require(handed_over ? phase_ >= Phase::penalised : phase_ != Phase::penalised,
                               "a phase has no state");
  archive.list(bundle_multipliers_, setup_.shape.constraints());
  if (bundled && archive.reading()) bundle_.emplace(setup_, model());
  if (bundled) archive(*bundle_);
  if (!handed_over) return;
  if (archive.reading()) penalised_.emplace(setup_, standpoint(), model().merit());
  archive(*penalised_);
}

}  // namespace ldgbm::methods::composite

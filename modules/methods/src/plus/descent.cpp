#include "descent.hpp"

#include <cmath>

#include "edge.hpp"
#include "site.hpp"
#include "sweep.hpp"

namespace ldgbm::methods::plus {
namespace {

using linalg::along;
using linalg::norm;
using support::Random;

// Three values on a line cannot contradict a parabola.
constexpr std::size_t parabola_points = 3;

// f counts as concave if that explains this share of the fall expected.
constexpr double concave_share = 0.01;
// A null step is futile if it leaves this share of the expectation, which is still this many goals.
constexpr double futile_share = 0.99;
constexpr double futile_goals = 10;
// The cuts are those of a tie, all through x, if their locality is below this share of the fall expected.
constexpr double tie_share = 0.1;

// A sweep starts at twice the recent steps, and at least this many resolutions.
constexpr double sweep_over_span = 2;
constexpr double sweep_resolutions = 10;
// The last one, under noise, starts at this many, up to this distance.
constexpr double last_sweep_resolutions = 30;
constexpr double longest_last_sweep = 0.1;

// A timid model is lifted so often, each time aiming at twice the goal, by a factor within these limits.
constexpr int max_lifts = 6;
constexpr double least_lift = 4;
constexpr double most_lift = 100;
// But never to expect more than this share of what f changes by within reach, however noisy it is.
constexpr double most_expected = 0.1;
// The cuts are certain if they leave room for no more goals than these: well within the slack of a stop.
constexpr double certain_goals = stop_slack / 4;

// But not of a slope that they have not cancelled to this share, and that is this many times its error.
// However small beside f, it may lead on far beyond the reach.
constexpr double cancelled_share = 0.01;
constexpr double plain_over_error = 1e3;

// f that lands this far below the goal has hit a structural 0, as on a tie, and may well go on to be
// negative.
constexpr double exact_zero = 1e-4;

// One gradient may have been taken up a steep side, so the slope near x grows by at most this factor.
constexpr double slope_growth = 2;

}  // namespace

Descent::Descent(const Setup& setup, const Frame& frame, const Start& start)
    : frame_(frame),
      box_(frame.inner_box(setup.box)),
      line_points_(setup.line_points),
      x_(start.x),
      value_(start.value),
      horizon_(start.horizon),
      first_step_(start.first_step),
      model_(x_.size(), start.units),
      proposal_(Proposal::none(x_.size())),
      precision_(x_.size(), value_, setup.noise),
      gauge_(x_.size()),
      sweeps_(x_.size()),
      spell_(x_.size(), value_, start.patient),
      laps_(x_.size(), value_) {
  if (start.patient) gauge_.be_careful();
  phase_ = next_phase(Outcome::usual);
}

Generator<> Descent::iterate(const Goal& goal, Random& random) {
  Outcome outcome = Outcome::usual;
  switch (phase_) {
    case Phase::measure_noise:
      outcome = co_await measure_noise(random);
      break;
    case Phase::start_model:
      outcome = co_await start_model(goal, random);
      break;
    case Phase::find_room:
      outcome = co_await step_inside(goal, random);
      break;
    case Phase::step:
      outcome = co_await take_step(goal, random);
      break;
    case Phase::sweep:
      outcome = co_await try_sweep(goal);
      break;
    case Phase::last_sweep:
      co_await last_sweep();
      break;
    default:
      co_return;
  }
  phase_ = next_phase(outcome);
}

// Every transition between the phases of a descent.
Descent::Phase Descent::next_phase(Outcome outcome) const {
  const bool noisy = precision_.noisy();
  if (phase_ == Phase::last_sweep) return Phase::settled;
  if (outcome == Outcome::trapped) return Phase::trapped;
  if (spell_.hopeless(noisy)) return Phase::stuck;
  if (outcome == Outcome::cramped) return Phase::find_room;
  if (precision_.stale(value_)) return Phase::measure_noise;
  if (model_.empty()) return Phase::start_model;
  if (outcome == Outcome::certain || spell_.settled(noisy)) return noisy ? Phase::last_sweep : Phase::settled;
  if (laps_.creeping() && !noisy) return Phase::creeping;  // with noise, all progress is slow
  return sweeps_.due() ? Phase::sweep : Phase::step;
}

void Descent::go_on() {
  laps_.dismiss();
  phase_ = next_phase(Outcome::usual);
}

Generator<Descent::Outcome> Descent::measure_noise(Random& random) {
  const double noise = co_await precision_.measure(x_, value_, box_, random);
  precision_.set_noise(noise, value_);
  co_return Outcome::usual;
}

Generator<Descent::Outcome> Descent::start_model(const Goal& goal, Random& random) {
  const Site site{x_, value_};
  const Gauge::Reading reading = co_await gauge_.read(site, precision_, box_, random);
  const double slope = reading.complete ? norm(reading.gradient.slopes) : 0;
  if (first_step_) model_.reset_metric(slope > 0 ? *first_step_ * reach() / slope : 1);
  if (slope > 0) first_step_.reset();
  move_to(x_, value_, reading);
  const Outcome outcome = plan(goal);
  co_return reading.complete ? outcome : Outcome::cramped;
}

// No gradient can be taken on the edge of a failing region, so x steps inside, even though f may rise.
Generator<Descent::Outcome> Descent::step_inside(const Goal& goal, Random& random) {
  std::optional<Spot> spot = co_await find_room(x_, room_for_a_gradient(x_, precision_, box_), box_, random);
  if (!spot) co_return Outcome::trapped;
  move_to(std::move(spot->x), spot->value);
  co_return plan(goal);
}

LinePlan Descent::line_plan() const {
  return {.descent = proposal_.descent,
          .longest = pace_.leash() * frame_.doubling_step(x_, proposal_.direction),
          .gradient_cost = gauge_.cost(),
          .noise = precision_.noise(),
          .at_once = line_points_,
          .first = pace_.nearness()};
}

// The main iteration. Its four steps are those of docs/methods.md.
Generator<Descent::Outcome> Descent::take_step(const Goal& goal, Random& random) {
  // 1. Search the line.
  const Vector& d = proposal_.direction;
  const double expected = proposal_.descent;
  Line line(value_);
  if (norm(d) > 0) line = co_await search_line(x_, value_, d, box_, line_plan());
  const Sample best = line.best();
  const bool smooth =
      model_.smooth() && best.t > 0 && (line.smooth() || line.samples().size() <= parabola_points);

  // 2. Take a gradient just past its minimum, or inside the edge where it failed.
  Site site =
      choose_site(line, x_, proposal_, box_, {smooth, gauge_.cost() < cheap_gradient, pace_.nearness()});
  std::optional<Edge> edge;
  if (blocked(line, proposal_)) edge = co_await meet_edge(line, x_, d, precision_, box_, random);
  if (edge) site.move_to(edge->inside.x, edge->inside.value);
  if (!edge && proposal_.walled) keep_clear(site, model_.outward(), precision_, box_);
  const Gauge::Reading reading = co_await gauge_.read(site, precision_, box_, random);

  // 3. Learn.
  pace_.record_step(proposal_.concavity * proposal_.radius * proposal_.radius > concave_share * expected);
  const bool cut_short = best.t > 0 && !line.bracketed();
  pace_.record_line(cut_short);
  sweeps_.record_step(value_ - best.value, static_cast<double>(reading.evaluations), site.span);
  model_.stretch(pace_.stretch(best.t, gauge_.cost(), smooth));
  move_to(box_.along(x_, best.t, d), best.value, reading);
  if (edge && edge->normal) model_.add_wall(*edge->normal, edge->slack);

  // 4. Plan the next step.
  const Outcome outcome = plan(goal);
  const bool unmoved =
      best.t == 0 && proposal_.descent > std::max(futile_share * expected, futile_goals * least_fall(goal));
  pace_.record_outcome(unmoved && proposal_.concavity > 0 && !precision_.noisy());
  co_return reading.complete ? outcome : Outcome::cramped;
}

Generator<Descent::Outcome> Descent::try_sweep(const Goal& goal) {
  const double step =
      std::max(sweep_over_span * sweeps_.span(), sweep_resolutions * precision_.resolution(x_));
  const double worth = std::max(sweeps_.rate(gauge_.cost()), precision_.noise());
  Sweep sweep = co_await sweep_axes(x_, value_, box_, step, worth, precision_.noise());
  sweeps_.record_sweep(value_ - sweep.value, static_cast<double>(sweep.evaluations), gauge_.cost());
  move_to(std::move(sweep.x), sweep.value);
  co_return plan(goal);
}

// A search along each axis can still gain a few times the noise, which is far less than a model can foresee.
Generator<> Descent::last_sweep() {
  const double step = last_sweep_resolutions * precision_.resolution(x_);
  Sweep sweep = co_await sweep_axes(x_, value_, box_, std::min(step, longest_last_sweep), precision_.noise(),
                                    precision_.noise());
  move_to(std::move(sweep.x), sweep.value);
}

void Descent::move_to(Vector x, double value) {
  model_.move(along(x, -1, x_), value - value_);
  x_ = std::move(x);
  value_ = value;
}

void Descent::move_to(Vector x, double value, const Gauge::Reading& reading) {
  gauge_.record(reading);
  if (!reading.complete) return move_to(std::move(x), value);
  const Gradient& gradient = reading.gradient;
  precision_.learn(gradient, frame_.graininess(gradient.slopes));
  model_.learn(along(x, -1, x_), value - value_, x, value, gradient);
  x_ = std::move(x);
  value_ = value;
  const double slope = norm(frame_.scaled_slopes(gradient.slopes));
  if (slope > 0) slope_ = slope_ > 0 ? std::min(slope, slope_growth * slope_) : slope;
}

Descent::Outcome Descent::plan(const Goal& goal) {
  const double least = least_fall(goal);
  const bool moved = spell_.record_value(value_, least);
  laps_.record_value(value_, least);
  if (model_.empty()) {
    proposal_ = Proposal::none(x_.size());
    return Outcome::usual;
  }
  const double last_norm = proposal_.stationarity;
  if (const double length = norm(proposal_.direction); spell_.halfway(precision_.noisy()) && length > 0)
    model_.reset_metric(length * length / proposal_.descent);
  propose();
  if (proposal_.descent <= least && !gauge_.careful()) {  // one bad cut could fake a minimum
    gauge_.be_careful();
    model_.forget_cuts();
    return Outcome::usual;
  }
  const double foreseeable =
      std::min(precision_.least_modelled_change(), most_expected * precision_.slope() * reach());
  const bool certain = lift_to(std::max(least, foreseeable), std::max(certain_goals * least, foreseeable));

  const bool tie = proposal_.locality < tie_share * proposal_.descent;
  if (pace_.still_falling() || (tie && !moved && proposal_.stationarity < last_norm))
    spell_.record_progress();
  // f has all but vanished. The longer the spell, the more of the slack that may use.
  const double vanishing = std::min(stop_slack, static_cast<double>(spell_.length())) * least;
  const bool vanished =
      std::abs(value_) <= vanishing && std::abs(value_) > exact_zero * least && !precision_.noisy();
  return (certain || vanished) && !pace_.still_falling() ? Outcome::certain : Outcome::usual;
}

// A model that expects little may only be timid. So its step is lengthened until it expects the least fall
// that matters, and the next iterations put that to the test. Returns true if the cuts show any fall to be
// negligible.
bool Descent::lift_to(double least, double negligible) {
  if (proposal_.descent <= least) spell_.record_satisfied();
  // Until its null steps have shown f in every direction, a patient descent looks a whole scale ahead.
  const bool far_sighted = spell_.patient() && spell_.length() <= x_.size();
  const double distance =
      std::max({reach(), horizon_, far_sighted ? 1 / std::ranges::min(frame_.lengths()) : 1});
  for (int lifts = 0; lifts < max_lifts && proposal_.descent <= least; ++lifts) {
    const double slope = norm(proposal_.aggregate);
    const double room = proposal_.locality + slope * distance + proposal_.uncertainty * reach();
    const bool plain_slope =
        slope > cancelled_share * precision_.slope() && slope > plain_over_error * proposal_.uncertainty;
    if (room <= negligible && !plain_slope) return true;
    const double wanted = proposal_.descent > 0 ? 2 * least / proposal_.descent : least_lift;
    model_.lift(std::clamp(wanted, least_lift, most_lift));
    propose();
  }
  return false;
}

void Descent::transfer(checkpoint::Archive& archive) {
  archive.choice(phase_, Phase::trapped);
  archive(x_, value_, horizon_, first_step_, slope_, proposal_, precision_, gauge_, pace_, sweeps_, spell_,
          laps_, model_);
}

}  // namespace ldgbm::methods::plus

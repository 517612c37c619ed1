#include "descent.hpp"

#include <cmath>

#include "../hidden/hidden_constraint.hpp"
#include "coordinate_search.hpp"
#include "ldgbm/bundle/parameters.hpp"
#include "site.hpp"

namespace ldgbm::methods::bundle {
namespace {

using linalg::along;
using linalg::norm;
using support::Random;

// Three values on a line cannot contradict a parabola.
constexpr std::size_t parabola_points = 3;

}  // namespace

Descent::Descent(const Problem& problem, const Basis& basis, const Settings& start)
    : basis_(basis),
      box_(basis.inner_box(problem.box)),
      line_points_(problem.line_points),
      x_(start.x),
      value_(start.value),
      horizon_(start.horizon),
      short_steps_(start.short_steps),
      first_step_(start.first_step),
      smoothness_(start.presumed_smooth),
      model_(x_.size(), start.scale),
      direction_(Direction::none(x_.size())),
      precision_(x_.size(), value_, problem.noise, basis.coarsest_grid()),
      estimator_(x_.size()),
      schedule_(x_.size()),
      stall_(x_.size(), value_, start.extended),
      rate_(x_.size(), value_) {
  if (start.extended) estimator_.use_check_points();
  phase_ = next_phase(Event::usual);
}

Generator<> Descent::iterate(const Tolerance& tolerance, Random& random) {
  Event event = Event::usual;
  switch (phase_) {
    case Phase::noise:
      event = co_await measure_noise(random);
      break;
    case Phase::first_gradient:
      event = co_await start_model(tolerance, random);
      break;
    case Phase::interior:
      event = co_await step_inside(tolerance, random);
      break;
    case Phase::quasi_newton:
      event = co_await take_quasi_newton_step(tolerance, random);
      break;
    case Phase::step:
      event = co_await take_step(tolerance, random);
      break;
    case Phase::coordinate_search:
      event = co_await search_coordinates(tolerance);
      break;
    default:
      co_return;
  }
  phase_ = next_phase(event);
}

// Every transition between the phases of a descent.
Descent::Phase Descent::next_phase(Event event) const {
  const bool noisy = precision_.noisy();
  if (event == Event::trapped) return Phase::trapped;
  if (stall_.exhausted(noisy)) return Phase::stuck;
  if (event == Event::gradient_failed) return Phase::interior;
  if (precision_.stale(value_)) return Phase::noise;
  if (model_.empty()) return Phase::first_gradient;
  if (event == Event::certain || stall_.stationary(noisy)) return Phase::stationary;
  if (rate_.slow() && !noisy) return Phase::slow;  // with noise, all progress is slow
  if (smoothness_.holds() && !noisy) return Phase::quasi_newton;
  return schedule_.due() ? Phase::coordinate_search : Phase::step;
}

Tolerance Descent::adapted(const Tolerance& tolerance, double slope) const {
  const double largest = tuning::bundle_tolerance.largest_typical_f;
  return {
      tolerance.relative,
      std::min({tolerance.typical_f, tuning::bundle_tolerance.typical_distance * slope, largest}),
      std::min(tuning::bundle_tolerance.least_quanta * precision_.quantum(), tolerance.relative * largest)};
}

void Descent::go_on() {
  rate_.dismiss();
  phase_ = next_phase(Event::usual);
}

Generator<Descent::Event> Descent::measure_noise(Random& random) {
  const NoiseEstimate noise = co_await precision_.measure(x_, value_, box_, random);
  precision_.set_noise(noise, value_);
  co_return Event::usual;
}

Generator<Descent::Event> Descent::start_model(const Tolerance& tolerance, Random& random) {
  const Site site{x_, value_};
  const GradientEstimator::Estimate estimate = co_await estimator_.estimate(site, precision_, box_, random);
  const double slope = estimate.complete ? norm(estimate.tangent.gradient) : 0;
  if (first_step_) model_.reset_metric(slope > 0 ? *first_step_ * typical_x() / slope : 1);
  if (slope > 0) first_step_.reset();
  move_to(x_, value_, estimate);
  const Event event = update_direction(tolerance);
  co_return estimate.complete ? event : Event::gradient_failed;
}

// No gradient can be taken on the boundary of a hidden constraint, so x steps inside, even though f may rise.
Generator<Descent::Event> Descent::step_inside(const Tolerance& tolerance, Random& random) {
  std::optional<Point> inside =
      co_await find_interior(x_, gradient_clearance(x_, precision_, box_), box_, random);
  if (!inside) co_return Event::trapped;
  move_to(std::move(inside->x), inside->value);
  co_return update_direction(tolerance);
}

LineSettings Descent::line_settings() const {
  return {.predicted = direction_.predicted,
          .longest =
              (short_steps_ ? 1 : tuning::line_search.longest_step) * basis_.doubling_step(x_, direction_.d),
          .gradient_cost = estimator_.cost(),
          .noise = precision_.noise(),
          .at_once = line_points_,
          .first = control_.first_trial()};
}

// While f seems smooth, the model is its last gradient and the L-BFGS matrix, and a step is meant to be taken
// whole.
Generator<Descent::Event> Descent::take_quasi_newton_step(const Tolerance& tolerance, Random& random) {
  const Vector& d = direction_.d;
  const double predicted = direction_.predicted;
  Line line(value_);
  if (norm(d) > 0) line = co_await search_smooth_line(x_, value_, d, box_, line_settings());
  const LineSample best = line.best();
  if (best.t == 0 || line.failures_ahead() > 0) {
    smoothness_.give_up();
    if (best.t > 0) move_to(box_.along(x_, best.t, d), best.value);
    co_return best.t > 0 ? update_direction(tolerance) : Event::usual;
  }
  Site site = choose_site(line, x_, direction_, box_, {.smooth = true, .cheap = true, .first_trial = 1});
  const GradientEstimator::Estimate estimate = co_await estimator_.estimate(site, precision_, box_, random);

  if (estimate.complete)
    smoothness_.record(-predicted, line.parabola_at_best(-predicted).tilt,
                       linalg::dot(estimate.tangent.gradient, d));
  if (!estimate.complete || value_ - best.value <= least_reduction(tolerance)) smoothness_.give_up();
  control_.record_line(!line.bracketed() && best.t >= line_settings().longest);
  schedule_.record_step(value_ - best.value, static_cast<double>(estimate.evaluations), site.span);
  if (smoothness_.holds()) model_.forget_cuts();
  move_to(box_.along(x_, best.t, d), best.value, estimate);
  model_.follow_curvature();
  const Event event = update_direction(tolerance);
  co_return estimate.complete ? event : Event::gradient_failed;
}

// The main iteration. Its four steps are those of docs/methods.md.
Generator<Descent::Event> Descent::take_step(const Tolerance& tolerance, Random& random) {
  // 1. Search the line.
  const Vector& d = direction_.d;
  const double predicted = direction_.predicted;
  Line line(value_);
  if (norm(d) > 0) line = co_await search_line(x_, value_, d, box_, line_settings());
  const LineSample best = line.best();
  const bool smooth =
      model_.smooth() && best.t > 0 && (line.smooth() || line.samples().size() <= parabola_points);

  // 2. Take a gradient just past its minimum, or inside a hidden constraint that it has met.
  Site site = choose_site(line, x_, direction_, box_,
                          {smooth, estimator_.cost() < cheap_gradient, control_.first_trial()});
  std::optional<HiddenConstraint> hidden;
  if (blocked(line, direction_))
    hidden = co_await linearise_hidden_constraint(line, x_, d, precision_, box_, random);
  if (hidden) site.move_to(hidden->inside.x, hidden->inside.value);
  const GradientEstimator::Estimate estimate = co_await estimator_.estimate(site, precision_, box_, random);

  // 3. Learn.
  control_.record_step(direction_.concavity * direction_.radius * direction_.radius >
                       tuning::descent.concave_share * predicted);
  const bool cut_short = best.t > 0 && !line.bracketed();
  control_.record_line(cut_short);
  schedule_.record_step(value_ - best.value, static_cast<double>(estimate.evaluations), site.span);
  model_.stretch(control_.stretch(best.t, estimator_.cost(), smooth));
  move_to(box_.along(x_, best.t, d), best.value, estimate);
  if (hidden && hidden->normal) model_.add_hidden_constraint(*hidden->normal, hidden->slack);

  // 4. Find the next direction.
  const Event event = update_direction(tolerance);
  const bool unmoved = best.t == 0 && direction_.predicted >
                                          std::max(tuning::descent.futile_share * predicted,
                                                   tuning::descent.futile_ftols * least_reduction(tolerance));
  control_.record_null_step(unmoved && direction_.concavity > 0 && !precision_.noisy());
  co_return estimate.complete ? event : Event::gradient_failed;
}

Generator<Descent::Event> Descent::search_coordinates(const Tolerance& tolerance) {
  const double step = std::max(tuning::descent.search_over_span * schedule_.span(),
                               tuning::descent.search_resolutions * precision_.resolution(x_));
  const double worth = std::max(schedule_.rate(estimator_.cost()), precision_.noise());
  CoordinateSearch found = co_await coordinate_search(x_, value_, box_, step, worth, precision_.noise());
  schedule_.record_search(value_ - found.value, static_cast<double>(found.evaluations), estimator_.cost());
  move_to(std::move(found.x), found.value);
  co_return update_direction(tolerance);
}

void Descent::move_to(Vector x, double value) {
  model_.move(along(x, -1, x_), value - value_);
  x_ = std::move(x);
  value_ = value;
}

void Descent::move_to(Vector x, double value, const GradientEstimator::Estimate& estimate) {
  estimator_.record(estimate);
  if (!estimate.complete) return move_to(std::move(x), value);
  const Linearisation& tangent = estimate.tangent;
  precision_.learn(tangent, basis_.quantisation(tangent.gradient));
  model_.learn(along(x, -1, x_), value - value_, x, value, tangent);
  x_ = std::move(x);
  value_ = value;
  const double slope = norm(basis_.scaled_gradient(tangent.gradient));
  if (slope > 0) slope_ = slope;
}

Descent::Event Descent::update_direction(const Tolerance& tolerance) {
  const double least = least_reduction(tolerance);
  const bool moved = stall_.record_value(value_, least);
  rate_.record_value(value_, least, std::min(1.0, estimator_.cost() / static_cast<double>(x_.size())));
  if (model_.empty()) {
    direction_ = Direction::none(x_.size());
    return Event::usual;
  }
  const double last_norm = direction_.stationarity;
  if (const double length = norm(direction_.d);
      tuning::descent.metric_reset && stall_.halfway(precision_.noisy()) && length > 0)
    model_.reset_metric(length * length / direction_.predicted);
  find_direction();
  if (direction_.predicted <= least && !estimator_.checked()) {  // one bad cut could fake a minimum
    estimator_.use_check_points();
    model_.forget_cuts();
    return Event::usual;
  }
  const double foreseeable = std::min(precision_.least_modelled_change(),
                                      tuning::descent.most_predicted * precision_.slope() * typical_x());
  const bool certain =
      enlarge_to(std::max(least, foreseeable), std::max(tuning::descent.certain_ftols * least, foreseeable));

  const bool tie = direction_.locality < tuning::descent.tie_share * direction_.predicted;
  if (control_.still_falling() || (tie && !moved && direction_.stationarity < last_norm))
    stall_.record_progress();
  // f has all but vanished. The longer the stall, the more of the slack that may use. A start near 0 says
  // nothing.
  const double vanishing = std::min(stop_slack, static_cast<double>(stall_.length())) * least;
  const bool vanished = std::abs(value_) <= vanishing && !precision_.noisy() && stall_.iterations() > 1;
  return (certain || vanished) && !control_.still_falling() ? Event::certain : Event::usual;
}

// A model that predicts little may only have too short a step. So the metric is enlarged until it predicts
// the least reduction that matters, and the next iterations put that to the test. Returns true if the cuts
// show any reduction to be negligible.
bool Descent::enlarge_to(double least, double negligible) {
  if (direction_.predicted <= least) stall_.record_satisfied();
  // Until its null steps have shown f in every direction, an extended descent looks a whole scale ahead.
  const bool far_sighted = stall_.extended() && stall_.length() <= x_.size();
  const double distance =
      std::max({typical_x(), horizon_, far_sighted ? 1 / std::ranges::min(basis_.lengths()) : 1});
  for (int enlargements = 0;
       enlargements < tuning::descent.most_enlargements && direction_.predicted <= least; ++enlargements) {
    const double slope = norm(direction_.aggregate);
    const double room = direction_.locality + slope * distance + direction_.uncertainty * typical_x();
    const bool plain_slope = slope > tuning::descent.cancelled_share * precision_.slope() &&
                             slope > tuning::descent.plain_over_error * direction_.uncertainty;
    if (room <= negligible && !plain_slope) return true;
    const double wanted =
        direction_.predicted > 0 ? 2 * least / direction_.predicted : tuning::descent.least_enlargement;
    model_.enlarge(std::clamp(wanted, tuning::descent.least_enlargement, tuning::descent.most_enlargement));
    find_direction();
  }
  return false;
}

void Descent::describe(const Tolerance& tolerance, Report& report) const {
  report.phase = name_of(phase_, phase_names);
  report.value = value_;
  report.noise = precision_.noise();
  if (model_.empty()) return;
  report.step = norm(direction_.d);
  report.predicted = direction_.predicted;
  report.ftol = ftol(tolerance, value_);
}

void Descent::transfer(checkpoint::Archive& archive) {
  archive.choice(phase_, Phase::trapped);
  archive(x_, value_, horizon_, short_steps_, first_step_, slope_, smoothness_, direction_, precision_,
          estimator_, control_, schedule_, stall_, rate_, model_);
}

}  // namespace ldgbm::methods::bundle

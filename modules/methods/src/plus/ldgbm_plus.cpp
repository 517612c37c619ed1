// Our extension of LDGBM. docs/methods.md explains it, and has the words used here.
#include <cmath>

#include "gauge.hpp"
#include "model.hpp"
#include "pace.hpp"
#include "site.hpp"
#include "stop_rule.hpp"
#include "sweep.hpp"
#include "sweep_schedule.hpp"
#include "wall.hpp"

namespace ldgbm::methods {
namespace plus {
namespace {

using linalg::along;
using linalg::infinity;
using linalg::norm;
using support::Random;
using Advice = StopRule::Advice;

// As shares of the reach, max(1, |x|): the first step of a run, that of each later model, and the longest.
constexpr double opening_step = 0.15;
constexpr double restart_step = 0.003;
constexpr double longest_step = 10;

// So many failures in a row on a line are a region, not chance.
constexpr std::size_t failures_of_a_wall = 3;
// The step into it that the wall is sought from is at least this share of the proposal.
constexpr double least_wall_step = 0.01;

// f counts as concave if that explains this share of the fall expected.
constexpr double concave_share = 0.01;
// A null step is futile if it leaves this share of the expectation, which is still this many goals.
constexpr double futile_share = 0.99;
constexpr double futile_goals = 10;

// A sweep starts at twice the recent steps, and at least this many resolutions.
constexpr double sweep_over_span = 2;
constexpr double sweep_resolutions = 10;
// The last one starts at this many resolutions, within these limits.
constexpr double check_resolutions = 30;
constexpr double shortest_check = 1e-4;
constexpr double longest_check = 0.1;

// A timid model is lifted so often, each time aiming at twice the goal, by a factor within these limits.
constexpr int max_lifts = 6;
constexpr double least_lift = 4;
constexpr double most_lift = 100;

enum class Phase { measure_noise, start_model, step, sweep, probe_unit, check, finished };

class LdgbmPlus final : public Iterative {
 public:
  explicit LdgbmPlus(const Setup& setup)
      : seed_(setup.seed),
        line_points_(setup.line_points),
        box_(setup.box),
        x_(setup.x),
        value_(setup.value),
        model_(x_.size(), setup.lessons.units),
        proposal_{linalg::zeros(x_.size())},
        precision_(x_.size(), value_, setup.noise),
        gauge_(x_.size()),
        sweeps_(x_.size()),
        stop_(x_.size(), value_, setup.least_length) {
    box_.simplify();
    phase_ = next_phase();
  }

  Generator<> iterate(double tolerance) override {
    Random random(seed_, iteration_);
    switch (phase_) {
      case Phase::measure_noise:
        co_await measure_noise(random);
        break;
      case Phase::start_model:
        co_await start_model(tolerance, random);
        break;
      case Phase::step:
        co_await take_step(tolerance, random);
        break;
      case Phase::sweep:
        co_await try_sweep(tolerance);
        break;
      case Phase::probe_unit:
        co_await probe_unit(random);
        break;
      case Phase::check:
        co_await check(tolerance);
        break;
      case Phase::finished:
        stop_.reopen();
    }
    phase_ = next_phase();
    ++iteration_;
  }

  [[nodiscard]] std::optional<Verdict> verdict(double tolerance) const override {
    return stop_.verdict(tolerance, value_, proposal_, precision_);
  }

  [[nodiscard]] Evidence evidence() const override { return {proposal_.stationarity, proposal_.radius}; }

  [[nodiscard]] Lessons lessons() const override {
    Lessons lessons = precision_.lessons();
    lessons.units = model_.units();
    return lessons;
  }

  void transfer(checkpoint::Archive& archive) override {
    archive.choice(phase_, Phase::finished);
    archive.choice(advice_, Advice::give_up);
    archive(iteration_, x_, value_, first_step_, proposal_, precision_, gauge_, pace_, sweeps_, stop_,
            model_);
  }

 private:
  /// Every transition between phases.
  [[nodiscard]] Phase next_phase() const {
    if (stop_.finished()) return Phase::finished;
    if (precision_.stale(value_)) return Phase::measure_noise;
    if (advice_ == Advice::check) return Phase::check;
    if (stop_.unit_probe(x_, value_, precision_)) return Phase::probe_unit;
    if (model_.empty()) return Phase::start_model;
    return sweeps_.due() ? Phase::sweep : Phase::step;
  }

  [[nodiscard]] double reach() const { return std::max(1.0, norm(x_)); }
  [[nodiscard]] double goal(double tolerance) const { return stop_.goal(tolerance, value_, precision_); }

  Generator<> measure_noise(Random& random) {
    const double noise = co_await precision_.measure(x_, value_, box_, random);
    precision_.set_noise(noise, value_);
  }

  Generator<> start_model(double tolerance, Random& random) {
    const Site site{x_, value_};
    const Gauge::Reading reading = co_await gauge_.read(site, precision_, box_, random);
    const double slope = norm(reading.gradient.slopes);
    if (first_step_) model_.reset_metric(slope > 0 ? *first_step_ * reach() / slope : 1);
    if (slope > 0) first_step_.reset();
    move_to(x_, value_, &reading);
    plan(tolerance);
  }

  // The main iteration: search the line, take a gradient just past its minimum, learn, and plan the next
  // step.
  Generator<> take_step(double tolerance, Random& random) {
    const Vector& d = proposal_.direction;
    const double length = norm(d);
    const LinePlan line_plan{.descent = proposal_.descent,
                             .longest = length > 0 ? longest_step * reach() / length : 1,
                             .gradient_cost = gauge_.cost(),
                             .noise = precision_.noise(),
                             .at_once = line_points_,
                             .first = pace_.nearness()};
    Line line(value_);
    if (length > 0) line = co_await search_line(x_, value_, d, box_, line_plan);
    const Sample best = line.best();
    Vector next = box_.along(x_, best.t, d);
    const bool smooth = model_.smooth() && best.t > 0 && (line.smooth() || line.samples().size() <= 3);

    std::optional<Vector> wall;
    if (line.failures_ahead() >= failures_of_a_wall) {
      const double gap =
          std::max(line.after_best().t - best.t, least_wall_step * std::min(1.0, line_plan.longest));
      const Vector failed_step = linalg::times(gap, d);
      wall = co_await find_wall(next, failed_step, box_);
    }
    const Site site =
        choose_site(line, x_, proposal_, box_, {smooth, gauge_.cost() < cheap_gradient, pace_.nearness()});
    const Gauge::Reading reading = co_await gauge_.read(site, precision_, box_, random);

    const bool concave =
        proposal_.concavity * proposal_.radius * proposal_.radius > concave_share * proposal_.descent;
    if (concave) stop_.record_concavity();
    pace_.record_step(concave);
    sweeps_.record_step(value_ - best.value, static_cast<double>(reading.evaluations), site.span);
    model_.stretch(pace_.stretch(best.t, gauge_.cost(), smooth));
    move_to(std::move(next), best.value, &reading);
    if (wall) model_.add_wall(*wall);
    plan(tolerance);
    const bool unmoved = best.t == 0 && proposal_.descent > std::max(futile_share * line_plan.descent,
                                                                     futile_goals * goal(tolerance));
    pace_.record_outcome(unmoved && proposal_.concavity > 0 && !precision_.noisy());
  }

  Generator<> try_sweep(double tolerance) {
    const double step =
        std::max(sweep_over_span * sweeps_.span(), sweep_resolutions * precision_.resolution(x_));
    const double worth = std::max(sweeps_.rate(gauge_.cost()), precision_.noise());
    Sweep sweep = co_await sweep_axes(x_, value_, box_, step, worth, precision_.noise());
    sweeps_.record_sweep(value_ - sweep.value, static_cast<double>(sweep.evaluations), gauge_.cost());
    move_to(std::move(sweep.x), sweep.value);
    plan(tolerance);
  }

  // The last word before a stop goes to a search that shares nothing with the model.
  Generator<> check(double tolerance) {
    const double step =
        std::min(longest_check, std::max(shortest_check, check_resolutions * precision_.resolution(x_)));
    Sweep sweep = co_await sweep_axes(x_, value_, box_, step,
                                      precision_.noisy() ? precision_.noise() : infinity, precision_.noise());
    advice_ = Advice::go_on;
    if (value_ - sweep.value <= goal(tolerance)) co_return stop_.finish(tolerance, true);
    move_to(std::move(sweep.x), sweep.value);
    stop_.record_value(value_, 0);
    restart();
  }

  Generator<> probe_unit(Random& random) {
    const double distance = stop_.unit_probe(x_, value_, precision_).value_or(0);
    Vector y = random_direction(x_.size(), random);
    for (std::size_t j = 0; j < y.size(); ++j) y(j) = box_.beside(j, x_(j), distance * y(j));
    const double value = co_yield y;
    stop_.record_unit_probe(value - value_);
  }

  void move_to(Vector x, double value, const Gauge::Reading* reading = nullptr) {
    const Vector step = along(x, -1, x_);
    const double rise = value - value_;
    x_ = std::move(x);
    value_ = value;
    if (reading != nullptr) gauge_.record(*reading);
    if (reading == nullptr || !reading->complete) return model_.move(step, rise);
    precision_.learn(reading->gradient);
    model_.learn(step, rise, x_, value_, reading->gradient);
    stop_.record_gradient(x_, norm(step), norm(reading->gradient.slopes));
  }

  void restart() {
    model_.forget_cuts();
    precision_.doubt_noise();
    first_step_ = restart_step;
  }

  void propose() { proposal_ = model_.propose(x_, box_, precision_.noise()); }

  void plan(double tolerance) {
    const double least = goal(tolerance);
    stop_.record_value(value_, least);
    bool certain = false;
    if (model_.empty()) {
      proposal_ = {linalg::zeros(x_.size())};
    } else {
      if (const double length = norm(proposal_.direction); stop_.halfway(precision_) && length > 0)
        model_.reset_metric(length * length / proposal_.descent);
      propose();
      if (proposal_.descent <= least && !gauge_.careful()) {  // one bad cut could fake a minimum
        gauge_.be_careful();
        return model_.forget_cuts();
      }
      certain = lift_to(std::max(least, precision_.least_modelled_change()));
    }
    advice_ = stop_.advise(proposal_, certain, precision_);
    if (advice_ == Advice::give_up) stop_.finish(tolerance, false);
    if (advice_ != Advice::restart) return;
    stop_.record_restart();
    restart();
  }

  /// A model that expects little may only be timid. So its step is lengthened until it expects the goal, and
  /// the next iterations put that to the test. Returns true if no step within reach would.
  bool lift_to(double goal) {
    if (proposal_.descent <= goal) stop_.record_satisfied();
    for (int lifts = 0; lifts < max_lifts && proposal_.descent <= goal; ++lifts) {
      if (proposal_.locality + proposal_.stationarity * reach() <= goal) return true;
      model_.lift(proposal_.descent > 0 ? std::clamp(2 * goal / proposal_.descent, least_lift, most_lift)
                                        : least_lift);
      propose();
    }
    return false;
  }

  std::uint64_t seed_;
  std::size_t line_points_;
  Box box_;

  Phase phase_ = Phase::measure_noise;
  Advice advice_ = Advice::go_on;
  std::uint64_t iteration_ = 0;
  Vector x_;
  double value_;
  std::optional<double> first_step_ = opening_step;  // of the next new model; none to keep the metric
  Model model_;
  Proposal proposal_;
  Precision precision_;
  Gauge gauge_;
  Pace pace_;
  SweepSchedule sweeps_;
  StopRule stop_;
};

}  // namespace
}  // namespace plus

std::unique_ptr<Iterative> make_ldgbm_plus(const Setup& setup) {
  return std::make_unique<plus::LdgbmPlus>(setup);
}

}  // namespace ldgbm::methods

// Our extension of LDGBM. docs/methods.md explains it, and says what each part is worth.
#include <cmath>

#include "gauge.hpp"
#include "line_search.hpp"
#include "pace.hpp"
#include "stop_rule.hpp"
#include "sweep.hpp"
#include "wall.hpp"

namespace ldgbm::methods {
namespace plus {
namespace {

using linalg::along;
using linalg::infinity;
using linalg::norm;
using support::Random;

// As shares of max(1, |x|).
constexpr double opening_step = 0.15;
constexpr double restart_step = 0.003;
constexpr double longest_step = 10;

class LdgbmPlus final : public Iterative {
 public:
  explicit LdgbmPlus(Setup setup)
      : seed_(setup.seed),
        line_points_(setup.line_points),
        box_(std::move(setup.box)),
        x_(std::move(setup.x)),
        value_(setup.value),
        model_(x_.size()),
        proposal_{linalg::zeros(x_.size())},
        gauge_(x_.size(), value_, setup.noise),
        stop_(x_.size(), value_, setup.least_length) {
    box_.simplify();
  }

  Generator<> iterate(double tolerance) override {
    Random random(seed_, iteration_);
    if (stop_.finished()) {
      stop_.reopen();
    } else if (gauge_.needs_noise(value_)) {
      const double noise = co_await gauge_.measure(x_, value_, box_, random);
      gauge_.set_noise(noise, value_);
    } else if (checking_) {
      co_await check(tolerance);
    } else if (const auto distance = stop_.unit_probe(x_, value_, gauge_)) {
      co_await probe_unit(*distance, random);
    } else if (model_.empty()) {
      co_await start_model(tolerance, random);
    } else if (pace_.sweep_due(static_cast<double>(x_.size()))) {
      co_await try_sweep(tolerance);
    } else {
      co_await take_step(tolerance, random);
    }
    ++iteration_;
  }

  [[nodiscard]] std::optional<Verdict> verdict(double tolerance) const override {
    return stop_.verdict(tolerance, value_, proposal_, gauge_);
  }

  [[nodiscard]] Evidence evidence() const override { return {proposal_.stationarity, proposal_.radius}; }

  void transfer(checkpoint::Archive& archive) override {
    archive(iteration_, x_, value_, first_step_, checking_, proposal_, gauge_, pace_, stop_, model_);
  }

 private:
  [[nodiscard]] double reach() const { return std::max(1.0, norm(x_)); }
  [[nodiscard]] double goal(double tolerance) const { return stop_.goal(tolerance, value_, gauge_); }

  Generator<> start_model(double tolerance, Random& random) {
    Gauge::Site site{x_, value_};
    const Gauge::Reading reading = co_await gauge_.read(std::move(site), box_, random);
    const double slope = norm(reading.gradient.slopes);
    if (first_step_ > 0)
      model_.reset_metric(slope > 0 ? std::exchange(first_step_, 0.0) * reach() / slope : 1);
    move_to(x_, value_, &reading);
    plan(tolerance);
  }

  // The main iteration: search the line, take a gradient just past its minimum, and plan the next step.
  Generator<> take_step(double tolerance, Random& random) {
    const Vector& d = proposal_.direction;
    const double length = norm(d);
    const LinePlan line_plan{.descent = proposal_.descent,
                             .longest = length > 0 ? longest_step * reach() / length : 1,
                             .gradient_cost = gauge_.cost(),
                             .noise = 2 * gauge_.noise(),
                             .at_once = line_points_,
                             .first = pace_.nearness()};
    Line line(value_);
    if (length > 0) line = co_await search_line(x_, value_, d, box_, line_plan);
    const Sample best = line.best();
    Vector next = box_.along(x_, best.t, d);
    const bool smooth = model_.smooth() && best.t > 0 && (line.smooth() || line.samples().size() <= 3);

    std::optional<Vector> wall;
    if (line.failures_ahead() >= 3) {
      const double gap = std::max(line.after_best().t - best.t, 0.01 * std::min(1.0, line_plan.longest));
      const Vector failed_step = linalg::times(gap, d);
      wall = co_await find_wall(next, failed_step, box_);
    }
    Gauge::Site site = gradient_site(line, smooth, length);
    const double span = site.span;
    const Gauge::Reading reading = co_await gauge_.read(std::move(site), box_, random);

    const bool concave = proposal_.concavity * proposal_.radius * proposal_.radius > 0.01 * proposal_.descent;
    if (concave) stop_.record_concavity();
    pace_.record_step(value_ - best.value, static_cast<double>(reading.evaluations), span, concave);
    model_.stretch(pace_.stretch(best.t, gauge_.cost(), smooth, gauge_.noisy()));
    move_to(std::move(next), best.value, &reading);
    if (wall) model_.add_wall(*wall);
    plan(tolerance);
    const bool unmoved =
        best.t == 0 && proposal_.descent > std::max(0.99 * line_plan.descent, 10 * goal(tolerance));
    pace_.record_outcome(unmoved && proposal_.concavity > 0 && !gauge_.noisy());
  }

  /// Just past the minimum lies the piece of f that stopped the descent, which the model lacks. Too near x it
  /// would add little, though, and far up a steep side it would say nothing about x. Where a gradient is
  /// cheap, only a point whose value is in hand will do.
  [[nodiscard]] Gauge::Site gradient_site(const Line& line, bool smooth, double length) const {
    const Sample best = line.best();
    const bool cheap = gauge_.cost() < cheap_gradient;
    const double nearest = pace_.nearness() * (gauge_.noisy() ? 0.14 : 0.1);
    const double wanted = smooth ? best.t : std::max((cheap ? 0.7 : 1.05) * best.t, nearest);
    Sample sample = line.first_from(wanted);
    const bool steep = sample.value - value_ > 1e3 * sample.t * proposal_.descent;
    if (steep)
      sample =
          best.t > 0 || !line.bracketed() || line.after_best().value == infinity ? best : line.after_best();
    const double t = cheap ? sample.t : std::min(sample.t, 2 * wanted);
    return {.y = box_.along(x_, t, proposal_.direction),
            .value = t == sample.t ? std::optional(sample.value) : std::nullopt,
            .span = t * linalg::max_abs(proposal_.direction),
            .length = t * length,
            .expected = t * proposal_.descent};
  }

  Generator<> try_sweep(double tolerance) {
    const double step = std::max(2 * pace_.span(), 10 * gauge_.resolution(x_));
    Sweep sweep = co_await sweep_axes(x_, value_, box_, step,
                                      std::max(pace_.rate(gauge_.cost()), gauge_.noise()), gauge_.noise());
    pace_.record_sweep(value_ - sweep.value, static_cast<double>(sweep.evaluations), gauge_.cost());
    move_to(std::move(sweep.x), sweep.value);
    plan(tolerance);
  }

  // The last word before a stop goes to a search that shares nothing with the model.
  Generator<> check(double tolerance) {
    const double step = std::min(0.1, std::max(1e-4, 30 * gauge_.resolution(x_)));
    Sweep sweep = co_await sweep_axes(x_, value_, box_, step, gauge_.noisy() ? gauge_.noise() : infinity,
                                      gauge_.noise());
    checking_ = false;
    if (value_ - sweep.value <= goal(tolerance)) co_return stop_.finish(tolerance, true);
    move_to(std::move(sweep.x), sweep.value);
    stop_.record_value(value_, 0);
    restart();
  }

  Generator<> probe_unit(double distance, Random& random) {
    Vector y = random_direction(x_.size(), random);
    for (std::size_t j = 0; j < y.size(); ++j) y(j) = box_.beside(j, x_(j), distance * y(j));
    const double value = co_yield y;
    stop_.record_unit_probe(value - value_);
  }

  void move_to(Vector x, double value, const Gauge::Reading* reading = nullptr) {
    const Vector step = along(x, -1, x_);
    const double rise = value - std::exchange(value_, value);
    x_ = std::move(x);
    if (reading != nullptr) gauge_.absorb(*reading);
    if (reading == nullptr || !reading->complete) return model_.move(step, rise);
    model_.learn(step, rise, x_, value_, reading->gradient);
    stop_.record_gradient(x_, norm(step), norm(reading->gradient.slopes));
  }

  void restart() {
    model_.forget_cuts();
    gauge_.doubt_noise();
    first_step_ = restart_step;
  }

  void propose() { proposal_ = model_.propose(x_, box_, gauge_.noise()); }

  void plan(double tolerance) {
    const double least = goal(tolerance);
    stop_.record_value(value_, least);
    bool certain = false;
    if (model_.empty()) {
      proposal_ = {linalg::zeros(x_.size())};
    } else {
      if (const double length = norm(proposal_.direction); stop_.halfway(gauge_) && length > 0)
        model_.reset_metric(length * length / proposal_.descent);
      propose();
      if (proposal_.descent <= least && !gauge_.careful()) {  // one bad cut could fake a minimum
        gauge_.be_careful();
        return model_.forget_cuts();
      }
      certain = lift_to(std::max(least, gauge_.least_modelled_change()));
    }
    const StopRule::Advice advice = stop_.advise(proposal_, certain, gauge_);
    checking_ = advice == StopRule::Advice::check;
    if (advice == StopRule::Advice::give_up) stop_.finish(tolerance, false);
    if (advice != StopRule::Advice::restart) return;
    stop_.record_restart();
    restart();
  }

  /// A model that expects little may only be timid. So its step is lengthened until it expects the goal, and
  /// the next iterations put that to the test. Returns true if no step within reach would.
  bool lift_to(double goal) {
    if (proposal_.descent <= goal) stop_.record_satisfied();
    for (int lifts = 0; lifts < 6 && proposal_.descent <= goal; ++lifts) {
      if (proposal_.locality + proposal_.stationarity * reach() <= goal) return true;
      model_.lift(proposal_.descent > 0 ? std::clamp(2 * goal / proposal_.descent, 4.0, 100.0) : 4);
      propose();
    }
    return false;
  }

  std::uint64_t seed_;
  std::size_t line_points_;
  Box box_;

  std::uint64_t iteration_ = 0;
  Vector x_;
  double value_;
  double first_step_ = opening_step;  // of the next new model, as a share of the reach; 0 to keep the metric
  bool checking_ = false;
  Model model_;
  Proposal proposal_;
  Gauge gauge_;
  Pace pace_;
  StopRule stop_;
};

}  // namespace
}  // namespace plus

std::unique_ptr<Iterative> make_ldgbm_plus(Setup setup) {
  return std::make_unique<plus::LdgbmPlus>(std::move(setup));
}

}  // namespace ldgbm::methods

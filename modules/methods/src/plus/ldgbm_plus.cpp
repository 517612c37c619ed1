// Our extension of LDGBM: descents, each in a frame learnt by the check of the one before.
// docs/methods.md explains it, and has the words used here.
#include <cmath>
#include <numeric>

#include "../plateau/shore.hpp"
#include "judge.hpp"
#include "ldgbm/coroutine/driver.hpp"
#include "ldgbm/methods/units.hpp"
#include "ldgbm/support/text.hpp"
#include "lookout.hpp"

namespace ldgbm::methods {
namespace plus {
namespace {

using support::concat;
using support::Random;
using support::rounded;

// The first step of a run and of a later descent, as shares of the reach.
constexpr double opening_step = 0.15;
constexpr double later_step = 0.3;

// An excursion must undo its rise along the stable axes before a saddle shows. That takes a few iterations.
constexpr std::uint64_t excursion_iterations = 6;

// A fall is not ruled out further than this many axes away: rounding would decide the answer.
constexpr double furthest_certificate = 1e9;

// The best of many noisy values is a lucky one, so a value on level ground may be this far from it.
constexpr double blur_over_least_fall = 3;

enum class Phase { find_offsets, descend, check, excursion, land, finished };

class LdgbmPlus final : public Iterative {
 public:
  explicit LdgbmPlus(Setup setup)
      : setup_(std::move(setup)),
        best_{setup_.x, setup_.value},
        frame_(linalg::zeros(size()), linalg::filled(size(), 1)),
        horizon_(linalg::filled(size(), 1)),
        lookout_(best_),
        judge_(best_.value) {
    setup_.box.simplify();
  }

  Generator<> iterate(double tolerance) override {
    Random random(setup_.seed, iteration_);
    Lookout lookout = lookout_;  // a copy, since the state must not change before the last yield
    co_await lookout.watch(advance({tolerance, gentlest_}, random));
    if (lookout.stand_ins().known() && !lookout_.stand_ins().known()) start_over();
    lookout_ = std::move(lookout);
    ++iteration_;
  }

  [[nodiscard]] std::optional<Verdict> verdict(double tolerance) const override {
    return phase_ == Phase::finished && tolerance >= finished_at_ ? std::optional(verdict_) : std::nullopt;
  }

  Generator<std::optional<Challenge>> look_around() override {
    if (!least_fall_) co_return std::nullopt;
    const double size_of_f = std::min(std::abs(best_.value), setup_.value - best_.value);
    const double blur = std::max(plateau::blur_share * size_of_f, blur_over_least_fall * *least_fall_);
    plateau::Rest rest{{best_.x, {best_.value}},
                       {blur},
                       frame_.scale(),
                       frame_.reach(best_.x),
                       std::vector<std::size_t>(size())};
    std::iota(rest.suspects.begin(), rest.suspects.end(), 0);
    Lookout lookout = lookout_;
    std::optional<Start> start;
    co_await lookout.watch(coroutine::keep(plateau::find_shore(rest, setup_), start));

    const double bar = lookout_.lowest().value - stop_slack * *least_fall_;
    lookout_ = std::move(lookout);
    if (const Spot& seen = lookout_.lowest(); seen.value < bar) start = {seen.x, seen.value, {}};
    co_return start ? std::optional(Challenge{*start, bar}) : std::nullopt;
  }

  [[nodiscard]] Evidence evidence() const override {
    if (phase_ != Phase::descend && phase_ != Phase::check) return evidence_;
    const Proposal& proposal = descent_->proposal();
    if (proposal.stationarity == linalg::infinity) return evidence_;
    return frame_.in_outer_terms(proposal.aggregate, proposal.uncertainty, proposal.radius);
  }

  [[nodiscard]] Spot lowest() const override {
    if (!descent_ || !(descent_->value() < best_.value)) return best_;
    return {frame_.point(descent_->x(), setup_.box), descent_->value()};
  }

  [[nodiscard]] std::string activity(double tolerance) const override {
    if (phase_ == Phase::find_offsets || descent_->model().empty()) return "taking the measure of f";
    if (phase_ != Phase::descend) return "searching all around the best point, as a check";
    const Spell& spell = descent_->spell();
    const std::string goal = rounded(descent_->least_fall({tolerance, gentlest_}), 2);
    const std::uint64_t window = spell.window(descent_->precision().noisy());
    if (spell.length() == 0)
      return concat("f is still falling by more than the ", goal, " that the tolerance allows");
    if (spell.idle() >= window)
      return concat("the gradients promise a fall of more than ", goal, ", which is being sought");
    return concat(spell.idle(), " of the ", window, " iterations that a stop needs have gained less than ",
                  goal);
  }

  [[nodiscard]] std::uint64_t stand_ins() const override { return lookout_.stand_ins().count(); }

  [[nodiscard]] Lessons lessons() const override {
    return descent_ && !judge_.has_ruled() ? Lessons{descent_->model().units()} : Lessons{};
  }

  void transfer(checkpoint::Archive& archive) override {
    archive.choice(phase_, Phase::finished);
    archive(iteration_, best_.x, best_.value, frame_, horizon_, gentlest_, lookout_, judge_);
    archive(finished_at_, least_fall_, verdict_.converged, verdict_.reason, evidence_.stationarity,
            evidence_.radius);
    if (phase_ == Phase::find_offsets) return;
    if (archive.reading()) descent_.emplace(setup_, frame_, Descent::Start{best_.x});
    archive(*descent_);
  }

 private:
  [[nodiscard]] std::size_t size() const { return setup_.x.size(); }

  /// One iteration of the phase, and every transition between phases.
  Generator<> advance(Goal goal, Random& random) {
    switch (phase_) {
      case Phase::find_offsets:
        co_await begin();
        phase_ = Phase::descend;
        break;
      case Phase::descend:
        co_await frame_.carry(descent_->iterate(goal, random), setup_.box);
        phase_ = descent_->ended() ? Phase::check : Phase::descend;
        break;
      case Phase::check:
        phase_ = co_await check(goal, random);
        break;
      case Phase::excursion:
        co_await frame_.carry(descent_->iterate(goal, random), setup_.box);
        if (descent_->value() < best_.value - descent_->least_fall(goal))
          phase_ = descent_->ended() ? Phase::check : Phase::descend;
        else if (descent_->ended() || descent_->spell().iterations() >= excursion_iterations)
          phase_ = Phase::land;
        break;
      case Phase::land:
        co_await land_on_bounds();
        phase_ = Phase::finished;
        break;
      case Phase::finished:  // and the tolerance has been tightened
        judge_.reopen();
        descend_from_origin(later_step, false);
        phase_ = Phase::descend;
    }
  }

  Generator<> begin() {
    Offsets offsets = co_await find_offsets(setup_);
    frame_ = Frame(offsets.origin, std::move(offsets.scale));
    descent_.emplace(setup_, frame_,
                     Descent::Start{.x = frame_.scaled_step(offsets.origin, best_.x),
                                    .value = best_.value,
                                    .first_step = opening_step,
                                    .units = setup_.lessons.units});
  }

  Generator<Phase> check(const Goal& goal, Random& random) {
    // A value that is only a little lower than the descent's may be a lucky one.
    const bool stumbled = lookout_.lowest().value < lowest().value - stop_slack * descent_->least_fall(goal);
    const Spot best = stumbled ? lookout_.lowest() : lowest();
    const bool thorough = judge_.wants_thorough_check(*descent_, goal);
    Check found = co_await check_end(*descent_, frame_, best, goal, setup_, thorough, random);
    Judge judge = judge_;
    const Findings facts = findings(found, best, goal);
    const Ruling ruling = judge.rule(facts);
    if (ruling.next == Ruling::Next::go_on) {
      descent_->go_on();
      co_return Phase::descend;
    }
    std::optional<Spot> away;
    const bool explore = ruling.verdict.converged && !ruling.at_floor;
    if (explore && found.unexplored.size() > 1) away = co_await step_away(found, random);

    evidence_ = evidence();
    judge_ = judge;
    frame_ = std::move(found.frame);
    horizon_ = std::move(found.horizon);
    gentlest_ = found.terrain.gentlest;
    best_ = {frame_.origin(), found.value};
    descend_from_origin(later_step, ruling.next == Ruling::Next::descend_patiently);
    if (ruling.next != Ruling::Next::stop) co_return Phase::descend;
    verdict_ = ruling.verdict;
    least_fall_ = ruling.at_floor ? std::nullopt : std::optional(facts.least());
    finished_at_ = goal.tolerance;
    if (!away) co_return Phase::land;
    descent_.emplace(setup_, frame_, Descent::Start{away->x, away->value});
    co_return Phase::excursion;
  }

  [[nodiscard]] Findings findings(const Check& check, const Spot& best, const Goal& goal) const {
    const Descent& descent = *descent_;
    const Precision& precision = descent.precision();
    Findings found{.variables = size(),
                   .value = check.value,
                   .accuracy = descent.accuracy({goal.tolerance, check.terrain.gentlest}, check.value),
                   .terrain = check.terrain,
                   .end = descent.phase(),
                   .overlooked = descent.value() - check.value,
                   .check_gain = best.value - check.value,
                   .expected = descent.proposal().descent,
                   .worked_to = descent.least_fall(goal),
                   .moves = descent.spell().moves(),
                   .walled = descent.proposal().walled,
                   .patient = descent.spell().patient(),
                   .concave = descent.concave(),
                   .sloped = descent.slope() > 0,
                   .noise = precision.noise(),
                   .noisy = precision.noisy(),
                   .least_change = precision.least_change(),
                   .least_modelled_change = precision.least_modelled_change()};
    Vector scale = frame_.lengths();  // a whole scale along each axis, or the reach of the first descent
    for (double& entry : scale)
      entry = judge_.has_ruled() ? std::min(1 / entry, furthest_certificate) : descent.reach();
    const std::vector<Plane> planes = descent.planes();
    found.fall_within_scale = greatest_fall(planes, scale, stop_slack * found.least());
    if (check.terrain.surrounded)
      found.fall_within_frame = greatest_fall(planes, horizon_, stop_slack * found.least());
    return found;
  }

  /// The start of an excursion: one axis away, in the directions that no gradient has shown. From there a
  /// descent slides off a saddle, on which every search from the point itself would stay.
  Generator<std::optional<Spot>> step_away(const Check& check, Random& random) const {
    const Box box = check.frame.inner_box(setup_.box);
    const Vector way = random_direction(check.unexplored.size(), random);
    Vector y = linalg::zeros(size());
    for (std::size_t k = 0; k < way.size(); ++k)
      y(check.unexplored[k]) = box.beside(check.unexplored[k], 0, way(k));
    const Vector x = check.frame.point(y, setup_.box);
    const double value = co_yield x;
    if (value == linalg::infinity) co_return std::nullopt;
    co_return Spot{y, value};
  }

  /// The lowest point may be a step of a staircase, just off the bounds that the descent has reached.
  Generator<> land_on_bounds() const {
    Vector x = lookout_.lowest().x;
    for (std::size_t j = 0; j < setup_.box.lower.size(); ++j)
      if (setup_.box.room(j, best_.x(j)) == 0) x(j) = best_.x(j);
    if (x != lookout_.lowest().x && x != best_.x) {
      [[maybe_unused]] const double value = co_yield x;
    }
  }

  void descend_from_origin(double first_step, bool patient) {
    descent_.emplace(
        setup_, frame_,
        Descent::Start{linalg::zeros(size()), best_.value, first_step, patient, linalg::max_abs(horizon_)});
  }

  /// All that was learnt while the stand-in passed for a value is suspect.
  void start_over() {
    best_ = lowest();
    frame_ = frame_.moved(best_.x, {});
    horizon_.fill(1);
    gentlest_ = linalg::infinity;
    descend_from_origin(opening_step, false);
    phase_ = Phase::descend;
  }

  Setup setup_;

  Phase phase_ = Phase::find_offsets;
  std::uint64_t iteration_ = 0;
  Spot best_;  // as the descent began
  Frame frame_;
  Vector horizon_;                      // see Check
  double gentlest_ = linalg::infinity;  // see Goal
  std::optional<Descent> descent_;      // from the second phase on
  Lookout lookout_;
  Judge judge_;
  Evidence evidence_;  // at the last check
  Verdict verdict_;
  double finished_at_ = 0;            // the tolerance of that verdict
  std::optional<double> least_fall_;  // that mattered then; nothing if f had fallen to 0
};

}  // namespace
}  // namespace plus

std::unique_ptr<Iterative> make_ldgbm_plus(const Setup& setup) {
  return std::make_unique<plus::LdgbmPlus>(setup);
}

}  // namespace ldgbm::methods

// Our extension of LDGBM: descents, each in a frame learnt by the check of the one before.
// docs/methods.md explains it, and has the words used here.
#include <cmath>
#include <numeric>

#include "check/termination.hpp"
#include "ldgbm/bundle/parameters.hpp"
#include "ldgbm/core/plateau.hpp"
#include "ldgbm/core/scaling.hpp"
#include "ldgbm/coroutine/driver.hpp"
#include "ldgbm/support/text.hpp"
#include "lookout.hpp"

namespace ldgbm::methods {
namespace bundle {
namespace {

using support::concat;
using support::Random;
using support::rounded;

enum class Phase { find_offsets, descend, check, perturbed_restart, snap, finished };

class LdgbmPlus final : public Iterative {
 public:
  explicit LdgbmPlus(Problem problem)
      : problem_(std::move(problem)),
        best_{problem_.x, problem_.value},
        basis_(linalg::zeros(size()), linalg::filled(size(), 1)),
        horizon_(linalg::filled(size(), 1)),
        lookout_(best_),
        termination_(best_.value) {
    problem_.box.simplify();
  }

  Generator<> iterate(double tolerance) override {
    Random random(problem_.seed, iteration_);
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
    if (!least_reduction_) co_return std::nullopt;
    const double size_of_f = std::min(std::abs(best_.value), problem_.value - best_.value);
    const double noise_level = std::max(plateau::blur_share * size_of_f,
                                        tuning::bundle_solver.blur_over_least_fall * *least_reduction_);
    plateau::Rest rest{{best_.x, {best_.value}},
                       {noise_level},
                       basis_.scale(),
                       basis_.typical_x(best_.x),
                       std::vector<std::size_t>(size())};
    std::iota(rest.suspects.begin(), rest.suspects.end(), 0);
    Lookout lookout = lookout_;
    std::optional<Start> start;
    co_await lookout.watch(coroutine::keep(plateau::find_plateau_edge(rest, problem_), start));

    const double bar = lookout_.lowest().value - stop_slack * *least_reduction_;
    lookout_ = std::move(lookout);
    if (const Point& seen = lookout_.lowest(); seen.value < bar) start = {seen.x, seen.value, {}};
    co_return start ? std::optional(Challenge{*start, bar}) : std::nullopt;
  }

  [[nodiscard]] Evidence evidence() const override {
    if (phase_ != Phase::descend && phase_ != Phase::check) return evidence_;
    const Direction& direction = descent_->direction();
    if (direction.stationarity == infinity) return evidence_;
    return basis_.in_outer_terms(direction.aggregate, direction.uncertainty, direction.radius);
  }

  [[nodiscard]] Point lowest() const override {
    if (!descent_ || !(descent_->value() < best_.value)) return best_;
    return {basis_.point(descent_->x(), problem_.box), descent_->value()};
  }

  [[nodiscard]] std::string activity(double tolerance) const override {
    if (phase_ == Phase::find_offsets || descent_->model().empty()) return "taking the measure of f";
    if (phase_ != Phase::descend) return "searching all around the best point, as a check";
    const StallWindow& stall = descent_->stall();
    const std::string goal = rounded(descent_->least_reduction({tolerance, gentlest_}), 2);
    const std::uint64_t window = stall.window(descent_->precision().noisy());
    if (stall.length() == 0)
      return concat("f is still falling by more than the ", goal, " that the tolerance allows");
    if (stall.idle() >= window)
      return concat("the gradients promise a fall of more than ", goal, ", which is being sought");
    return concat(stall.idle(), " of the ", window, " iterations that a stop needs have gained less than ",
                  goal);
  }

  [[nodiscard]] std::uint64_t stand_ins() const override { return lookout_.stand_ins().count(); }

  [[nodiscard]] WarmStart warm_start() const override {
    return descent_ && !termination_.has_decided() ? WarmStart{descent_->model().scale()} : WarmStart{};
  }

  void transfer(checkpoint::Archive& archive) override {
    archive.choice(phase_, Phase::finished);
    archive(iteration_, best_.x, best_.value, basis_, horizon_, gentlest_, lookout_, termination_);
    archive(finished_at_, least_reduction_, verdict_.converged, verdict_.reason, evidence_.stationarity,
            evidence_.radius);
    if (phase_ == Phase::find_offsets) return;
    if (archive.reading()) descent_.emplace(problem_, basis_, Descent::Start{best_.x});
    archive(*descent_);
  }

 private:
  [[nodiscard]] std::size_t size() const { return problem_.x.size(); }

  /// One iteration of the phase, and every transition between phases.
  Generator<> advance(Goal goal, Random& random) {
    switch (phase_) {
      case Phase::find_offsets:
        co_await begin();
        phase_ = Phase::descend;
        break;
      case Phase::descend:
        co_await basis_.carry(descent_->iterate(goal, random), problem_.box);
        phase_ = descent_->ended() ? Phase::check : Phase::descend;
        break;
      case Phase::check:
        phase_ = co_await check(goal, random);
        break;
      case Phase::perturbed_restart:
        co_await basis_.carry(descent_->iterate(goal, random), problem_.box);
        if (descent_->value() < best_.value - descent_->least_reduction(goal))
          phase_ = descent_->ended() ? Phase::check : Phase::descend;
        else if (descent_->ended() ||
                 descent_->stall().iterations() >= tuning::bundle_solver.excursion_iterations)
          phase_ = Phase::snap;
        break;
      case Phase::snap:
        co_await snap_to_bounds();
        phase_ = Phase::finished;
        break;
      case Phase::finished:  // and the tolerance has been tightened
        termination_.reopen();
        descend_from_origin(tuning::bundle_solver.later_step, false);
        phase_ = Phase::descend;
    }
  }

  Generator<> begin() {
    Offsets offsets = co_await find_offsets(problem_);
    basis_ = Basis(offsets.origin, std::move(offsets.scale));
    descent_.emplace(problem_, basis_,
                     Descent::Start{.x = basis_.scaled_step(offsets.origin, best_.x),
                                    .value = best_.value,
                                    .first_step = tuning::bundle_solver.opening_step,
                                    .scale = problem_.warm_start.scale});
  }

  Generator<Phase> check(const Goal& goal, Random& random) {
    // A value that is only a little lower than the descent's may be a lucky one.
    const bool stumbled =
        lookout_.lowest().value < lowest().value - stop_slack * descent_->least_reduction(goal);
    const Point best = stumbled ? lookout_.lowest() : lowest();
    const bool with_sampling = termination_.wants_gradient_sampling(*descent_, goal);
    Check found = co_await check_end(*descent_, basis_, best, goal, problem_, with_sampling, random);
    TerminationTest termination = termination_;
    const Findings facts = findings(found, best, goal);
    const Decision decision = termination.decide(facts);
    if (decision.next == Decision::Next::go_on) {
      descent_->go_on();
      co_return Phase::descend;
    }
    std::optional<Point> away;
    const bool explore = decision.verdict.converged && !decision.at_floor;
    if (explore && found.unexplored.size() > 1) away = co_await perturb(found, random);

    evidence_ = evidence();
    termination_ = termination;
    basis_ = std::move(found.basis);
    horizon_ = std::move(found.horizon);
    gentlest_ = found.geometry.gentlest;
    best_ = {basis_.origin(), found.value};
    descend_from_origin(tuning::bundle_solver.later_step, decision.next == Decision::Next::descend_extended);
    if (decision.next != Decision::Next::stop) co_return Phase::descend;
    verdict_ = decision.verdict;
    least_reduction_ = decision.at_floor ? std::nullopt : std::optional(facts.least());
    finished_at_ = goal.tolerance;
    if (!away) co_return Phase::snap;
    descent_.emplace(problem_, basis_, Descent::Start{away->x, away->value});
    co_return Phase::perturbed_restart;
  }

  [[nodiscard]] Findings findings(const Check& check, const Point& best, const Goal& goal) const {
    const Descent& descent = *descent_;
    const Precision& precision = descent.precision();
    Findings found{.variables = size(),
                   .value = check.value,
                   .accuracy = descent.accuracy({goal.tolerance, check.geometry.gentlest}, check.value),
                   .geometry = check.geometry,
                   .end = descent.phase(),
                   .overlooked = descent.value() - check.value,
                   .check_reduction = best.value - check.value,
                   .predicted = descent.direction().predicted,
                   .worked_to = descent.least_reduction(goal),
                   .moves = descent.stall().moves(),
                   .obstructed = descent.direction().obstructed,
                   .extended = descent.stall().extended(),
                   .concave = descent.concave(),
                   .sloped = descent.slope() > 0,
                   .noise = precision.noise(),
                   .noisy = precision.noisy(),
                   .least_change = precision.least_change(),
                   .least_modelled_change = precision.least_modelled_change()};
    Vector scale = basis_.lengths();  // a whole scale along each axis, or the reach of the first descent
    for (double& entry : scale)
      entry = termination_.has_decided() ? std::min(1 / entry, tuning::bundle_solver.furthest_certificate)
                                         : descent.typical_x();
    const std::vector<Plane> planes = descent.planes();
    found.reduction_within_scale = greatest_reduction(planes, scale, stop_slack * found.least());
    if (check.geometry.surrounded)
      found.reduction_within_basis = greatest_reduction(planes, horizon_, stop_slack * found.least());
    return found;
  }

  /// The start of an excursion: one axis away, in the directions that no gradient has shown. From there a
  /// descent slides off a saddle, on which every search from the point itself would stay.
  Generator<std::optional<Point>> perturb(const Check& check, Random& random) const {
    const Box box = check.basis.inner_box(problem_.box);
    const Vector way = random_direction(check.unexplored.size(), random);
    Vector y = linalg::zeros(size());
    for (std::size_t k = 0; k < way.size(); ++k)
      y(check.unexplored[k]) = box.beside(check.unexplored[k], 0, way(k));
    const Vector x = check.basis.point(y, problem_.box);
    const double value = co_yield x;
    if (value == infinity) co_return std::nullopt;
    co_return Point{y, value};
  }

  /// The lowest point may be a step of a staircase, just off the bounds that the descent has reached.
  Generator<> snap_to_bounds() const {
    Vector x = lookout_.lowest().x;
    for (std::size_t j = 0; j < problem_.box.lower.size(); ++j)
      if (problem_.box.distance_to_bound(j, best_.x(j)) == 0) x(j) = best_.x(j);
    if (x != lookout_.lowest().x && x != best_.x) {
      [[maybe_unused]] const double value = co_yield x;
    }
  }

  void descend_from_origin(double first_step, bool extended) {
    descent_.emplace(
        problem_, basis_,
        Descent::Start{linalg::zeros(size()), best_.value, first_step, extended, linalg::max_abs(horizon_)});
  }

  /// All that was learnt while the stand-in passed for a value is suspect.
  void start_over() {
    best_ = lowest();
    basis_ = basis_.moved(best_.x, {});
    horizon_.fill(1);
    gentlest_ = infinity;
    descend_from_origin(tuning::bundle_solver.opening_step, false);
    phase_ = Phase::descend;
  }

  Problem problem_;

  Phase phase_ = Phase::find_offsets;
  std::uint64_t iteration_ = 0;
  Point best_;  // as the descent began
  Basis basis_;
  Vector horizon_;                  // see Check
  double gentlest_ = infinity;      // see Goal
  std::optional<Descent> descent_;  // from the second phase on
  Lookout lookout_;
  TerminationTest termination_;
  Evidence evidence_;  // at the last check
  Verdict verdict_;
  double finished_at_ = 0;                 // the tolerance of that verdict
  std::optional<double> least_reduction_;  // that mattered then; nothing if f had fallen to 0
};

}  // namespace
}  // namespace bundle

std::unique_ptr<Iterative> make_ldgbm_plus(const Problem& problem) {
  return std::make_unique<bundle::LdgbmPlus>(problem);
}

}  // namespace ldgbm::methods

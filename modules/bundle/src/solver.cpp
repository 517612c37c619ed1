// The bundle method for one value: descents, each in the basis that the check of the one before has learnt.
#include "ldgbm/bundle/solver.hpp"

#include <cmath>
#include <numeric>

#include "check/termination.hpp"
#include "ldgbm/bundle/parameters.hpp"
#include "ldgbm/core/parameters.hpp"
#include "ldgbm/core/scaled_steps.hpp"
#include "ldgbm/core/scaling.hpp"
#include "ldgbm/support/text.hpp"

namespace ldgbm::methods::bundle {
namespace {

using support::concat;
using support::Random;
using support::rounded;

class BundleSolver final : public LocalSolver {
 public:
  BundleSolver(const Problem& problem, const Start& start)
      : problem_(problem),
        start_(start),
        anchor_{start.x, start.value},
        basis_(linalg::zeros(size()), linalg::filled(size(), 1)),
        horizon_(linalg::filled(size(), 1)),
        valley_(linalg::zeros(size())),
        termination_(start.value) {}

  Generator<> iterate(double relative, const Incumbent& best) override {
    Random random(start_.seed, iteration_);
    const Tolerance tolerance = tolerance_for(relative, typical_f_);
    switch (phase_) {
      case Phase::scaling:
        phase_ = co_await begin();
        break;
      case Phase::descent:
        co_await basis_.carry(descent_->iterate(tolerance, random), problem_.box);
        phase_ = descent_->ended() ? Phase::check : Phase::descent;
        break;
      case Phase::check:
        phase_ = co_await check(tolerance, best, random);
        break;
      case Phase::perturbed_restart:
        co_await basis_.carry(descent_->iterate(tolerance, random), problem_.box);
        phase_ = follow_perturbed_restart(tolerance);
        break;
      case Phase::snap_to_bounds:
        co_await snap_to_bounds(best.x());
        phase_ = Phase::finished;
        break;
      case Phase::finished:  // and the tolerance has been tightened
        termination_.reopen();
        descend_from_anchor(false);
        phase_ = Phase::descent;
    }
    ++iteration_;
  }

  [[nodiscard]] std::optional<Outcome> outcome(double tolerance) const override {
    if (phase_ != Phase::finished || tolerance < stop_.tolerance) return std::nullopt;
    return Outcome{stop_.verdict, anchor_,       stop_.ftol, stop_slack * stop_.least_reduction,
                   sensitivity(), stop_.at_floor};
  }

  [[nodiscard]] Report report(double relative) const override {
    Report report{.value = anchor_.value, .evidence = evidence()};
    const Tolerance tolerance = tolerance_for(relative, typical_f_);
    const bool descending = phase_ == Phase::descent || phase_ == Phase::perturbed_restart;
    if (descending || phase_ == Phase::check) descent_->describe(tolerance, report);
    if (!descending) report.phase.clear();
    report.nest_in(name_of(phase_, phase_names));
    report.nest_in("bundle");
    report.activity = activity(tolerance);
    if (descent_ && !termination_.has_decided()) {
      // Any noise is heavy once f is near 0, so only that at the start says whether f is rough.
      report.rough =
          descent_->model().empty() && descent_->stall().iterations() == 0 && descent_->precision().coarse();
      report.warm_start = {descent_->model().scale()};
    }
    return report;
  }

  void transfer(checkpoint::Archive& archive) override {
    archive.choice(phase_, Phase::finished);
    archive(iteration_, anchor_.x, anchor_.value, basis_, horizon_, valley_, typical_f_, termination_,
            evidence_, stop_);
    if (phase_ == Phase::scaling) return;
    if (archive.reading()) descent_.emplace(problem_, basis_, Descent::Settings{anchor_.x});
    archive(*descent_);
  }

 private:
  enum class Phase { scaling, descent, check, perturbed_restart, snap_to_bounds, finished };
  static constexpr std::array phase_names{"scaling",           "descent",        "check",
                                          "perturbed_restart", "snap_to_bounds", "finished"};

  /// The last decision to stop, which holds for the anchor.
  struct Stop {
    Verdict verdict{};
    double tolerance = 0;
    double ftol = 0;
    double least_reduction = 0;  ///< that mattered and could be seen
    bool at_floor = false;

    void transfer(checkpoint::Archive& archive) {
      archive(verdict, tolerance, ftol, least_reduction, at_floor);
    }
  };

  [[nodiscard]] std::size_t size() const { return problem_.dimension(); }

  [[nodiscard]] Tolerance tolerance_for(double relative, double typical_f) const {
    return {relative, std::min(typical_f, start_.scaling.typical_f)};
  }

  /// A check that has not measured it leaves it as it was.
  [[nodiscard]] double typical_after(const Check& check) const {
    return check.geometry.gentlest < infinity ? check.geometry.gentlest : typical_f_;
  }

  Generator<Phase> begin() {
    Scaling offsets = co_await find_offsets(problem_, start_);
    basis_ = Basis(offsets.origin, std::move(offsets.scale));
    descent_.emplace(
        problem_, basis_,
        Descent::Settings{.x = basis_.scaled_step(offsets.origin, anchor_.x),
                          .value = anchor_.value,
                          .first_step = start_.beside_plateau ? tuning::bundle_solver.step_off_plateau
                                                              : tuning::bundle_solver.opening_step,
                          .scale = start_.scaling.known() ? Vector() : problem_.warm_start.scale,
                          .short_steps = start_.beside_plateau,
                          .presumed_smooth = !problem_.penalty_function && !start_.beside_plateau &&
                                             tuning::quasi_newton.most_misfits > 0});
    co_return Phase::descent;
  }

  void descend_from_anchor(bool extended) {
    descent_.emplace(problem_, basis_,
                     Descent::Settings{linalg::zeros(size()), anchor_.value, tuning::bundle_solver.later_step,
                                       extended, linalg::max_abs(horizon_)});
  }

  /// Where the descent has ended, unless a probe has stumbled on a point that is lower by more than luck.
  [[nodiscard]] Point point_to_check(const Tolerance& tolerance, const Incumbent& best) const {
    const double reached = std::min(descent_->value(), anchor_.value);
    if (best.value() < reached - stop_slack * descent_->least_reduction(tolerance))
      return {best.x(), best.value()};
    return reached < anchor_.value ? Point{basis_.point(descent_->x(), problem_.box), reached} : anchor_;
  }

  Generator<Phase> check(const Tolerance& tolerance, const Incumbent& best, Random& random) {
    const Point from = point_to_check(tolerance, best);
    const bool with_sampling = termination_.wants_gradient_sampling(*descent_, tolerance);
    Check found =
        co_await check_end(*descent_, basis_, from, tolerance, problem_, start_.x, with_sampling, random);
    TerminationTest termination = termination_;
    const Findings facts = findings(found, from, tolerance);
    const Decision decision = termination.decide(facts);
    if (decision.next == Decision::Next::go_on) {
      descent_->go_on();
      co_return Phase::descent;
    }
    std::optional<Point> away;
    const bool may_be_saddle =
        decision.verdict.converged && !decision.at_floor && found.unexplored.size() > 1;
    if (may_be_saddle && tuning::bundle_solver.restart_iterations > 0) away = co_await perturb(found, random);

    evidence_ = evidence();
    termination_ = termination;
    basis_ = std::move(found.basis);
    horizon_ = std::move(found.horizon);
    typical_f_ = typical_after(found);
    if (found.valley.size() > 0) valley_ = std::move(found.valley);
    anchor_ = {basis_.origin(), found.value};
    descend_from_anchor(decision.next == Decision::Next::descend_extended);
    if (decision.next != Decision::Next::stop) co_return Phase::descent;
    stop_ = {decision.verdict, tolerance.relative, facts.ftol, facts.least(), decision.at_floor};
    if (!away) co_return Phase::snap_to_bounds;
    descent_.emplace(problem_, basis_, Descent::Settings{away->x, away->value});
    co_return Phase::perturbed_restart;
  }

  [[nodiscard]] Findings findings(const Check& check, const Point& from, const Tolerance& tolerance) const {
    const Descent& descent = *descent_;
    const Precision& precision = descent.precision();
    Findings found{.variables = size(),
                   .value = check.value,
                   .ftol = descent.ftol(tolerance_for(tolerance.relative, typical_after(check)), check.value),
                   .geometry = check.geometry,
                   .end = descent.phase(),
                   .overlooked = descent.value() - check.value,
                   .check_reduction = from.value - check.value,
                   .predicted = descent.direction().predicted,
                   .worked_to = descent.least_reduction(tolerance),
                   .moves = descent.stall().moves(),
                   .obstructed = descent.direction().obstructed,
                   .extended = descent.stall().extended(),
                   .concave = descent.concave(),
                   .sloped = descent.slope() > 0,
                   .noise = precision.noise(),
                   .noisy = precision.noisy(),
                   .least_change = precision.least_change(),
                   .least_modelled_change = precision.least_modelled_change()};
    Vector half_axes = linalg::filled(size(), descent.typical_x());  // the size of x along each axis
    for (std::size_t i = 0; termination_.has_decided() && i < size(); ++i)
      half_axes(i) = std::min(basis_.typical_distance(i, from.x) / basis_.lengths()(i),
                              tuning::bundle_solver.furthest_certificate);
    const std::vector<Plane> planes = descent.planes();
    found.reduction_within_scale = greatest_reduction(planes, half_axes, stop_slack * found.least());
    // Far from 0, rounding x leaves the gradients too few digits to hold over a whole axis length. Scales
    // that were measured may be short for another reason, the side of a steep valley.
    const bool far = !start_.scaling.known() &&
                     length_of(anchor_.x, basis_.scale()) > tuning::bundle_solver.coarse_distance;
    const bool coarse = far && precision.quantum() > tuning::bundle_solver.coarse_quantum * found.ftol &&
                        !found.concave && !check.geometry.one_sided;
    const Vector horizon = linalg::times(coarse ? tuning::bundle_solver.coarse_horizon : 1, horizon_);
    if (check.geometry.surrounded)
      found.reduction_within_basis = greatest_reduction(planes, horizon, stop_slack * found.least());
    return found;
  }

  /// A point one axis length away, in the directions that no gradient has shown. From there a descent slides
  /// off a saddle, on which every search from the point itself would stay.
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

  [[nodiscard]] Phase follow_perturbed_restart(const Tolerance& tolerance) const {
    if (descent_->value() < anchor_.value - descent_->least_reduction(tolerance))
      return descent_->ended() ? Phase::check : Phase::descent;
    const bool over =
        descent_->ended() || descent_->stall().iterations() >= tuning::bundle_solver.restart_iterations;
    return over ? Phase::snap_to_bounds : Phase::perturbed_restart;
  }

  /// The best point may be a step of a staircase, just off the bounds that the descent has reached.
  Generator<> snap_to_bounds(Vector x) const {
    bool moved = false;
    for (std::size_t j = 0; j < problem_.box.lower.size(); ++j) {
      if (problem_.box.distance_to_bound(j, anchor_.x(j)) != 0 || x(j) == anchor_.x(j)) continue;
      x(j) = anchor_.x(j);
      moved = true;
    }
    if (moved && x != anchor_.x) {
      [[maybe_unused]] const double value = co_yield x;
    }
  }

  /// A gradient of one value shows nothing of a single variable at a minimum, so all are suspects.
  [[nodiscard]] Sensitivity sensitivity() const {
    const double size_of_f = std::min(std::abs(anchor_.value), start_.value - anchor_.value);
    const double threshold = std::max(tuning::sensitivity.threshold_share * size_of_f,
                                      tuning::bundle_solver.plateau_spread * stop_.least_reduction);
    Sensitivity found{{anchor_.x, {anchor_.value}},
                      {threshold},
                      basis_.scale(),
                      basis_.typical_x(anchor_.x),
                      std::vector<std::size_t>(size())};
    std::iota(found.suspects.begin(), found.suspects.end(), 0);
    found.slopes.valley = valley_;
    return found;
  }

  [[nodiscard]] Evidence evidence() const {
    if (phase_ != Phase::descent && phase_ != Phase::check) return evidence_;
    const Direction& direction = descent_->direction();
    if (direction.stationarity == infinity) return evidence_;
    return basis_.in_outer_terms(direction.aggregate, direction.uncertainty, direction.radius);
  }

  [[nodiscard]] std::string activity(const Tolerance& tolerance) const {
    if (phase_ == Phase::scaling || descent_->model().empty()) return "estimating the noise and the gradient";
    if (phase_ != Phase::descent) return "searching all around the best point, as a check";
    const StallWindow& stall = descent_->stall();
    const std::string least = rounded(descent_->least_reduction(tolerance), 2);
    const std::uint64_t window = stall.window(descent_->precision().noisy());
    if (stall.length() == 0)
      return concat("f is still improving by more than the ", least, " that the tolerance allows");
    if (stall.idle() >= window)
      return concat("the gradients predict an improvement of more than ", least, ", which is being sought");
    return concat(stall.idle(), " of the ", window,
                  " iterations that a stop needs have improved f by less than ", least);
  }

  const Problem& problem_;
  const Start& start_;

  Phase phase_ = Phase::scaling;
  std::uint64_t iteration_ = 0;
  Point anchor_;  // the start, and then the point of the last check
  Basis basis_;
  Vector horizon_;                  // see Check
  Vector valley_;                   // likewise
  double typical_f_ = infinity;     // as the last check measured it; see Geometry::gentlest
  std::optional<Descent> descent_;  // from the second phase on
  TerminationTest termination_;
  Evidence evidence_;  // at the last check
  Stop stop_;
};

}  // namespace

std::unique_ptr<LocalSolver> make_solver(const Problem& problem, const Start& start) {
  return std::make_unique<BundleSolver>(problem, start);
}

}  // namespace ldgbm::methods::bundle

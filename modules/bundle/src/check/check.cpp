#include "check.hpp"

#include <cmath>

#include "ldgbm/bundle/parameters.hpp"
#include "ldgbm/coroutine/driver.hpp"
#include "poll.hpp"
#include "principal_axes.hpp"
#include "sampling.hpp"
#include "valley.hpp"

namespace ldgbm::methods::bundle {
namespace {

using coroutine::keep;
using linalg::norm;

/// One check, step by step. docs/methods.md has the steps in the same order.
class Checker {
 public:
  Checker(const Descent& descent, const Basis& basis, const Point& best, const Tolerance& tolerance,
          const Problem& problem, const Vector& start)
      : descent_(descent),
        old_(basis),
        best_(best),
        tolerance_(tolerance),
        problem_(problem),
        n_(basis.size()) {
    const Precision& precision = descent.precision();
    const double ftol = descent.ftol(tolerance, best.value);
    // A run that has come a long way onto a plateau looks as far for its end.
    settings_ = {.rise = std::max({tuning::check.rise_over_ftol * ftol,
                                   tuning::check.rise_over_noise * precision.least_change(),
                                   tuning::check.rise_over_quantum * precision.quantum()}),
                 .error = precision.least_change(),
                 .ftol = std::max(ftol, precision.least_change()),
                 .furthest = std::max(tuning::check.furthest_level,
                                      linalg::max_abs(basis.scaled_step(start, best.x)))};
  }

  Generator<Check> run(bool with_sampling, support::Random& random) {
    const Box& box = problem_.box;
    // 1. Learn the axes.
    std::vector<Plane> planes = descent_.planes();
    const Box old_box = old_.inner_box(box);
    SampledGradients samples;
    if (with_sampling) {
      co_await old_.carry(
          keep(sample_gradients(descent_.x(), descent_.precision(), old_, old_box, random), samples), box);
      planes = std::move(samples.planes);
    }
    PrincipalAxes principal = learn_axes(planes);

    // 2. Poll along them.
    const Basis trial = old_.moved(best_.x, principal.axes);
    const Box trial_box = trial.inner_box(box);
    Poll poll;
    co_await trial.carry(
        keep(poll_axes(axis_polls(trial, principal), best_.value, settings_, trial_box, random), poll), box);
    Check check{old_.moved(trial.point(poll.lowest.x, box), std::move(principal.axes)),
                poll.lowest.value,
                {},
                {},
                {}};
    check.basis.set_lengths(poll.lengths());
    describe(poll, check);
    if (trial.turned()) {
      const auto gentlest = std::ranges::min_element(principal.steepness) - principal.steepness.begin();
      check.valley = axis_in_x(trial, static_cast<std::size_t>(gentlest));
    }
    const auto level = static_cast<std::size_t>(std::ranges::count_if(poll.axes, &AxisPoll::nearly_level));
    check.geometry.surrounded = with_sampling && samples.directions + level >= n_;
    if (const std::optional<std::size_t> steep = poll.steepest()) {
      const double ratio = co_await slope_ratio(poll, trial, *steep, tuning::check.near_share);
      check.geometry.kinked = ratio > tuning::check.kink_share;
    }
    for (std::size_t i = 0; i < n_; ++i)
      if (principal.sources[i] >= planes.size() && !held_[i]) check.unexplored.push_back(i);
    check.geometry.gentlest = co_await measure_unit(poll, trial, check.geometry);

    // 3. Follow a curved valley.
    co_await try_valley(poll, trial, check);
    // 4. Go further where variables have run away.
    co_await try_further(check);
    // 5. Tell a flat bottom from a terrace.
    if (check.value == best_.value) check.geometry.step = co_await measure_step(poll, trial);
    co_return check;
  }

 private:
  [[nodiscard]] double typical_f(double slope) const { return descent_.adapted(tolerance_, slope).typical_f; }
  [[nodiscard]] double size_of_f(double slope) const { return std::abs(best_.value) + typical_f(slope); }

  /// The change of x for a distance of 1 along axis i.
  [[nodiscard]] Vector axis_in_x(const Basis& trial, std::size_t i) const {
    return linalg::entrywise_product(trial.axis(i), old_.scale());
  }

  /// The slope along axis i at this multiple of its length, over the slope that the poll found. It is about 1
  /// at a kink, and about the multiple on a parabola.
  Generator<double> slope_ratio(const Poll& poll, const Basis& trial, std::size_t i, double multiple) const {
    const double distance =
        std::max(multiple * poll.axes[i].distance(), tuning::check.shortest_doubles * trial.least_move(i));
    const std::vector<double> rises = co_await rises_at(trial, i, distance);
    const double rise = rises.empty() ? 0 : 0.5 * (rises.front() + rises.back());
    co_return rise / distance / poll.axes[i].slope().value_or(0);
  }

  /// The rise of f at a distance along axis i, on each side that the box has room for.
  Generator<std::vector<double>> rises_at(const Basis& trial, std::size_t i, double distance) const {
    const Vector axis = axis_in_x(trial, i);
    std::vector<Vector> sides{problem_.box.along(best_.x, distance, axis),
                              problem_.box.along(best_.x, -distance, axis)};
    std::erase(sides, best_.x);
    if (sides.empty()) co_return std::vector<double>();
    std::vector<double> rises = co_await values_at(sides);
    for (double& rise : rises) rise -= best_.value;
    co_return rises;
  }

  /// Each cut is weakened by its distance from x, to the slope at which it gives the rise that is sought. A
  /// variable within the shortest axis of a bound keeps its own axis, and with it the bound.
  PrincipalAxes learn_axes(const std::vector<Plane>& planes) {
    std::vector<Rise> rises;
    const double error_per_uncertainty =
        sigmas * std::sqrt(static_cast<double>(n_)) / linalg::max_abs(old_.lengths());
    for (const Plane& plane : planes) {
      const double weight = settings_.rise / (settings_.rise + plane.locality);
      rises.push_back({linalg::times(weight, old_.scaled_gradient(plane.gradient)),
                       weight * plane.uncertainty * error_per_uncertainty});
    }
    for (std::size_t i = 0; old_.turned() && i < n_; ++i)
      rises.push_back(
          {linalg::times(tuning::check.old_axis_share * settings_.rise / old_.lengths()(i), old_.axis(i)),
           0});

    double shortest = tuning::check.first_distance;
    for (const Rise& rise : rises) shortest = std::min(shortest, settings_.rise / norm(rise.gradient));
    held_.assign(n_, n_ > max_turned_dimension);
    for (std::size_t j = 0; j < problem_.box.lower.size(); ++j)
      if (problem_.box.distance_to_bound(j, best_.x(j)) <= shortest * old_.scale()(j)) held_[j] = true;
    return principal_axes(std::move(rises), held_);
  }

  /// Each starts where its slope gives the rise that is sought, or where a curvature of the size of f would.
  [[nodiscard]] std::vector<AxisPoll> axis_polls(const Basis& trial, const PrincipalAxes& principal) const {
    const double curvature = std::max(size_of_f(descent_.slope()), descent_.slope());
    const double smooth = settings_.rise > 0
                              ? std::min(tuning::check.first_distance, std::sqrt(settings_.rise / curvature))
                              : tuning::check.first_distance;
    std::vector<AxisPoll> axes;
    axes.reserve(n_);
    for (std::size_t i = 0; i < n_; ++i) {
      const double first =
          principal.steepness[i] > 0 ? std::min(smooth, settings_.rise / principal.steepness[i]) : smooth;
      axes.emplace_back(first, tuning::check.shortest_doubles * trial.least_move(i), settings_);
    }
    return axes;
  }

  void describe(const Poll& poll, Check& check) const {
    Geometry& geometry = check.geometry;
    if (const auto steep = poll.steepest()) geometry.steepest = poll.axes[*steep].slope().value_or(0);
    geometry.distortion = check.basis.distortion_from(old_);
    const double radius = descent_.direction().radius * linalg::max_abs(old_.lengths());
    geometry.distant = radius > tuning::check.distant_share * linalg::max_abs(check.basis.lengths());
    geometry.flat = std::ranges::none_of(poll.axes, &AxisPoll::changed) && check.value == best_.value;
    geometry.fails_nearby = std::ranges::any_of(poll.axes, &AxisPoll::fails_nearby);
    geometry.enclosed = std::ranges::any_of(poll.axes, &AxisPoll::enclosed);
    geometry.one_sided = std::ranges::any_of(poll.axes, &AxisPoll::one_sided);
    for (std::size_t j = 0; j < problem_.box.lower.size(); ++j)
      if (old_.turns(j) && problem_.box.distance_to_bound(j, best_.x(j)) == 0) geometry.turned_bound = true;
    // A one-sided axis is short for its steep side, while the other may lead on for a whole scale.
    const std::vector<bool> sides = poll.sides();
    check.horizon = linalg::filled(n_, 1);
    for (std::size_t i = 0; geometry.one_sided && i < n_; ++i)
      if (poll.axes[i].one_sided() || sides[i]) check.horizon(i) = 1 / check.basis.lengths()(i);
  }

  /// The rise of f along the gentlest axis. Among kinks it is measured. A smooth f converges quickly, and may
  /// bend away from a straight line, so there the slope near x serves, which is less.
  Generator<double> measure_unit(const Poll& poll, const Basis& trial, const Geometry& geometry) const {
    const std::optional<std::size_t> i = poll.gentlest();
    if (!i || std::abs(best_.value) >= tuning::check.far_from_zero * typical_f(descent_.slope()))
      co_return infinity;
    const double slope = poll.axes[*i].slope().value_or(0);
    const double by_slope = tuning::check.gentle_distance * slope;
    // A straight line soon leaves the floor of a sharp valley, which may be gentler by as much again.
    const double doubt =
        std::clamp(tuning::check.trusted_ratio * slope / geometry.steepest, tuning::check.least_trust, 1.0);
    if (!geometry.kinked) co_return (doubt * tuning::check.near_share * by_slope);
    const std::vector<double> rises = co_await rises_at(trial, *i, tuning::check.gentle_distance);
    const double lesser = rises.empty() ? 0 : std::ranges::min(rises);
    co_return (doubt * std::max({lesser, by_slope, tuning::check.least_gentle_share * descent_.slope()}));
  }

  Generator<> try_valley(const Poll& poll, const Basis& trial, Check& check) const {
    Geometry& geometry = check.geometry;
    const std::optional<std::size_t> steep = poll.steepest();
    if (!steep) co_return;
    const AxisPoll& floor = poll.axes[poll.gentlest().value_or(0)];
    const double floor_slope = floor.slope().value_or(0);
    const bool kinked = geometry.kinked || geometry.one_sided;
    const bool troublesome = kinked || descent_.phase() != Descent::Phase::stationary;
    if (!troublesome || geometry.steepest <= tuning::check.valley_ratio * floor_slope) co_return;
    if (std::ranges::count(poll.sides(), true) > 1) {
      if (!kinked) co_return;
      const double ratio =
          co_await slope_ratio(poll, trial, poll.gentlest().value_or(0), tuning::check.far_multiple);
      if (ratio > tuning::check.curved_growth)
        geometry.bend = floor_slope / floor.distance() / size_of_f(std::min(floor_slope, descent_.slope()));
      co_return;
    }

    const double least =
        std::max(descent_.adapted(tolerance_, floor_slope).ftol(best_.value), settings_.error);
    const Box box = check.basis.inner_box(problem_.box);
    Point lowest;
    co_await check.basis.carry(keep(follow_valley(n_, check.value, *steep, least, box), lowest),
                               problem_.box);
    if (!(lowest.value < check.value)) co_return;
    geometry.followed = std::abs(lowest.x(*steep)) > tuning::check.followed_distance &&
                        check.value - lowest.value > tuning::check.followed_ftols * least;
    const Vector reached = check.basis.point(lowest.x, problem_.box);
    const double floor_rate =
        (check.value - lowest.value) / norm(old_.scaled_step(check.basis.origin(), reached));
    if (geometry.followed) geometry.gentlest = std::min(geometry.gentlest, floor_rate);
    check.value = lowest.value;
    check.basis.set_origin(reached);
    if (geometry.followed) check.basis.forget_axes();
  }

  /// Far out, f may be so large that no reduction within a scale matters, and yet fall without end.
  Generator<> try_further(Check& check) const {
    const Vector from = check.basis.origin();
    const Vector way = check.basis.way_beyond(tuning::check.runaway_scales, from);
    if (linalg::max_abs(way) == 0) co_return;
    const double furthest = problem_.penalty_function ? tuning::check.furthest_on_a_penalty : infinity;
    for (double t = 1; t <= furthest; t *= tuning::check.runaway_growth) {  // NOLINT(*FloatLoopCounter)
      const Vector x = problem_.box.along(from, t, way);
      if (x == check.basis.origin()) co_return;
      const double value = co_yield x;
      if (!(value < check.value - settings_.ftol)) co_return;
      check.value = value;
      check.basis.set_origin(x);
    }
  }

  /// A gradient of 0 proves a minimum of a convex f, and nothing on a terrace. Bisection finds where the
  /// level ground ends. Returns the jump of f there, or 0 if it rises from there without one that matters.
  Generator<double> measure_step(const Poll& poll, const Basis& trial) const {
    const auto is_level = [](const Plane& plane) { return linalg::max_abs(plane.gradient) == 0; };
    const std::optional<std::size_t> steep = poll.steepest();
    if (!steep || std::abs(best_.value) <= settings_.ftol ||
        std::ranges::none_of(descent_.planes(), is_level))
      co_return 0;
    const Vector axis = axis_in_x(trial, *steep);
    double level = 0;
    LineSample raised = poll.axes[*steep].raised();
    for (int k = 0;
         k < tuning::check.edge_bisections && raised.value > tuning::check.least_jump * settings_.ftol; ++k) {
      const double t = 0.5 * (level + raised.t);
      const Vector x = problem_.box.along(best_.x, t, axis);
      const double value = co_yield x;
      const double rise = value - best_.value;
      if (rise == raised.value || rise == infinity) co_return raised.value;  // the next terrace, or a gap
      if (rise == 0) level = t;
      if (rise != 0) raised = {t, rise};
    }
    co_return 0;
  }

  const Descent& descent_;
  const Basis& old_;
  const Point& best_;
  const Tolerance& tolerance_;
  const Problem& problem_;
  std::size_t n_;
  PollSettings settings_{};
  std::vector<bool> held_;
};

}  // namespace

Generator<Check> check_end(const Descent& descent, const Basis& basis, const Point& best,
                           const Tolerance& tolerance, const Problem& problem, const Vector& start,
                           bool with_sampling, support::Random& random) {
  Checker checker(descent, basis, best, tolerance, problem, start);
  co_return co_await checker.run(with_sampling, random);
}

}  // namespace ldgbm::methods::bundle

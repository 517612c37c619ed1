#include "check.hpp"

#include <cmath>

#include "ldgbm/coroutine/driver.hpp"
#include "principal_axes.hpp"
#include "sampling.hpp"
#include "survey.hpp"
#include "valley.hpp"

namespace ldgbm::methods::plus {
namespace {

using coroutine::keep;
using linalg::infinity;
using linalg::norm;

// Along each axis f should rise by this many goals. It must also stand well clear of the noise, and leave a
// gradient three digits where x is coarse.
constexpr double rise_over_goal = 1e4;
constexpr double rise_over_noise = 30;
constexpr double rise_over_grain = 1e6;

// In scales: the first distance along an axis of which nothing is known, and the end of level ground.
constexpr double first_distance = 0.05;
constexpr double furthest_level = 2;
// An axis is at least this many doubles of x long.
constexpr double shortest_doubles = 1e3;

// The old axes count for this share of a cut, so that they only fill in what the cuts leave open.
constexpr double old_axis_share = 1e-3;

// The unit of the goal is measured this far along the gentlest axis, unless |f| is this many units anyway.
constexpr double gentle_distance = 0.5;
constexpr double negligible_unit = 10;
// A singular f has no gentlest direction. At a kink, this share of the steepest slope stands in for it.
constexpr double least_gentle_share = 1e-4;

// A valley's side is this many times steeper than its floor.
constexpr double valley_ratio = 10;
// At a kink, the slope over this share of an axis keeps this share of itself. On a parabola it shrinks alike.
constexpr double near_share = 0.02;
constexpr double kink_share = 0.2;
// A smooth f rises by a goal over a hundredth of an axis. Cuts that agree from this far do so by chance.
constexpr double distant_share = 0.02;
// A floor is curved if its slope grows this much over this multiple of its length.
constexpr double curved_growth = 2;
constexpr double far_multiple = 8;
// A valley was followed if that led so many axes along and across, and gained so many goals.
constexpr double followed_distance = 3;
constexpr double followed_goals = 3;

// A variable this many scales out may be running away. It is taken further by this factor each time.
constexpr double runaway_scales = 1e6;
constexpr double runaway_growth = 10;
// A run on a penalty may have left its constraints, and must end its iteration in time to be called back.
constexpr double furthest_on_a_penalty = 1e4;

/// One check, step by step. docs/methods.md has the steps in the same order.
class Checker {
 public:
  Checker(const Descent& descent, const Frame& frame, const Spot& best, const Goal& goal, const Setup& setup)
      : descent_(descent), old_(frame), best_(best), goal_(goal), setup_(setup), n_(frame.size()) {
    const Precision& precision = descent.precision();
    const double accuracy = descent.accuracy(goal, best.value);
    // A run that has come a long way onto a plateau looks as far for its end.
    plan_ = {.rise = std::max({rise_over_goal * accuracy, rise_over_noise * precision.least_change(),
                               rise_over_grain * precision.grain()}),
             .error = precision.least_change(),
             .goal = std::max(accuracy, precision.least_change()),
             .furthest = std::max(furthest_level, linalg::max_abs(frame.scaled_step(setup.x, best.x)))};
  }

  Generator<Check> run(bool thorough, support::Random& random) {
    const Box& box = setup_.box;
    // 1. Learn the axes.
    std::vector<Plane> planes = descent_.planes();
    const Box old_box = old_.inner_box(box);
    Samples samples;
    if (thorough) {
      co_await old_.carry(
          keep(sample_gradients(descent_.x(), descent_.precision(), old_, old_box, random), samples), box);
      planes = std::move(samples.planes);
    }
    PrincipalAxes principal = learn_axes(planes);

    // 2. Survey them.
    const Frame trial = old_.moved(best_.x, principal.axes);
    const Box trial_box = trial.inner_box(box);
    Survey survey;
    co_await trial.carry(
        keep(survey_axes(soundings(trial, principal), best_.value, plan_, trial_box, random), survey), box);
    Check check{old_.moved(trial.point(survey.lowest.x, box), std::move(principal.axes)),
                survey.lowest.value,
                {},
                {},
                {}};
    check.frame.set_lengths(survey.lengths());
    describe(survey, check);
    const auto level = static_cast<std::size_t>(std::ranges::count_if(survey.axes, &Sounding::nearly_level));
    check.terrain.surrounded = thorough && samples.directions + level >= n_;
    if (const std::optional<std::size_t> steep = survey.steepest()) {
      const double ratio = co_await slope_ratio(survey, trial, *steep, near_share);
      check.terrain.kinked = ratio > kink_share;
    }
    for (std::size_t i = 0; i < n_; ++i)
      if (principal.sources[i] >= planes.size() && !held_[i]) check.unexplored.push_back(i);
    check.terrain.gentlest = co_await measure_unit(survey, trial, check.terrain);

    // 3. Follow a valley that bends.
    co_await try_valley(survey, trial, check);
    // 4. Go further where variables have run away.
    co_await try_further(check);
    co_return check;
  }

 private:
  [[nodiscard]] double size_of_f(double slope) const { return std::abs(best_.value) + goal_.unit(slope); }

  /// The slope along axis i at this multiple of its length, over the slope that the survey found. It is about
  /// 1 at a kink, and about the multiple on a parabola.
  Generator<double> slope_ratio(const Survey& survey, const Frame& trial, std::size_t i,
                                double multiple) const {
    const double distance =
        std::max(multiple * survey.axes[i].distance(), shortest_doubles * trial.least_move(i));
    const std::vector<double> rises = co_await rises_at(trial, i, distance);
    const double rise = rises.empty() ? 0 : 0.5 * (rises.front() + rises.back());
    co_return rise / distance / survey.axes[i].slope().value_or(0);
  }

  /// The rise of f at a distance along axis i, on each side that the box has room for.
  Generator<std::vector<double>> rises_at(const Frame& trial, std::size_t i, double distance) const {
    const Vector axis = linalg::entrywise_product(trial.axis(i), old_.scale());
    std::vector<Vector> sides{setup_.box.along(best_.x, distance, axis),
                              setup_.box.along(best_.x, -distance, axis)};
    std::erase(sides, best_.x);
    if (sides.empty()) co_return std::vector<double>();
    std::vector<double> rises = co_await values_at(sides);
    for (double& rise : rises) rise -= best_.value;
    co_return rises;
  }

  /// Each cut is weakened by its distance from x, to the slope at which it makes f rise as planned.
  /// A variable within the shortest axis of a bound keeps its own axis, and with it the bound.
  PrincipalAxes learn_axes(const std::vector<Plane>& planes) {
    std::vector<Rise> rises;
    const double error_per_uncertainty =
        sigmas * std::sqrt(static_cast<double>(n_)) / linalg::max_abs(old_.lengths());
    for (const Plane& plane : planes) {
      const double weight = plan_.rise / (plan_.rise + plane.locality);
      rises.push_back({linalg::times(weight, old_.scaled_slopes(plane.slopes)),
                       weight * plane.uncertainty * error_per_uncertainty});
    }
    for (std::size_t i = 0; old_.turned() && i < n_; ++i)
      rises.push_back({linalg::times(old_axis_share * plan_.rise / old_.lengths()(i), old_.axis(i)), 0});

    double shortest = first_distance;
    for (const Rise& rise : rises) shortest = std::min(shortest, plan_.rise / norm(rise.slopes));
    held_.assign(n_, n_ > max_turned_dimension);
    for (std::size_t j = 0; j < setup_.box.lower.size(); ++j)
      if (setup_.box.room(j, best_.x(j)) <= shortest * old_.scale()(j)) held_[j] = true;
    return principal_axes(std::move(rises), held_);
  }

  /// Each starts where its slope makes f rise as planned, or where a curvature of the size of f would.
  [[nodiscard]] std::vector<Sounding> soundings(const Frame& trial, const PrincipalAxes& principal) const {
    const double curvature = std::max(size_of_f(descent_.slope()), descent_.slope());
    const double smooth =
        plan_.rise > 0 ? std::min(first_distance, std::sqrt(plan_.rise / curvature)) : first_distance;
    std::vector<Sounding> axes;
    axes.reserve(n_);
    for (std::size_t i = 0; i < n_; ++i) {
      const double first =
          principal.steepness[i] > 0 ? std::min(smooth, plan_.rise / principal.steepness[i]) : smooth;
      axes.emplace_back(first, shortest_doubles * trial.least_move(i), plan_);
    }
    return axes;
  }

  void describe(const Survey& survey, Check& check) const {
    Terrain& terrain = check.terrain;
    if (const auto steep = survey.steepest()) terrain.steepest = survey.axes[*steep].slope().value_or(0);
    terrain.distortion = check.frame.distortion_from(old_);
    const double radius = descent_.proposal().radius * linalg::max_abs(old_.lengths());
    terrain.distant = radius > distant_share * linalg::max_abs(check.frame.lengths());
    terrain.flat = std::ranges::none_of(survey.axes, &Sounding::changed) && check.value == best_.value;
    terrain.edged = std::ranges::any_of(survey.axes, &Sounding::edged);
    terrain.enclosed = std::ranges::any_of(survey.axes, &Sounding::enclosed);
    terrain.lopsided = std::ranges::any_of(survey.axes, &Sounding::lopsided);
    for (std::size_t j = 0; j < setup_.box.lower.size(); ++j)
      if (old_.turns(j) && setup_.box.room(j, best_.x(j)) == 0) terrain.turned_bound = true;
    // A lopsided axis is short for its steep side, while the other may lead on for a whole scale.
    const std::vector<bool> sides = survey.sides();
    check.horizon = linalg::filled(n_, 1);
    for (std::size_t i = 0; terrain.lopsided && i < n_; ++i)
      if (survey.axes[i].lopsided() || sides[i]) check.horizon(i) = 1 / check.frame.lengths()(i);
  }

  /// The rise of f along the gentlest axis. Among kinks it is measured. A smooth f converges quickly, and may
  /// bend away from a straight line, so there the slope near x serves, which is less.
  Generator<double> measure_unit(const Survey& survey, const Frame& trial, const Terrain& terrain) const {
    const std::optional<std::size_t> i = survey.gentlest();
    if (!i || std::abs(best_.value) >= negligible_unit * goal_.unit(descent_.slope())) co_return infinity;
    const double by_slope = gentle_distance * survey.axes[*i].slope().value_or(0);
    if (!terrain.kinked) co_return near_share* by_slope;
    const std::vector<double> rises = co_await rises_at(trial, *i, gentle_distance);
    const double lesser = rises.empty() ? 0 : std::ranges::min(rises);
    co_return std::max({lesser, by_slope, least_gentle_share * descent_.slope()});
  }

  Generator<> try_valley(const Survey& survey, const Frame& trial, Check& check) const {
    Terrain& terrain = check.terrain;
    const std::optional<std::size_t> steep = survey.steepest();
    if (!steep) co_return;
    const Sounding& floor = survey.axes[survey.gentlest().value_or(0)];
    const double floor_slope = floor.slope().value_or(0);
    const bool kinked = terrain.kinked || terrain.lopsided;
    const bool troublesome = kinked || descent_.phase() != Descent::Phase::settled;
    if (!troublesome || terrain.steepest <= valley_ratio * floor_slope) co_return;
    if (std::ranges::count(survey.sides(), true) > 1) {
      if (!kinked) co_return;
      const double ratio = co_await slope_ratio(survey, trial, survey.gentlest().value_or(0), far_multiple);
      if (ratio > curved_growth)
        terrain.bend = floor_slope / floor.distance() / size_of_f(std::min(floor_slope, descent_.slope()));
      co_return;
    }

    const double least =
        std::max(goal_.accuracy(best_.value, floor_slope, descent_.precision().grain()), plan_.error);
    const Box box = check.frame.inner_box(setup_.box);
    Spot lowest;
    co_await check.frame.carry(keep(follow_valley(n_, check.value, *steep, least, box), lowest), setup_.box);
    if (!(lowest.value < check.value)) co_return;
    terrain.followed =
        std::abs(lowest.x(*steep)) > followed_distance && check.value - lowest.value > followed_goals * least;
    const Vector reached = check.frame.point(lowest.x, setup_.box);
    const double floor_fall =
        (check.value - lowest.value) / norm(old_.scaled_step(check.frame.origin(), reached));
    if (terrain.followed) terrain.gentlest = std::min(terrain.gentlest, floor_fall);
    check.value = lowest.value;
    check.frame.set_origin(reached);
    if (terrain.followed) check.frame.forget_axes();
  }

  /// Far out, f may be so large that no fall within a scale matters, and yet fall without end.
  Generator<> try_further(Check& check) const {
    const Vector from = check.frame.origin();
    const Vector way = check.frame.way_beyond(runaway_scales, from);
    if (linalg::max_abs(way) == 0) co_return;
    const double furthest = setup_.shape.constraints() > 0 ? furthest_on_a_penalty : infinity;
    for (double t = 1; t <= furthest; t *= runaway_growth) {  // NOLINT(*FloatLoopCounter)
      const Vector x = setup_.box.along(from, t, way);
      if (x == check.frame.origin()) co_return;
      const double value = co_yield x;
      if (!(value < check.value - plan_.goal)) co_return;
      check.value = value;
      check.frame.set_origin(x);
    }
  }

  const Descent& descent_;
  const Frame& old_;
  const Spot& best_;
  const Goal& goal_;
  const Setup& setup_;
  std::size_t n_;
  SurveyPlan plan_{};
  std::vector<bool> held_;
};

}  // namespace

Generator<Check> check_end(const Descent& descent, const Frame& frame, const Spot& best, const Goal& goal,
                           const Setup& setup, bool thorough, support::Random& random) {
  Checker checker(descent, frame, best, goal, setup);
  co_return co_await checker.run(thorough, random);
}

}  // namespace ldgbm::methods::plus

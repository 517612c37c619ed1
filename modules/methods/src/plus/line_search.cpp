#include "line_search.hpp"

#include <cmath>

#include "ldgbm/methods/differences.hpp"

namespace ldgbm::methods::plus {
namespace {

constexpr int max_rounds = 30;

// A step that gains is doubled, and from the fourth round on quadrupled.
constexpr int doubling_rounds = 3;

// The values that a search may spend on shrinking or refining grow as the root of a gradient's cost, up to
// this.
constexpr double most_effort = 8;
constexpr double cheap_refining = 0.5;
constexpr double dear_refining = 0.7;
// With more steps at once than this, the first batch has done the shrinking.
constexpr std::size_t wide_batch = 4;

// A step shrinks to between these shares of itself.
constexpr double least_shrink = 0.2;
constexpr double most_shrink = 0.4;

// A gradient where f has risen this many times more than it should have fallen would be wasted. Such a step
// shrinks in any case, for so many rounds.
constexpr double wild_rise = 100;
constexpr int wild_rounds = 8;

// Steps asked at once are spread by the ratio 1 + spread_range / count, at most the widest. One in three is
// longer.
constexpr double spread_range = 8;
constexpr double widest_ratio = 3;
constexpr std::size_t one_longer_in = 3;
// Within a bracket they are set off the even grid, where the best point often lies already.
constexpr double grid_offset = 0.4;

/// The step lengths that accompany `t` when several are asked at once.
std::vector<double> spread(double t, const Line& line, const LinePlan& plan) {
  std::vector<double> lengths{t};
  const auto count = static_cast<double>(plan.at_once);
  if (line.bracketed() && line.best().t > 0) {
    const double low = line.before_best().t;
    const double high = line.after_best().t;
    while (lengths.size() < plan.at_once)
      lengths.push_back(low + (high - low) * (static_cast<double>(lengths.size()) - grid_offset) / count);
    return lengths;
  }
  const double ratio = std::min(widest_ratio, 1 + spread_range / count);
  const bool first = line.samples().size() == 1;
  double shorter = t;
  double longer = t;
  while (lengths.size() < plan.at_once) {
    const bool upward = first ? lengths.size() % one_longer_in == 0 : !line.bracketed();
    if (upward && !first && longer * ratio > plan.longest) break;
    const bool up = upward && longer * ratio <= plan.longest;
    (up ? longer : shorter) *= up ? ratio : 1 / ratio;
    lengths.push_back(up ? longer : shorter);
  }
  return lengths;
}

/// f at y = x + t d, if a neighbour on the line is the same point.
std::optional<double> value_in_hand(const Line& line, double t, const Vector& y, const Vector& x,
                                    const Vector& d, const Box& box) {
  const auto is_y = [&](const Sample& known) {
    for (std::size_t j = 0; j < y.size(); ++j)
      if (y(j) != box.nearest(j, x(j) + known.t * d(j))) return false;
    return true;
  };
  const Sample* const next = &line.first_from(t);
  if (is_y(*next)) return next->value;
  return next->t > 0 && is_y(*(next - 1)) ? std::optional((next - 1)->value) : std::nullopt;
}

/// Adds the values at these steps to the line. Bounds and rounding can make two steps give one point, and a
/// value in hand is not asked again.
Generator<> sample(Line& line, std::vector<double> lengths, const Vector& x, const Vector& d,
                   const Box& box) {
  std::ranges::sort(lengths);
  std::vector<Vector> points;
  std::vector<std::pair<double, std::size_t>> asked;  // each step, and its point
  for (const double t : lengths) {
    Vector y = box.along(x, t, d);
    if (const std::optional<double> value = value_in_hand(line, t, y, x, d, box)) {
      line.add({t, *value});
      continue;
    }
    if (points.empty() || !std::ranges::equal(points.back(), y)) points.push_back(std::move(y));
    asked.emplace_back(t, points.size() - 1);
  }
  if (points.empty()) co_return;
  const std::vector<double> values = co_await values_at(points);
  for (const auto& [t, point] : asked) line.add({t, values[point]});
}

/// Towards the minimum of the parabola through `nearest` with the slope -descent at 0.
double shrunk(const Sample& nearest, double value, double descent) {
  const double expected = nearest.t * descent;
  const double vertex = 0.5 * expected / (nearest.value - value + expected);
  return nearest.t * std::clamp(vertex, least_shrink, most_shrink);
}

}  // namespace

Generator<Line> search_line(const Vector& x, double value, const Vector& d, const Box& box, LinePlan plan) {
  const double rounds_of_a_gradient = plan.gradient_cost / static_cast<double>(plan.at_once);
  const bool cheap = plan.gradient_cost < cheap_gradient;
  const double effort = std::sqrt(rounds_of_a_gradient);
  int shrinks = plan.at_once > wide_batch ? 0 : static_cast<int>(std::min(most_effort, effort));
  int refinements =
      static_cast<int>(std::min(most_effort, (cheap ? cheap_refining : dear_refining) * effort));

  Line line(value);
  double t = std::min(plan.first, plan.longest);
  for (int round = 0; round < max_rounds && t > 0; ++round) {
    std::vector<double> lengths = spread(t, line, plan);
    co_await sample(line, std::move(lengths), x, d, box);
    if (!line.bracketed()) {  // lengthen
      if (line.best().t >= plan.longest) break;
      t = std::min((round < doubling_rounds ? 2 : 4) * line.best().t, plan.longest);
    } else if (line.best().t == 0) {  // shrink
      const Sample nearest = line.after_best();
      const double expected = nearest.t * plan.descent;
      const bool wild = nearest.value - value > wild_rise * expected && round < wild_rounds;
      if ((shrinks <= 0 || expected < plan.noise) && !wild) break;
      --shrinks;
      t = shrunk(nearest, value, plan.descent);
    } else {  // refine, if one more value promises as much as this iteration has gained for each of its
              // values
      const Line::Guess guess = line.guess();
      const double usual_gain = (value - line.best().value) / rounds_of_a_gradient;
      if (refinements <= 0 || !(guess.gain > std::max(usual_gain, plan.noise)) || !(guess.t > 0)) break;
      --refinements;
      t = guess.t;
    }
  }
  co_return line;
}

}  // namespace ldgbm::methods::plus

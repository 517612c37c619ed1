#include "line_search.hpp"

#include <cmath>

#include "ldgbm/bundle/parameters.hpp"
#include "ldgbm/core/evaluate.hpp"

namespace ldgbm::methods::bundle {
namespace {

/// The step lengths that accompany `t` when several are asked at once.
std::vector<double> spread(double t, const Line& line, const LineSettings& settings) {
  std::vector<double> lengths{t};
  const auto count = static_cast<double>(settings.at_once);
  if (line.bracketed() && line.best().t > 0) {
    const double low = line.before_best().t;
    const double high = line.after_best().t;
    while (lengths.size() < settings.at_once)
      lengths.push_back(low + (high - low) *
                                  (static_cast<double>(lengths.size()) - tuning::line_search.grid_offset) /
                                  count);
    return lengths;
  }
  const double ratio =
      std::min(tuning::line_search.widest_ratio, 1 + tuning::line_search.spread_range / count);
  const bool first = line.samples().size() == 1;
  double shorter = t;
  double longer = t;
  while (lengths.size() < settings.at_once) {
    const bool upward = first ? lengths.size() % tuning::line_search.one_longer_in == 0 : !line.bracketed();
    if (upward && !first && longer * ratio > settings.longest) break;
    const bool up = upward && longer * ratio <= settings.longest;
    (up ? longer : shorter) *= up ? ratio : 1 / ratio;
    lengths.push_back(up ? longer : shorter);
  }
  return lengths;
}

/// f at y = x + t d, if a neighbour on the line is the same point.
std::optional<double> value_in_hand(const Line& line, double t, const Vector& y, const Vector& x,
                                    const Vector& d, const Box& box) {
  const auto is_y = [&](const LineSample& known) {
    for (std::size_t j = 0; j < y.size(); ++j)
      if (y(j) != box.nearest(j, x(j) + known.t * d(j))) return false;
    return true;
  };
  const LineSample* const next = &line.first_from(t);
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
double shrunk(const LineSample& nearest, double value, double slope, double least, double most) {
  const double predicted = nearest.t * slope;
  const double vertex = 0.5 * predicted / (nearest.value - value + predicted);
  return nearest.t * std::clamp(vertex, least, most);
}

}  // namespace

Generator<Line> search_line(const Vector& x, double value, const Vector& d, const Box& box,
                            LineSettings settings) {
  const double rounds_of_a_gradient = settings.gradient_cost / static_cast<double>(settings.at_once);
  const bool cheap = settings.gradient_cost < cheap_gradient;
  const double effort = std::sqrt(rounds_of_a_gradient);
  int shrinks = settings.at_once > tuning::line_search.wide_batch
                    ? 0
                    : static_cast<int>(std::min(tuning::line_search.most_effort, effort));
  int refinements = static_cast<int>(
      std::min(tuning::line_search.most_effort,
               (cheap ? tuning::line_search.cheap_refining : tuning::line_search.dear_refining) * effort));

  Line line(value);
  double t = std::min(settings.first, settings.longest);
  for (int round = 0; round < tuning::line_search.max_rounds && t > 0; ++round) {
    std::vector<double> lengths = spread(t, line, settings);
    co_await sample(line, std::move(lengths), x, d, box);
    if (!line.bracketed()) {  // lengthen
      if (line.best().t >= settings.longest) break;
      t = std::min((round < tuning::line_search.doubling_rounds ? 2 : 4) * line.best().t, settings.longest);
    } else if (line.best().t == 0) {  // shrink
      const LineSample nearest = line.after_best();
      const bool failed = nearest.value == infinity && round < tuning::line_search.failed_rounds;
      if (!failed && (shrinks <= 0 || nearest.t * settings.predicted < settings.noise)) break;
      --shrinks;
      t = shrunk(nearest, value, settings.predicted, tuning::line_search.least_shrink,
                 tuning::line_search.most_shrink);
    } else {  // refine, if one more value may reduce f as much as each of this iteration's has
      const Line::Guess guess = line.guess();
      const double usual_reduction = (value - line.best().value) / rounds_of_a_gradient;
      if (refinements <= 0 || !(guess.reduction > std::max(usual_reduction, settings.noise)) ||
          !(guess.t > 0))
        break;
      --refinements;
      t = guess.t;
    }
  }
  co_return line;
}

Generator<Line> search_smooth_line(const Vector& x, double value, const Vector& d, const Box& box,
                                   LineSettings settings) {
  const double rounds_of_a_gradient = settings.gradient_cost / static_cast<double>(settings.at_once);
  Line line(value);
  double t = std::min(1.0, settings.longest);
  for (int round = 0; round < tuning::quasi_newton.max_rounds && t > 0; ++round) {
    std::vector<double> lengths = spread(t, line, settings);
    co_await sample(line, std::move(lengths), x, d, box);
    const LineSample best = line.best();
    if (best.t == 0) {
      t = shrunk(line.after_best(), value, settings.predicted, tuning::quasi_newton.least_shrink,
                 tuning::quasi_newton.most_shrink);
      continue;
    }
    const auto [tilt, curvature] = line.parabola_at_best(-settings.predicted);
    const double most = line.bracketed()
                            ? tuning::quasi_newton.bracket_share * (line.after_best().t - best.t)
                            : std::min(tuning::quasi_newton.growth * best.t, settings.longest) - best.t;
    const double least = tuning::quasi_newton.bracket_share * (line.before_best().t - best.t);
    const double move = curvature > 0 ? std::clamp(-0.5 * tilt / curvature, least, most) : most;
    const double reduction = -(tilt + curvature * move) * move;
    if (!(reduction > tuning::quasi_newton.worth * (value - best.value) / rounds_of_a_gradient)) break;
    t = best.t + move;
  }
  co_return line;
}

}  // namespace ldgbm::methods::bundle

#include "line_search.hpp"

#include <cmath>

#include "ldgbm/methods/differences.hpp"

namespace ldgbm::methods::plus {
namespace {

using linalg::infinity;

constexpr int max_rounds = 30;

/// The step lengths that accompany `t` when several are asked at once.
std::vector<double> spread(double t, const Line& line, const LinePlan& plan) {
  std::vector<double> lengths{t};
  const auto count = static_cast<double>(plan.at_once);
  if (line.bracketed() && line.best().t > 0) {
    const double low = line.before_best().t;
    const double high = line.after_best().t;
    while (lengths.size() < plan.at_once)
      lengths.push_back(low + (high - low) * (static_cast<double>(lengths.size()) - 0.4) / count);
    return lengths;
  }
  const double ratio = std::min(3.0, 1 + 8 / count);
  const bool first = line.samples().size() == 1;
  double shorter = t;
  double longer = t;
  while (lengths.size() < plan.at_once) {
    const bool upward = first ? lengths.size() % 3 == 0 : !line.bracketed();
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
      if (y(j) != box.clamp(j, x(j) + known.t * d(j))) return false;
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

}  // namespace

void Line::add(Sample sample) {
  const auto place = std::ranges::lower_bound(samples_, sample.t, {}, &Sample::t);
  if (place != samples_.end() && place->t == sample.t) return;
  samples_.insert(place, sample);
  best_ = static_cast<std::size_t>(std::ranges::min_element(samples_, {}, &Sample::value) - samples_.begin());
}

std::size_t Line::failures_ahead() const {
  for (std::size_t i = best_ + 1; i < samples_.size(); ++i)
    if (known(i)) return 0;
  return samples_.size() - best_ - 1;
}

double Line::chord(std::size_t i) const {
  return (samples_[i + 1].value - samples_[i].value) / (samples_[i + 1].t - samples_[i].t);
}

Line::Parabola Line::parabola() const {
  const double curvature =
      (chord(best_) - chord(best_ - 1)) / (samples_[best_ + 1].t - samples_[best_ - 1].t);
  return {chord(best_ - 1) + curvature * (best().t - samples_[best_ - 1].t), curvature};
}

bool Line::smooth() const {
  if (!known(best_ - 1) || !known(best_ + 1) || !(known(best_ - 2) || known(best_ + 2))) return false;
  const Parabola fit = parabola();
  const auto explains = [&](std::size_t i) {
    if (!known(i)) return true;
    const double h = samples_[i].t - best().t;
    const double rise = samples_[i].value - best().value;
    return std::abs(fit.tilt * h + fit.curvature * h * h - rise) <= 0.03 * rise;
  };
  return fit.curvature > 0 && explains(best_ - 2) && explains(best_ + 2);
}

// A convex f lies above the chords on either side of an interval, extended into it. Where they meet is the
// lowest it can be, and exactly the minimum if that is a kink between straight pieces.
Line::Guess Line::lowest_between(std::size_t i) const {
  const double width = samples_[i + 1].t - samples_[i].t;
  const double down = known(i - 1) ? chord(i - 1) : infinity;
  const double up = known(i + 2) ? chord(i + 1) : -infinity;
  if (down <= chord(i) && chord(i) <= up && down < up) {
    const double share = (up - chord(i)) / (up - down);
    return {samples_[i].t + std::clamp(share, 0.02, 1 - 0.02) * width,
            best().value - (samples_[i].value + down * share * width)};
  }
  // With only the chord next to the best to go by, suppose a kink as steep on its other side.
  const double steep = i == best_ ? -down : up;
  const double share = steep > 0 ? std::max(0.5 * (1 - std::abs(chord(i)) / steep), 0.3) : 0;
  return {i == best_ ? best().t + share * width : best().t - share * width, share * width * steep};
}

Line::Guess Line::guess() const {
  if (!known(best_ - 1)) return {0.5 * (best().t + samples_[best_ - 1].t), 0};
  const double ahead = samples_[best_ + 1].t - best().t;
  if (!known(best_ + 1)) return {best().t + 0.5 * ahead, -chord(best_ - 1) * ahead};
  const auto [tilt, curvature] = parabola();
  const Guess vertex{best().t - 0.5 * tilt / curvature, 0.25 * tilt * tilt / curvature};
  if (smooth()) return vertex;
  const Guess before = lowest_between(best_ - 1);
  const Guess after = lowest_between(best_);
  Guess guess = before.gain > after.gain ? before : after;
  if (samples_.size() == 3 && std::abs(vertex.t - best().t) > 0.05 * best().t) guess.t = vertex.t;
  return guess;
}

Generator<Line> search_line(const Vector& x, double value, const Vector& d, const Box& box, LinePlan plan) {
  Line line(value);
  const double rounds_of_a_gradient = plan.gradient_cost / static_cast<double>(plan.at_once);
  const bool cheap = plan.gradient_cost < cheap_gradient;
  const double effort = std::sqrt(rounds_of_a_gradient);
  int shrinks = plan.at_once > 4 ? 0 : static_cast<int>(std::min(8.0, effort));
  int refinements = static_cast<int>(std::min(8.0, (cheap ? 0.5 : 0.7) * effort));
  double t = std::min(plan.first, plan.longest);
  for (int round = 0; round < max_rounds; ++round) {
    std::vector<double> lengths = spread(t, line, plan);
    co_await sample(line, std::move(lengths), x, d, box);
    const double gained = value - line.best().value;
    if (!line.bracketed()) {
      if (line.best().t >= plan.longest) break;

      t = std::min((round > 2 ? 4 : 2) * line.best().t, plan.longest);
    } else if (line.best().t == 0) {
      const Sample nearest = line.samples()[1];
      const double expected = nearest.t * plan.descent;
      // A gradient far up a steep side, or where f fails, would be wasted: such a step shrinks in any case.
      const bool wild = nearest.value - value > 100 * expected && round < 8;
      if ((shrinks-- <= 0 || expected < plan.noise) && !wild) break;
      // Towards the minimum of the parabola through this value with slope -w at 0.
      t = nearest.t * std::clamp(0.5 * expected / (nearest.value - value + expected), 0.2, 0.4);
    } else {
      const Line::Guess guess = line.guess();
      // One more value must promise as much as this iteration has gained for each of its values.
      const double worth = std::max((cheap ? 2.5 : 1) * gained / rounds_of_a_gradient, plan.noise);
      if (refinements-- <= 0 || !(guess.gain > worth) || !(guess.t > 0)) break;
      t = guess.t;
    }
  }
  co_return line;
}

}  // namespace ldgbm::methods::plus

// After Moré and Wild, "Estimating computational noise" (2011): along a short line, differences of high
// order cancel f and leave its noise.
#include "noise.hpp"

#include <cmath>

#include "line_search.hpp"

namespace ldgbm::methods::plus {
namespace {

using linalg::infinity;

constexpr double least_spacing = 1e-9;

/// What is left of three values once a line through them is taken out, as the error of each.
double roughness(const Sample& a, const Sample& b, const Sample& c) {
  const double share = (b.t - a.t) / (c.t - a.t);
  const double left = (b.value - a.value) - share * (c.value - a.value);
  return std::abs(left) / std::sqrt(1 + share * share + (1 - share) * (1 - share));
}

/// Adds the values at these steps to the line, but for those that fail.
Generator<> extend(Line& line, std::vector<double> steps, const Vector& x, const Vector& direction,
                   const Box& box) {
  std::vector<Vector> points;
  points.reserve(steps.size());
  for (const double t : steps) points.push_back(box.along(x, t, direction));
  const std::vector<double> values = co_await values_at(points);
  for (std::size_t k = 0; k < steps.size(); ++k)
    if (values[k] < infinity) line.add({steps[k], values[k]});
}

}  // namespace

Generator<double> measure_noise(const Vector& x, double value, const Box& box, double expected,
                                support::Random& random) {
  Vector direction = x;
  for (std::size_t j = 0; j < x.size(); ++j) {
    const double tenth = 0.1 * std::max(1.0, std::abs(x(j))) * random.sign();
    direction(j) = 10 * (box.beside(j, x(j), tenth * random.uniform(0.5, 1)) - x(j));
  }

  // The shortest step that changes f at all. Equal values show only that nothing was resolved.
  double h = std::max(expected / std::max(1.0, linalg::max_abs(x)), least_spacing);
  Line line(value);
  for (;; h *= 8) {
    if (h > 0.1) co_return 0;
    line = Line(value);
    std::vector<double> steps{h};
    co_await extend(line, steps, x, direction, box);
    if (line.samples().size() == 1) {
      for (double& entry : direction) entry = -entry;  // f may fail on that side
    } else if (line.samples()[1].value != value) {
      break;
    }
  }
  std::vector<double> steps{0.382 * h};
  co_await extend(line, steps, x, direction, box);
  const auto exact = [h](const Sample& a, const Sample& b, const Sample& c) {
    return h == least_spacing && a.value != c.value &&
           roughness(a, b, c) <= 1e-4 * std::abs(c.value - a.value);
  };
  std::vector<Sample> s = line.samples();
  if (s.size() == 3 && exact(s[0], s[1], s[2])) co_return 0;

  // Uneven steps, or the errors of rounding a straight f would be straight too. And a little way off, since
  // the kinks that gather at a minimum would pass for noise.
  steps = {0, 0.71, 1.09, 1.53, 2.29, 2.81, 3.67, 4.31};
  for (double& step : steps) step = 1e-5 + step * h;
  const Sample first = line.samples().back();
  line = Line(value);
  co_await extend(line, steps, x, direction, box);
  s.assign(line.samples().begin() + 1, line.samples().end());
  if (s.size() < 5 || (exact(s[0], s[1], s[2]) && exact(s[2], s[3], s[4]))) co_return 0;
  std::vector<double> squares;
  for (std::size_t k = 2; k < s.size(); ++k) {
    const double error = roughness(s[k - 2], s[k - 1], s[k]);
    squares.push_back(error * error);
  }

  // Values that repeat are rounded, to the smallest jump between them.
  double quantum = std::abs(first.value - value);
  bool repeats = false;
  for (std::size_t k = 1; k < s.size(); ++k) {
    const double jump = std::abs(s[k].value - s[k - 1].value);
    repeats = repeats || jump == 0;
    if (jump > 0) quantum = std::min(quantum, jump);
  }
  if (repeats) co_return quantum / std::sqrt(12.0);

  // The largest is left out: it may be a kink or a jump of f itself.
  std::ranges::sort(squares);
  squares.pop_back();
  double sum = 0;
  for (const double square : squares) sum += square;
  co_return 1.25 * std::sqrt(sum / static_cast<double>(squares.size()));
}

}  // namespace ldgbm::methods::plus

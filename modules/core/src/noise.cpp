// After Moré and Wild, "Estimating computational noise" (2011): along a short line, differences of high
// order cancel f and leave its noise.
#include "ldgbm/core/noise.hpp"

#include <array>
#include <cmath>

#include "ldgbm/core/parameters.hpp"

namespace ldgbm::methods {
namespace {

// Uneven steps, or the errors of rounding a straight f would be straight too.
// All are whole hundredths, so that on a coarse grid of x they can be exact.
constexpr double hundredths = 100;
constexpr double golden_step = 0.38;
constexpr std::array table_steps{0.0, 0.71, 1.09, 1.53, 2.29, 2.81, 3.67, 4.31};

// Makes up for leaving out the largest error.
constexpr double trimming_bias = 1.25;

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

/// Of the size of x in each coordinate, and with room in the box for the longest step.
Vector random_heading(const Vector& x, const Box& box, support::Random& random) {
  Vector direction = x;
  for (std::size_t j = 0; j < x.size(); ++j) {
    const double longest = tuning::noise.most_spacing * std::max(1.0, std::abs(x(j))) * random.sign();
    direction(j) =
        (1 / tuning::noise.most_spacing) * (box.beside(j, x(j), longest * random.uniform(0.5, 1)) - x(j));
  }
  return direction;
}

/// Far from 0, rounding the points would pass for noise. This makes a hundredth of the least step along
/// `direction` a whole number of doubles, and returns that step.
double align_with_grid(Vector& direction, const Vector& x, const Box& box) {
  double least = tuning::noise.least_spacing;
  for (std::size_t j = 0; j < box.anchor.size(); ++j)
    least = std::max(least, hundredths * box.least_move(j, x(j)));
  for (std::size_t j = 0; j < box.anchor.size(); ++j)
    direction(j) = (box.nearest(j, x(j) + direction(j) * least / hundredths) - x(j)) * hundredths / least;
  return least;
}

/// Values that repeat are rounded, to the smallest jump between them. `jump` is one that was seen before.
std::optional<double> rounding_error(std::span<const LineSample> table, double jump) {
  bool repeats = false;
  for (std::size_t k = 1; k < table.size(); ++k) {
    const double change = std::abs(table[k].value - table[k - 1].value);
    repeats = repeats || change == 0;
    if (change > 0) jump = std::min(jump, change);
  }
  constexpr double uniform_variance = 12;  // of an error spread evenly over one jump, inverted
  return repeats ? std::optional(jump / std::sqrt(uniform_variance)) : std::nullopt;
}

/// The root mean square of the roughness. The largest is left out: it may be a kink or a jump of f itself.
double scatter(std::span<const LineSample> table) {
  std::vector<double> squares;
  for (std::size_t k = 2; k < table.size(); ++k) {
    const double error = roughness(table[k - 2], table[k - 1], table[k]);
    squares.push_back(error * error);
  }
  std::ranges::sort(squares);
  squares.pop_back();
  double sum = 0;
  for (const double square : squares) sum += square;
  return trimming_bias * std::sqrt(sum / static_cast<double>(squares.size()));
}

}  // namespace

double roughness(const LineSample& a, const LineSample& b, const LineSample& c) {
  const double share = (b.t - a.t) / (c.t - a.t);
  const double left = (b.value - a.value) - share * (c.value - a.value);
  return std::abs(left) / std::sqrt(1 + share * share + (1 - share) * (1 - share));
}

Generator<NoiseEstimate> measure_noise(const Vector& x, double value, const Box& box, double visible_step,
                                       support::Random& random) {
  Vector direction = random_heading(x, box, random);
  const double least = align_with_grid(direction, x, box);

  // The shortest step that changes f at all. Equal values show only that nothing was resolved.
  double h = std::max(visible_step / std::max(1.0, linalg::max_abs(x)), least);
  NoiseEstimate noise;
  Line line(value);
  for (;; h *= tuning::noise.spacing_growth) {
    if (h > tuning::noise.most_spacing) co_return noise;
    line = Line(value);
    std::vector<double> steps{h};
    co_await extend(line, steps, x, direction, box);
    if (line.samples().size() == 1) {
      for (double& entry : direction) entry = -entry;  // f may fail on that side
    } else if (line.samples()[1].value != value) {
      break;
    } else {
      noise.flat_step = h;
    }
  }
  const double first_jump = std::abs(line.samples()[1].value - value);
  const auto exact = [h, least](std::span<const LineSample> three) {
    const double change = std::abs(three[2].value - three[0].value);
    return h == least && change > 0 &&
           roughness(three[0], three[1], three[2]) <= tuning::noise.exact_share * change;
  };
  std::vector<double> steps{golden_step * h};
  co_await extend(line, steps, x, direction, box);
  if (line.samples().size() == 3 && exact(line.samples())) co_return noise;

  steps.clear();
  for (const double step : table_steps)
    steps.push_back(std::ceil(tuning::noise.table_offset / least) * least + step * h);
  line = Line(value);
  co_await extend(line, steps, x, direction, box);
  const std::span<const LineSample> table = std::span(line.samples()).subspan(1);
  if (table.size() < tuning::noise.least_table || (exact(table) && exact(table.subspan(2)))) co_return noise;
  noise.level = rounding_error(table, first_jump).value_or(scatter(table));
  co_return noise;
}

}  // namespace ldgbm::methods

// Problems on which any guess of a scale is wrong: the answers lie up to nine decades from the start, and the
// terms have any size. Most are written in the relative errors u = x / answer - 1, and are convex.
#include <cmath>
#include <complex>

#include "draft.hpp"
#include "ldgbm/core/loss.hpp"
#include "ldgbm/problems/models.hpp"
#include "ldgbm/support/text.hpp"
#include "rotation.hpp"

namespace ldgbm::problems {
namespace far {

using support::Random;

double decades(double least, double most, Random& random) {
  return std::pow(10, random.uniform(least, most));
}

Loss draw_loss(Random& random) {
  return std::array{Loss::sum_of_squares, Loss::sum_of_squares, Loss::sum_of_abs,
                    Loss::max_abs}[random.below(4)];
}

// Of a loss whose terms change by about 1 when the variables change by their own size.
constexpr double accuracy = 1e-4;

/// A model in u, as one in x. The answers share their decade or have one each, and the start is 0 or 1.
Model with_far_answers(Model model, Random& random) {
  const std::size_t n = model.n();
  const bool positive = random.below(2) == 0;
  const double common = random.below(3) == 0 ? decades(-9, 9, random) : 0;
  Numbers answer(n);
  for (double& entry : answer) {
    entry = common > 0 ? common * decades(-0.5, 0.5, random) : decades(-9, 9, random);
    entry *= positive ? 1 : random.sign();
  }
  model.outputs = [f = std::move(model.outputs), answer](Point x) {
    Numbers u(x.size());
    for (std::size_t j = 0; j < u.size(); ++j) u[j] = x[j] / answer[j] - 1;
    return f(u);
  };
  model.start.assign(n, random.below(3) == 0 ? 0 : 1);
  if (positive && random.below(2) == 0) model.lower.assign(n, 0);
  return model;
}

/// Terms that are linear in u, and may be coupled. One more, which is constant, may keep the loss above 0.
Model linear_fit(Random& random) {
  const std::size_t n = 1 + random.below(6);
  const Loss loss = draw_loss(random);
  const Rotation rotation(n, random);
  const bool coupled = random.below(2) == 0;
  const double rest = random.below(2) == 0 ? 0 : decades(-2, 0, random);
  const auto outputs = [=](Point u) {
    Numbers y(u.begin(), u.end());
    if (coupled) rotation.apply(y);
    y.push_back(rest);
    return y;
  };
  Model model{coupled ? "coupled-fit" : "separable-fit", {loss, n + 1}, outputs, Numbers(n)};
  model.optimum = methods::loss_of(model.shape, outputs(model.start));
  model.accuracy = accuracy;
  return with_far_answers(model, random);
}

/// A bowl or a rounded cone, tilted against planes through its solution.
Model design(Random& random) {
  const std::size_t n = 1 + random.below(6);
  const std::size_t binding = 1 + random.below(n);
  const std::size_t equalities = random.below(3) == 0 ? random.below(binding + 1) : 0;
  const bool cone = random.below(2) == 0;
  std::vector<Numbers> normals;
  Numbers tilt(n);
  while (normals.size() < binding) {
    normals.push_back(draw_numbers(n, 1, random));
    linalg::add_multiple(random.uniform(0.1, 0.9) / static_cast<double>(binding), normals.back(), tilt);
  }
  const double optimum = std::array{0.0, 1.0, -3.0}[random.below(3)];
  const auto outputs = [=](Point u) {
    Numbers y{optimum - linalg::dot(tilt, u)};
    for (const double entry : u) y[0] += cone ? std::hypot(1, entry) - 1 : entry * entry;
    for (const Numbers& normal : normals) y.push_back(linalg::dot(normal, u));
    return y;
  };
  const Outputs shape{Loss::sum, 1, binding - equalities, equalities};
  return with_far_answers({.name = "design",
                           .shape = shape,
                           .outputs = outputs,
                           .start = Numbers(n),
                           .optimum = optimum,
                           .accuracy = 1e-4 * std::max(1.0, std::abs(optimum))},
                          random);
}

/// A law of physics, fitted to its own values from a start of 1 for each positive parameter.
Model physical_fit(Random& random) {
  constexpr std::size_t points = 24;
  const std::size_t law = random.below(4);
  const double level = decades(-3, 4, random);
  const double time = decades(-9, 6, random);
  const double second = level * random.uniform(0.5, 4);
  // The last parameter is a time, a rate or a capacitance, within the decades that the samples span.
  const Numbers truth = law == 0   ? Numbers{level, second, time / second}
                        : law == 1 ? Numbers{level, time}
                        : law == 2 ? Numbers{level, 1 / time}
                                   : Numbers{level, second / time, level / (time * time)};
  const auto curve = [=](Point p) {
    Numbers y;
    for (std::size_t k = 0; k < points; ++k) {
      const double ratio = std::pow(10, 4 * static_cast<double>(k) / points - 2);
      const double t = ratio * time;
      if (law == 0) {  // the impedance of a resistor in series with an RC pair
        const std::complex z = p[0] + p[1] / std::complex(1.0, ratio / time * p[1] * p[2]);
        y.insert(y.end(), {z.real(), z.imag()});
      }
      if (law == 1) y.push_back(p[0] * t / (p[1] + t));                       // Michaelis and Menten
      if (law == 2) y.push_back(p[0] * p[1] * t / std::hypot(1, p[1] * t));   // a high-pass filter
      if (law == 3) y.push_back(p[0] + p[1] * t / 100 + p[2] * t * t / 1e4);  // a drift
    }
    return y;
  };
  const Numbers data = curve(truth);
  const double rest = random.below(2) == 0 ? 0 : decades(-2, -1, random);
  const auto outputs = [=](Point p) {
    Numbers y = curve(p);
    for (std::size_t i = 0; i < y.size(); ++i) y[i] = (y[i] - data[i]) / level;
    y.push_back(rest);
    return y;
  };
  return {.name = std::array{"impedance", "saturation", "filter", "drift"}[law],
          .shape = {Loss::sum_of_squares, data.size() + 1},
          .outputs = outputs,
          .start = Numbers(truth.size(), 1),
          .optimum = rest * rest,
          .lower = Numbers(truth.size(), 0),
          .accuracy = accuracy};
}

/// A small transient on a large level. Its sum of squares has a valley that leads to infinity, where the
/// curve becomes a line.
Model transient(Random& random) {
  constexpr std::size_t points = 50;
  const Numbers truth{decades(1, 3.5, random), random.uniform(1, 10), random.uniform(1, 10)};
  const auto outputs = [truth](Point p) {
    Numbers y(points);
    for (std::size_t k = 0; k < points; ++k) {
      const double t = 4 * static_cast<double>(k) / points;
      y[k] = p[0] - p[1] * std::exp(-p[2] * t) - (truth[0] - truth[1] * std::exp(-truth[2] * t));
    }
    return y;
  };
  return {.name = "transient",
          .shape = {Loss::sum_of_squares, points},
          .outputs = outputs,
          .start = Numbers(3, 1),
          .accuracy = accuracy * truth[1] * truth[1]};
}

/// The point where a rising line meets an ellipse. The ellipse's output is clipped just outside it.
Model saturated(Random& random) {
  const Numbers axes{random.uniform(0.5, 2), random.uniform(0.3, 1)};
  const double ceiling = decades(1, 3, random);
  const double level = 1 - decades(-3, -1, random);
  const double slope = random.uniform(0.05, 0.5);
  const double price = random.uniform(0.5, 3);
  const bool equality = random.below(4) != 0;
  const auto outputs = [=](Point x) {
    const double share = std::min(axes[0] * x[0] * x[0] + axes[1] * x[1] * x[1], ceiling) / ceiling;
    return Numbers{0.01 * (x[1] - 1) * (x[1] - 1) - price * x[0], share - level, x[1] - slope * x[0] - 1};
  };
  const double a = axes[0] + axes[1] * slope * slope;
  const double b = axes[1] * slope;
  const double root = (std::sqrt(b * b - a * (axes[1] - level * ceiling)) - b) / a;
  const double optimum = outputs(Numbers{root, 1 + slope * root}).front();
  return {.name = "saturated",
          .shape = {Loss::sum, 1, equality ? 0U : 1U, equality ? 2U : 1U},
          .outputs = outputs,
          .start = {random.below(2) == 0 ? 0 : random.uniform(0, 2), random.uniform(0, 3)},
          .optimum = optimum,
          .lower = {0, 0},
          .upper = {100, 100},
          .accuracy = 1e-4 * std::abs(optimum)};
}

/// The residuals of a loaded string, which all tie at the start. Their condition grows with n squared.
Model string(Random& random) {
  const std::size_t n = 3 + random.below(random.below(4) == 0 ? 38 : 12);
  const double load = decades(-3, 3, random);
  const auto outputs = [n, load](Point x) {
    Numbers y(n);
    for (std::size_t j = 0; j < n; ++j)
      y[j] = (2 * x[j] - (j > 0 ? x[j - 1] : 0) - (j + 1 < n ? x[j + 1] : 0)) / load - 1;
    return y;
  };
  return {.name = "string",
          .shape = {Loss::max_abs, n},
          .outputs = outputs,
          .start = Numbers(n),
          .accuracy = 1e-4};
}

}  // namespace far

Model distant_problem(std::uint64_t seed) {
  using namespace far;
  Random random(seed, 31);
  constexpr std::array kinds{linear_fit,   linear_fit,   linear_fit, linear_fit, design,   design,
                             physical_fit, physical_fit, saturated,  string,     transient};
  Model model = kinds[random.below(kinds.size())](random);
  model.name += support::concat("-", seed);
  if (random.below(2) == 0) model = with_terms_times(model, decades(-13, 9, random));
  return model.shape.constraints() == 0 && random.below(2) == 0 ? as_one_value(model) : model;
}

Model distant_fit(std::uint64_t seed) {
  support::Random random(seed, 32);
  Model model = far::physical_fit(random);
  model.name += support::concat("-", seed);
  return model;
}

}  // namespace ldgbm::problems

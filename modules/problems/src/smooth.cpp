// Smooth functions of one value: bowls and curved valleys, some with ripples that make further minima.
#include <cmath>

#include "draft.hpp"
#include "ldgbm/linalg/dense.hpp"
#include "ldgbm/problems/models.hpp"
#include "ldgbm/support/text.hpp"
#include "rotation.hpp"

namespace ldgbm::problems {

Model smooth_problem(std::uint64_t seed, bool boxed) {
  support::Random random(seed, 35);
  constexpr std::array names{"quadratic", "quartic", "exponential", "rounded-cone",
                             "valley",    "well",    "ripples"};
  const std::size_t kind = random.below(names.size());
  const std::size_t n = 2 + random.below(random.below(4) == 0 ? 29 : 8);
  const Rotation rotation(n, random);
  const bool turned = random.below(4) != 0;
  const double spread = std::pow(10, random.uniform(0, kind < 4 ? 4 : 1));
  const double size = std::pow(10, random.uniform(-1, 2));
  const double height = std::pow(10, random.uniform(-2, 3));
  const double optimum = std::array{0.0, 1.0, -5.0}[random.below(3)] * height;
  const Numbers solution = draw_numbers(n, 2 * size, random);

  const auto outputs = [=](Point x) {
    Numbers u(n);
    for (std::size_t j = 0; j < n; ++j) u[j] = (x[j] - solution[j]) / size;
    if (turned) rotation.apply(u);
    double sum = 0;
    for (std::size_t j = 0; j < n; ++j) {
      const double t = u[j];
      const double bent = j > 0 ? t - u[j - 1] * (2 + u[j - 1]) / 3 : t / 5;
      const std::array terms{t * t,
                             t * t * (0.1 + t * t),
                             std::expm1(t) - t,
                             std::hypot(0.5, t) - 0.5,
                             25 * bent * bent + 0.1 * t * t,
                             t * t / static_cast<double>(n * n),
                             t * t + 0.1 * (1 - std::cos(12 * t))};
      sum += std::pow(spread, static_cast<double>(j) / static_cast<double>(n - 1)) * terms[kind];
    }
    return Numbers{optimum + height * (kind == 5 ? sum / (1 + sum) : sum)};
  };
  Numbers start = draw_numbers(n, 2 * size, random);
  linalg::add_multiple(1, solution, start);
  const double gap = outputs(start).front() - optimum;
  Model model{.name = support::concat(names[kind], "-", seed),
              .shape = {},
              .outputs = outputs,
              .start = start,
              .optimum = optimum,
              .accuracy = 1e-5 * gap};
  for (std::size_t j = 0; boxed && j < n; ++j) {
    model.lower.push_back(solution[j] - size * random.uniform(2, 6));
    model.upper.push_back(solution[j] + size * random.uniform(2, 6));
  }
  return model;
}

}  // namespace ldgbm::problems

// Problems on which no fixed penalty holds the loss back, since a constraint levels off or is outrun.
#include <cmath>
#include <numeric>

#include "ldgbm/linalg/dense.hpp"
#include "ldgbm/problems/models.hpp"
#include "ldgbm/support/random.hpp"
#include "ldgbm/support/text.hpp"

namespace ldgbm::problems {

Model escaping_design(std::uint64_t seed) {
  support::Random random(seed, 29);
  const std::size_t n = 2 + random.below(14);
  const auto count = static_cast<double>(n);
  Numbers prices(n);
  for (double& price : prices) price = std::pow(10, random.uniform(-1, 1));
  const auto cost = [prices](Point x) { return linalg::dot(prices, x); };
  const auto product = [](Point x) { return std::accumulate(x.begin(), x.end(), 1.0, std::multiplies()); };
  const auto model = [&](const char* kind, std::function<Numbers(Point)> outputs, double optimum, double low,
                         double high) {
    Numbers start(n);
    for (double& entry : start) entry = random.uniform(low, high);
    return Model{support::concat(kind, "-", seed), {.inequalities = 1}, std::move(outputs), start, optimum,
                 Numbers(low > 0 ? n : 0, 0.0)};
  };

  // The least cost of a box of volume 1, by the inequality of the means; and that within a ball of radius 1.
  const double cheapest = count * std::pow(product(prices), 1 / count);
  const double in_ball = -linalg::norm(prices);
  const double ceiling = random.uniform(0.5, 5);
  switch (seed % 5) {
    case 0:
      return model(
          "cheapest-box",
          [=](Point x) {
            return Numbers{cost(x), 1 - product(x)};
          },
          cheapest, 0.7, 2.5);
    case 1:
      return model(
          "largest-box",
          [=](Point x) {
            return Numbers{-product(x), cost(x) - cheapest};
          },
          -1, 0.7, 2.5);
    case 2:
      return model(
          "bell",
          [=](Point x) {
            return Numbers{cost(x), std::exp(-1) - std::exp(-linalg::dot(x, x))};
          },
          in_ball, -0.2, 0.2);
    case 3:
      return model(
          "clipped-ball",
          [=](Point x) {
            return Numbers{cost(x), std::min(linalg::dot(x, x) - 1, ceiling)};
          },
          in_ball, -0.2, 0.2);
    default:
      return model(
          "outrun",
          [=](Point x) {
            return Numbers{-std::exp(std::reduce(x.begin(), x.end())), linalg::dot(x, x) - count};
          },
          -std::exp(count), -3, 5);
  }
}

}  // namespace ldgbm::problems

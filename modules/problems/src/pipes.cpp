// The diameters of a tree of water pipes. The head that a pipe loses is proportional to 1 / d^4.87 (Hazen and
// Williams), and each node limits the sum on its way from the source. That is convex. The limits are set so
// that the conditions of Karush, Kuhn and Tucker hold at diameters that follow from drawn multipliers.
#include <cmath>

#include "ldgbm/linalg/dense.hpp"
#include "ldgbm/problems/models.hpp"
#include "ldgbm/support/random.hpp"
#include "ldgbm/support/text.hpp"

namespace ldgbm::problems {

Model pipe_tree(std::size_t n, std::uint64_t seed) {
  constexpr double head_power = 4.87;
  constexpr double flow_power = 1.85;
  constexpr double cost_power = 1.5;
  constexpr double thinnest = 0.02;  // metres
  support::Random random(seed, 34);

  // Pipe k leads to node k from an earlier node, or from the source if it is the first.
  std::vector<std::size_t> parents(n);
  std::vector<bool> leaf(n, true);
  const std::size_t reach = 2 + random.below(n / 2);
  for (std::size_t k = 1; k < n; ++k) {
    parents[k] = k - 1 - random.below(std::min(k, reach));
    leaf[parents[k]] = false;
  }
  Numbers lengths(n);
  Numbers flows(n);
  Numbers multipliers(n);  // of all nodes that a pipe feeds
  Numbers resistances(n);
  Numbers solution(n);
  for (std::size_t k = n; k-- > 0;) {
    lengths[k] = random.uniform(50, 800);
    flows[k] += random.uniform(1e-3, 6e-3);
    if (leaf[k]) multipliers[k] = random.uniform(0.2, 2);
    resistances[k] = 1.3e-3 * lengths[k] * std::pow(flows[k], flow_power);
    solution[k] = std::pow(head_power * multipliers[k] * resistances[k] / (cost_power * lengths[k]),
                           1 / (head_power + cost_power));
    if (k == 0) break;
    flows[parents[k]] += flows[k];
    multipliers[parents[k]] += multipliers[k];
  }
  const auto cost_and_heads = [=](Point d) {
    Numbers y(n + 1);
    for (std::size_t k = 0; k < n; ++k) {
      y[0] += lengths[k] * std::pow(d[k], cost_power);
      y[k + 1] = (k > 0 ? y[parents[k] + 1] : 0) + resistances[k] / std::pow(d[k], head_power);
    }
    return y;
  };
  Numbers limits = cost_and_heads(solution);
  const double optimum = std::exchange(limits[0], 0);
  for (std::size_t k = 0; k < n; ++k) limits[k + 1] += leaf[k] ? 0 : random.uniform(1, 20);
  const auto outputs = [=](Point d) {
    Numbers y = cost_and_heads(d);
    linalg::add_multiple(-1, limits, y);
    return y;
  };
  // A cautious engineer starts with one size for all, and may be limited to that.
  const double start = linalg::max_abs(solution) * random.uniform(1.05, 2);
  const double unit = random.below(2) == 0 ? 1 : 1000;
  const double thickest = start * (random.below(2) == 0 ? 1 : 2);
  return {.name = support::concat("pipes-", n, "-", seed),
          .shape = {.inequalities = n},
          .outputs = [=](Point x) { return outputs(linalg::times(1 / unit, x)); },
          .start = Numbers(n, unit * start),
          .optimum = optimum,
          .lower = Numbers(n, unit * thinnest),
          .upper = Numbers(n, unit * thickest),
          .accuracy = 1e-4 * optimum};
}

}  // namespace ldgbm::problems

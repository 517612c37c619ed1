#include <cmath>
#include <numeric>

#include "draft.hpp"
#include "ldgbm/core/loss.hpp"
#include "ldgbm/options.hpp"
#include "ldgbm/support/text.hpp"
#include "mixed_parts.hpp"

namespace ldgbm::problems {
namespace enumerated {

using linalg::infinity;
using support::concat;
using support::Random;

Numbers draw_between(std::size_t n, double low, double high, Random& random) {
  Numbers numbers(n);
  for (double& number : numbers) number = random.uniform(low, high);
  return numbers;
}

/// For a model whose variables all have lists.
Model with_least_of_all(Model model) {
  std::vector<Numbers> lists;
  lists.reserve(model.n());
  for (const Domain& domain : model.domains) lists.push_back(domain.values());
  model.optimum = infinity;
  for_each_choice(lists, [&model](Point x) {
    const Numbers y = model.outputs(x);
    if (methods::violation_of(model.shape, y) <= Options().feasibility)
      model.optimum = std::min(model.optimum, y[0]);
  });
  model.accuracy = 1e-4 * std::abs(model.optimum);
  return model;
}

/// The lightest members whose deflections, which are sums of a / x^power, stay within their limits.
Model members(std::uint64_t seed, int power, Random& random) {
  const std::size_t n = 4 + random.below(4);
  Numbers sizes{1};
  while (sizes.size() < std::array{16U, 10U, 7U, 5U}[n - 4])
    sizes.push_back(sizes.back() * random.uniform(1.08, power == 1 ? 1.5 : 1.3));
  const Numbers weights = draw_between(n, 0.5, 3, random);
  std::vector<Numbers> shares(1 + random.below(4));
  for (Numbers& row : shares) {
    row = draw_between(n, 0, 1, random);
    for (double& share : row) share = share * share * share + 0.01;
    const double total = std::reduce(row.begin(), row.end()) / std::pow(sizes[sizes.size() / 2], power);
    for (double& share : row) share /= total;
  }
  const auto outputs = [=](Point x) {
    Numbers y(1 + shares.size(), -1);
    y[0] = 0;
    for (std::size_t j = 0; j < n; ++j) {
      y[0] += weights[j] * (power == 1 ? x[j] : x[j] * std::sqrt(x[j]));
      const double give = power == 1 ? 1 / x[j] : 1 / (squared(squared(x[j])) * x[j]);
      for (std::size_t i = 0; i < shares.size(); ++i) y[1 + i] += shares[i][j] * give;
    }
    return y;
  };
  return with_least_of_all(mixed_model(concat(power == 1 ? "members/" : "pipes/", seed),
                                       {.inequalities = shares.size()},
                                       std::vector(n, listed(sizes.back(), sizes)), 0, outputs));
}

/// The projects that are worth most, where each pair helps or hinders a little, within some budgets.
Model projects(std::uint64_t seed, Random& random) {
  const std::size_t n = 6 + random.below(10);
  std::vector<Numbers> budgets(1 + random.below(3));
  for (Numbers& costs : budgets) costs = draw_between(n, 0.3, 4, random);
  const Numbers worth = draw_between(n, 2, 10, random);
  const Numbers pairs = draw_between(n * n, -0.5, 0.5, random);
  const auto outputs = [=](Point x) {
    Numbers y{-linalg::dot(worth, x)};
    for (std::size_t j = 0; j < n; ++j) y[0] += x[j] * linalg::dot(x.first(j), Point(pairs).subspan(j * n));
    for (const Numbers& costs : budgets) y.push_back(linalg::dot(costs, x) / static_cast<double>(n) - 1);
    return y;
  };
  return with_least_of_all(mixed_model(concat("projects/", seed), {.inequalities = budgets.size()},
                                       std::vector(n, listed(0, {0, 1})), 0, outputs));
}

/// Plants with a fixed cost and a rising one, and with a least and a most output while they are on.
struct Plants {
  Numbers fixed, linear, quadratic, least, most;
  double demand;

  /// The outputs come first, and then the switches.
  Numbers operator()(Point x) const {
    const std::size_t count = fixed.size();
    Numbers y{0, demand};
    for (std::size_t j = 0; j < count; ++j) {
      const double on = x[count + j];
      y[0] += fixed[j] * on + (linear[j] + quadratic[j] * x[j]) * x[j];
      y[1] -= x[j];
      y.insert(y.end(), {least[j] * on - x[j], x[j] - most[j] * on});
    }
    return y;
  }

  /// By bisection on the price, at which each plant that is on gives what pays it best.
  [[nodiscard]] double least_cost(Point on) const {
    if (linalg::dot(on, most) < demand) return infinity;
    Numbers x(2 * on.size());
    std::ranges::copy(on, &x[on.size()]);
    const auto supply = [&](double price) {
      for (std::size_t j = 0; j < on.size(); ++j)
        x[j] = on[j] * std::clamp((price - linear[j]) / (2 * quadratic[j]), least[j], most[j]);
      return std::reduce(x.data(), &x[on.size()]);
    };
    std::array prices{0.0, 100.0};
    for (int halving = 0; halving < 45; ++halving) {
      const double middle = std::midpoint(prices[0], prices[1]);
      prices[supply(middle) < demand ? 0 : 1] = middle;
    }
    supply(prices[1]);
    return (*this)(x)[0];
  }
};

Model plants(std::uint64_t seed, Random& random) {
  const std::size_t count = 3 + random.below(10);
  Plants all{draw_between(count, 5, 40, random),     draw_between(count, 1, 4, random),
             draw_between(count, 0.02, 0.3, random), draw_between(count, 1, 4, random),
             draw_between(count, 8, 25, random),     0};
  all.demand = random.uniform(0.3, 0.6) * std::reduce(all.most.begin(), all.most.end());
  std::vector<MixedVariable> variables;
  for (const double most : all.most) variables.push_back({0.7 * most, 0, most});
  variables.resize(2 * count, binary(1));
  double optimum = infinity;
  for_each_choice(std::vector(count, Numbers{0, 1}),
                  [&](Point on) { optimum = std::min(optimum, all.least_cost(on)); });
  return mixed_model(concat("plants/", seed), {.inequalities = 1 + 2 * count}, variables, optimum, all);
}

}  // namespace enumerated

void for_each_choice(const std::vector<Numbers>& lists, const std::function<void(Point)>& visit) {
  std::vector<std::size_t> places(lists.size());
  Numbers x(lists.size());
  for (std::size_t carried = 0; carried < lists.size();) {
    for (std::size_t j = 0; j < x.size(); ++j) x[j] = lists[j][places[j]];
    visit(x);
    for (carried = 0; carried < lists.size() && ++places[carried] == lists[carried].size(); ++carried)
      places[carried] = 0;
  }
}

Model enumerated_design(std::uint64_t seed) {
  support::Random random(seed, 0xd15c);
  if (seed % 4 < 2) return enumerated::members(seed, seed % 4 == 0 ? 1 : 5, random);
  return seed % 4 == 2 ? enumerated::projects(seed, random) : enumerated::plants(seed, random);
}

// The variables u are x over the solution, so that each has the same effect, however large its count.
Model counting_problem(std::uint64_t seed) {
  support::Random random(seed, 0xc0047);
  const std::size_t n = 3 + random.below(12);
  const bool fit = seed % 2 == 0;
  Numbers solution(n);
  std::vector<MixedVariable> variables;
  for (std::size_t j = 0; j < n; ++j) {
    const bool count = j % 2 == 0;
    const auto whole = [count](double x) { return count ? std::max(1.0, std::round(x)) : x; };
    solution[j] = whole(std::pow(10, count ? random.uniform(0.3, 3.7) : random.uniform(-1, 1)));
    const double start = whole(solution[j] * std::pow(10, random.uniform(-0.7, 0.7)));
    variables.push_back(
        {start, count ? 1 : 1e-3, linalg::infinity, count ? Domain::integer() : Domain::real()});
  }
  std::vector<Numbers> rows(fit ? 2 * n : 1 + n / 4);
  for (Numbers& row : rows) row = enumerated::draw_between(n, fit ? -1 : 0, 1, random);
  const auto outputs = [=](Point x) {
    Numbers y(fit ? 0 : 1);
    for (const Numbers& row : rows) {
      double sum = 0;
      for (std::size_t j = 0; j < n; ++j) {
        const double u = x[j] / solution[j];
        sum += row[j] * (fit ? std::sqrt(u) - 1 : 1 / u - 1);
        if (!fit) y[0] += row[j] * u;  // so that each multiplier is 1
      }
      y.push_back(sum);
    }
    return y;
  };
  const Outputs shape =
      fit ? Outputs{Loss::sum_of_squares, rows.size()} : Outputs{.inequalities = rows.size()};
  Model model = mixed_model(support::concat(fit ? "counted-fit/" : "counted-design/", seed), shape, variables,
                            methods::loss_of(shape, outputs(solution)), outputs);
  if (fit) model.accuracy = 1e-6 * methods::loss_of(shape, outputs(model.start));
  return model;
}

}  // namespace ldgbm::problems

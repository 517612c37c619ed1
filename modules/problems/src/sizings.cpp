// Sizing problems: the least weight of members whose stresses or deflections have a pole where a size is 0.
// Each is written in the ratios r of the sizes to its solution, and priced so that the conditions of Karush,
// Kuhn and Tucker hold at r = 1. It is convex in r or in log r, so that is its minimum.
#include <cmath>

#include "ldgbm/linalg/dense.hpp"
#include "ldgbm/problems/models.hpp"
#include "ldgbm/support/random.hpp"
#include "ldgbm/support/text.hpp"

namespace ldgbm::problems {
namespace sizings {

using support::Random;

/// A function of r that is 1 at r = 1, with its slopes there.
struct Response {
  std::function<double(const Numbers&)> value;
  Numbers slope;
};

/// Positive shares of 1 for up to `count` of n members.
Numbers draw_shares(std::size_t n, std::size_t count, Random& random) {
  Numbers shares(n);
  double sum = 0;
  for (std::size_t k = 0; k < count; ++k) {
    const double share = std::pow(10, random.uniform(-1.5, 0));
    shares[random.below(n)] += share;
    sum += share;
  }
  for (double& share : shares) share /= sum;
  return shares;
}

/// Members that carry a load side by side: a power of their joint stiffness, from -1 to -3.
Response side_by_side(std::size_t n, std::size_t count, Random& random) {
  const Numbers shares = draw_shares(n, count, random);
  const double power = -1 - static_cast<double>(random.below(3));
  Numbers slope(n);
  linalg::add_multiple(power, shares, slope);
  return {[=](const Numbers& r) { return std::pow(linalg::dot(shares, r), power); }, slope};
}

/// A product of powers of three sizes, as in a geometric program.
Response monomial(std::size_t n, Random& random) {
  Numbers powers(n);
  for (int k = 0; k < 3; ++k) powers[random.below(n)] = random.uniform(-3, 1.5);
  const auto value = [powers](const Numbers& r) {
    double product = 1;
    for (std::size_t j = 0; j < r.size(); ++j) product *= std::pow(r[j], powers[j]);
    return product;
  };
  return {value, powers};
}

/// Deflections add up along a path.
Response in_series(const std::vector<Response>& links, Random& random) {
  const Numbers shares = draw_shares(links.size(), 2 * links.size(), random);
  Numbers slope(links.front().slope.size());
  for (std::size_t k = 0; k < links.size(); ++k) linalg::add_multiple(shares[k], links[k].slope, slope);
  const auto value = [=](const Numbers& r) {
    double sum = 0;
    for (std::size_t k = 0; k < links.size(); ++k) sum += shares[k] * links[k].value(r);
    return sum;
  };
  return {value, slope};
}

/// Each variable gets its size at the solution, its bounds and its start.
Numbers draw_members(const Numbers& prices, Model& model, Random& random) {
  const double unit = std::pow(10, random.uniform(-3, 2));
  const double spread = random.uniform(0.2, 1.5);
  const bool alike = random.below(2) == 0;  // one start for all
  const double thinnest = std::pow(10, random.uniform(-3, -0.5) - spread) * unit;
  const double thickest =
      random.below(3) == 0 ? linalg::infinity : std::pow(10, random.uniform(0.3, 2) + spread) * unit;
  const double common_start = std::pow(10, random.uniform(-1, 1.5)) * unit;
  Numbers solution;
  for (const double price : prices) {
    const double size = std::pow(10, random.uniform(-spread, spread)) * unit;
    const double start = alike ? common_start : std::pow(10, random.uniform(-1, 1)) * size;
    // A member that no binding limit depends on ends as thin as it may.
    solution.push_back(price == 0 ? thinnest : size);
    model.lower.push_back(thinnest);
    model.upper.push_back(thickest);
    model.start.push_back(std::clamp(start, thinnest, thickest));
  }
  return solution;
}

}  // namespace sizings

Model generated_sizing(std::uint64_t seed) {
  using namespace sizings;
  Random random(seed, 12);
  const std::size_t n = 2 + random.below(random.below(3) == 0 ? 24 : 8);
  const std::size_t kind = random.below(3);
  const std::size_t binding = 1 + random.below(n);
  const std::size_t count = binding + random.below(n);
  std::vector<Response> responses;
  Numbers limits;
  Numbers prices(n);  // the slopes that the weight must have
  while (responses.size() < count) {
    std::vector<Response> links;
    for (std::size_t k = 1 + random.below(2 + 2 * n / binding); k > 0; --k)
      links.push_back(kind == 0 ? monomial(n, random) : side_by_side(n, kind == 1 ? 1 : 3, random));
    responses.push_back(in_series(links, random));
    const bool binds = responses.size() <= binding;
    limits.push_back(binds ? 1 : random.uniform(1.1, 3));
    if (binds) linalg::add_multiple(-random.uniform(0.3, 2), responses.back().slope, prices);
  }

  Model model{support::concat("sizing-", seed), {.inequalities = count}, {}, {}};
  const Numbers solution = draw_members(prices, model, random);
  const double degree = 1 + static_cast<double>(random.below(2));  // of the weight in a size
  for (double& price : prices)
    if (price == 0) price = std::pow(model.lower.front() / linalg::max_abs(solution), degree);
  model.outputs = [=](Point x) {
    Numbers r(n);
    Numbers y(1);
    for (std::size_t j = 0; j < n; ++j) {
      r[j] = x[j] / solution[j];
      y[0] += std::abs(prices[j]) / degree * std::pow(r[j], std::copysign(degree, prices[j]));
    }
    for (std::size_t k = 0; k < count; ++k) y.push_back(responses[k].value(r) / limits[k] - 1);
    return y;
  };
  model.optimum = model.outputs(solution).front();
  return model;
}

}  // namespace ldgbm::problems

// Fits whose parameters first pass through something that levels off.
#include <algorithm>
#include <array>
#include <cmath>

#include "ldgbm/problems/models.hpp"
#include "ldgbm/support/random.hpp"
#include "ldgbm/support/text.hpp"

namespace ldgbm::problems {

Model levelling_fit(std::uint64_t seed) {
  using Link = double (*)(double);
  constexpr std::array<Link, 5> all_links{
      [](double t) { return std::max(t, 0.0); }, [](double t) { return std::clamp(t, -1.0, 1.0); },
      [](double t) { return std::tanh(t); }, [](double t) { return std::sqrt(std::max(t, 0.0)); },
      [](double t) { return t; }};
  support::Random random(seed);
  const std::size_t n = 2 + seed % 5;
  const Outputs shape{std::array{Loss::sum_of_squares, Loss::sum_of_abs, Loss::max_abs}[seed % 3], 2 * n + 3};
  std::vector<Link> links;
  Numbers truth;
  Numbers start;
  for (std::size_t j = 0; j < n; ++j) {
    links.push_back(all_links.at(random.below(all_links.size())));
    truth.push_back(links.back()(random.uniform(0.1, 0.8)));
    start.push_back(random.uniform(-2, 4));
  }
  std::vector<Numbers> rows(shape.terms, Numbers(n));
  for (Numbers& row : rows) {
    const double common = random.uniform(-1, 1);  // which makes the columns similar
    for (double& entry : row) entry = common + 0.4 * random.uniform(-1, 1);
  }
  const auto outputs = [=](Point x) {
    Numbers y(rows.size());
    for (std::size_t i = 0; i < y.size(); ++i)
      for (std::size_t j = 0; j < n; ++j) y[i] += rows[i][j] * (links[j](x[j]) - truth[j]);
    return y;
  };
  return {support::concat("levelling-", seed), shape, outputs, start};
}

}  // namespace ldgbm::problems

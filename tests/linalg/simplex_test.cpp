#include <ldgbm/linalg/simplex.hpp>

#include "support/common.hpp"

namespace ldgbm::test {
BOOST_AUTO_TEST_SUITE(simplex_suite)

/// Random vectors, among them copies, averages, zeros and much longer ones.
std::vector<Numbers> awkward_vectors(std::size_t count, std::size_t n, Random& random) {
  std::vector<Numbers> vectors{random_numbers(n, random)};
  while (vectors.size() < count) {
    Numbers next = random_numbers(n, random);
    const Numbers& a = vectors[random.below(vectors.size())];
    const Numbers& b = vectors[random.below(vectors.size())];
    const std::size_t kind = random.below(12);
    for (std::size_t j = 0; j < n; ++j) {
      if (kind < 2) next[j] = a[j];
      if (kind == 2) next[j] = 0.5 * (a[j] + b[j]);
      if (kind == 3) next[j] = a[j] + 1e-9 * next[j];
      if (kind == 4) next[j] *= n % 3 == 0 ? 0 : 100;
    }
    vectors.push_back(next);
  }
  return vectors;
}

BOOST_AUTO_TEST_CASE(the_optimality_conditions_hold_from_cold_and_warm_starts) {
  for (std::uint64_t seed = 0; seed < 600; ++seed) {
    Random random(seed);
    const std::size_t count = 1 + random.below(seed % 2 == 0 ? 4 : 40);
    const std::vector<Numbers> vectors = awkward_vectors(count, 1 + random.below(15), random);
    linalg::Table gram(count, count);
    Numbers cost(count);
    Numbers member(count);
    Numbers weights(count);
    for (std::size_t i = 0; i < count; ++i) {
      for (std::size_t k = 0; k < count; ++k) gram[i][k] = linalg::dot(vectors[i], vectors[k]);
      cost[i] = seed % 3 == 0 ? 0 : random.uniform() * random.uniform();
      member[i] = i > 0 && seed % 5 == 1 && random.below(3) == 0 ? 0 : 1;
      weights[i] = seed % 4 < 2 ? 0 : std::max(0.0, random.uniform(-1, 1));
    }
    linalg::minimize_on_simplex(gram, cost, member, weights);

    Numbers slopes = cost;
    for (std::size_t i = 0; i < count; ++i) slopes[i] += linalg::dot(gram[i], weights);
    const double level = linalg::dot(slopes, weights);
    BOOST_TEST_CONTEXT("seed " << seed) {
      BOOST_TEST(std::abs(linalg::dot(member, weights) - 1) < 1e-12);
      for (std::size_t i = 0; i < count; ++i) {
        const double reduced = (slopes[i] - level * member[i]) / (1 + std::sqrt(gram[i][i]));
        BOOST_TEST(weights[i] >= 0);
        BOOST_TEST(reduced > -1e-8);
        BOOST_TEST(weights[i] * reduced < 1e-8);
      }
    }
  }
}

BOOST_AUTO_TEST_SUITE_END()
}  // namespace ldgbm::test

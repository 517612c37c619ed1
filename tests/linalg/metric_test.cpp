#include <ldgbm/linalg/metric.hpp>
#include <numeric>

#include "support/common.hpp"

namespace ldgbm::test {
BOOST_AUTO_TEST_SUITE(metric_suite)

constexpr std::size_t n = 9;

double inner(const Numbers& a, const Numbers& b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

/// The textbook updates of a full matrix.
struct Dense {
  explicit Dense(double base) {
    for (std::size_t i = 0; i < n; ++i) rows[i][i] = base;
  }
  [[nodiscard]] Numbers times(const Numbers& v) const {
    Numbers product;
    for (const Numbers& row : rows) product.push_back(inner(row, v));
    return product;
  }
  void add(double weight, const Numbers& a, const Numbers& b) {
    for (std::size_t i = 0; i < n; ++i)
      for (std::size_t j = 0; j < n; ++j) rows[i][j] += weight * a[i] * b[j];
  }
  void bfgs(const Numbers& s, const Numbers& u) {
    const Numbers du = times(u);
    const double su = inner(s, u);
    add((1 + inner(u, du) / su) / su, s, s);
    add(-1 / su, s, du);
    add(-1 / su, du, s);
  }
  void sr1(const Numbers& s, const Numbers& u) {
    Numbers residual = times(u);
    for (std::size_t j = 0; j < n; ++j) residual[j] = s[j] - residual[j];
    add(1 / inner(residual, u), residual, residual);
  }
  std::vector<Numbers> rows{n, Numbers(n)};
};

BOOST_AUTO_TEST_CASE(the_compact_forms_equal_dense_updates_by_the_pairs_kept) {
  Random random(2);
  linalg::Metric metric(n, 4);
  std::vector<std::pair<Numbers, Numbers>> pairs;
  for (int round = 0; round < 12; ++round) {
    const Numbers s = random_numbers(n, random);
    Numbers u = s;
    for (double& entry : u) entry *= random.uniform(0.2, 5);
    metric.push(s, u);
    pairs.emplace_back(s, u);
    if (pairs.size() > 4) pairs.erase(pairs.begin());
    if (round == 7) {
      Numbers factors(n);
      for (double& factor : factors) factor = random.uniform(0.5, 2);
      metric.rescale(factors);
      for (auto& [step, change] : pairs) {
        std::ranges::transform(step, factors, step.begin(), std::divides());
        std::ranges::transform(change, factors, change.begin(), std::multiplies());
      }
    }

    Dense bfgs(0.7);
    Dense sr1(1);
    for (const auto& [step, change] : pairs) {
      bfgs.bfgs(step, change);
      sr1.sr1(step, change);
    }
    const Numbers v = random_numbers(n, random);
    BOOST_TEST(numbers(metric.bfgs(v, 0.7)) == bfgs.times(v), boost::test_tools::tolerance(1e-9)
                                                                  << boost::test_tools::per_element());
    BOOST_TEST(numbers(metric.sr1(v).value_or(Vector())) == sr1.times(v),
               boost::test_tools::tolerance(1e-8) << boost::test_tools::per_element());
  }
}

BOOST_AUTO_TEST_CASE(a_singular_sr1_update_is_reported) {
  linalg::Metric metric(2, 3);
  metric.push(Numbers{1, 2}, Numbers{1, 2});
  BOOST_TEST(!metric.sr1(Numbers{1, 0}).has_value());
}

BOOST_AUTO_TEST_SUITE_END()
}  // namespace ldgbm::test

#include <ldgbm/core/sparsity.hpp>

#include "support/common.hpp"
#include "support/generators.hpp"

namespace ldgbm::test {
BOOST_AUTO_TEST_SUITE(sparsity_suite)

using linalg::Index;
using Rows = std::vector<std::vector<Index>>;
constexpr Index n = 400;

/// Output i has `length` variables, strewn over all.
Rows strewn(Index length) {
  Rows rows(n);
  for (Index i = 0; i < n; ++i) {
    for (Index k = 0; k < length; ++k) rows[i].push_back((i + k) * 57 % n);
    std::ranges::sort(rows[i]);
  }
  return rows;
}

Simulator with_rows(const Rows& rows) {
  return [rows](Point x) {
    Numbers y;
    for (const std::vector<Index>& row : rows) {
      double sum = 0;
      for (const Index j : row) sum += (1 + 0.01 * j) * x[j];
      y.push_back(1 + sum + 0.1 * sum * sum);
    }
    return y;
  };
}

struct Found {
  methods::Sparsity sparsity;
  std::size_t evaluations;
};

Found search(const Simulator& f, std::uint64_t seed, double start = 1) {
  const Numbers x(n, start);
  const methods::Sample at{linalg::copy_of(x), linalg::copy_of(f(x))};
  const Outputs shape{Loss::sum, at.y.size()};
  const Vector no_scale;
  const methods::Box box;
  Random random(seed);
  std::list<Numbers> told;
  const auto run = evaluate_outputs(methods::find_sparsity(at, no_scale, shape, box, random), f, told);
  return {run.value(), run.points.size()};
}

BOOST_AUTO_TEST_CASE(the_pattern_is_found_exactly_in_far_fewer_evaluations_than_n) {
  for (const auto& [length, most] : {std::pair(1U, 35U), {2U, 50U}, {5U, 110U}}) {
    for (std::uint64_t seed = 1; seed <= 3; ++seed) {
      const Found found = search(with_rows(strewn(length)), seed);
      BOOST_TEST((found.sparsity.pattern == linalg::Pattern(strewn(length), n)));
      BOOST_TEST(found.evaluations <= most);
    }
  }
}

BOOST_AUTO_TEST_CASE(a_dense_problem_shows_within_four_evaluations) {
  for (const Index length : {150U, n}) {
    const Found found = search(with_rows(strewn(length)), 1);
    BOOST_TEST(!found.sparsity.pattern.sparse());
    BOOST_TEST(found.evaluations <= 4U);
  }
  BOOST_TEST(!methods::may_be_sparse(29, {Loss::sum, 1000}));
}

BOOST_AUTO_TEST_CASE(a_dense_row_and_a_dense_column_leave_the_rest_as_it_is) {
  Rows rows = strewn(2);
  for (std::vector<Index>& row : rows)
    if (row.front() != 0) row.insert(row.begin(), 0);
  rows[7] = strewn(n)[0];
  const Found found = search(with_rows(rows), 1);
  BOOST_TEST((found.sparsity.pattern == linalg::Pattern(rows, n)));
  BOOST_TEST(found.sparsity.pattern.colours() <= 4U);
  BOOST_TEST(found.evaluations < 120U);
}

BOOST_AUTO_TEST_CASE(products_at_zero_noise_and_failures_do_not_mislead_it) {
  const Rows rows = strewn(2);
  const linalg::Pattern truth(rows, n);
  const Simulator products = [&](Point x) {
    Numbers y;
    for (const std::vector<Index>& row : rows) y.push_back(x[row[0]] * x[row[1]]);
    return y;
  };
  BOOST_TEST((search(products, 1, 0).sparsity.pattern == truth));

  Random random(5);
  const Simulator f = with_rows(rows);
  const Simulator noisy = [&](Point x) {
    Numbers y = f(x);
    for (double& output : y) output *= 1 + 1e-7 * random.uniform(-1, 1);
    return y;
  };
  BOOST_TEST((search(noisy, 1).sparsity.pattern == truth));
  std::size_t calls = 0;
  BOOST_TEST(
      (search([&](Point x) { return ++calls % 6 == 0 ? Numbers() : f(x); }, 1).sparsity.pattern == truth));
}

BOOST_AUTO_TEST_CASE(a_single_missing_entry_is_found_and_a_true_pattern_is_kept) {
  const Rows rows = strewn(3);
  const Simulator f = with_rows(rows);
  const methods::Sample at{linalg::filled(n, 1), linalg::copy_of(f(Numbers(n, 1)))};
  for (std::uint64_t seed = 0; seed <= 8; ++seed) {
    Rows fewer = rows;
    if (seed > 0) fewer[41 * seed].pop_back();
    Random random(seed);
    std::list<Numbers> told;
    const auto run = evaluate_outputs(
        methods::complete_pattern({linalg::Pattern(fewer, n)}, at, linalg::filled(n, 1.001), random), f,
        told);
    BOOST_TEST((run.value().pattern == linalg::Pattern(rows, n)), "seed " << seed);
  }
}

BOOST_AUTO_TEST_SUITE_END()
}  // namespace ldgbm::test

#include <ldgbm/linalg/piecewise.hpp>
#include <ldgbm/linalg/symmetric.hpp>
#include <numeric>

#include "support/common.hpp"

namespace ldgbm::test {
BOOST_AUTO_TEST_SUITE(piecewise_suite)

using linalg::Table;

double inner(Point a, Point b) { return std::inner_product(a.begin(), a.end(), b.begin(), 0.0); }

/// The sum of `rank` random outer products, a row at a time and all at once.
Table random_square(std::size_t n, std::size_t rank, Random& random) {
  Table plain(n, n);
  Table matrix(n, n);
  linalg::OuterProducts sum(matrix, rank);
  for (std::size_t k = 0; k < rank; ++k) {
    const Numbers v = random_numbers(n, random);
    sum.add(0.5, v);
    for (std::size_t i = 0; i < n; ++i) linalg::add_multiple(0.25 * v[i], v, plain[i]);
  }
  sum.finish();
  linalg::mirror(matrix);
  double error = 0;
  for (std::size_t i = 0; i < n * n; ++i)
    error = std::max(error, std::abs(plain[i / n][i % n] - matrix[i / n][i % n]));
  BOOST_TEST(error < 1e-11);
  return matrix;
}

BOOST_AUTO_TEST_CASE(a_factorised_matrix_solves_its_system_also_if_it_is_singular) {
  Random random(1);
  for (const auto& [n, rank] :
       {std::pair(1U, 1U), {7U, 9U}, {19U, 300U}, {12U, 5U}, {259U, 270U}, {261U, 20U}}) {
    const Table matrix = random_square(n, rank, random);
    const Vector wanted = linalg::product(matrix, random_numbers(n, random));
    Table factor = matrix;
    linalg::factorise(factor);
    Vector x = wanted;
    linalg::solve_factorised(factor, x);
    for (std::size_t i = 0; i < n; ++i) BOOST_TEST(std::abs(inner(matrix[i], x) - wanted(i)) < 1e-9);
  }
}

/// How far a minimum is from meeting the optimality conditions: the shares lie on a simplex for each group,
/// only highest pieces have any, and no move within the box goes down the gradient that they mix.
double optimality_error(const linalg::Piecewise& problem, const linalg::PiecewiseMinimum& minimum) {
  const Vector& d = minimum.step;
  Numbers slope = numbers(problem.gradient);
  for (std::size_t j = 0; j < d.size(); ++j) {
    for (const linalg::Curvature* curvature : problem.curvatures) slope[j] += inner(curvature->dense()[j], d);
    if (problem.diagonal.size() > 0) slope[j] += problem.diagonal(j) * d(j);
  }
  double error = 0;
  for (std::size_t r = 0; const std::size_t end : problem.group_ends) {
    double highest = -infinity;
    double mixed = 0;
    double total = 0;
    for (; r < end; ++r) {
      const auto& [slopes, offset, factor, row] = problem.pieces[r];
      const double value = factor * (offset + inner({slopes, d.size()}, d));
      highest = std::max(highest, value);
      mixed += minimum.shares[r] * value;
      total += minimum.shares[r];
      error += std::max(0.0, -minimum.shares[r]);
      for (std::size_t j = 0; j < d.size(); ++j) slope[j] += minimum.shares[r] * factor * slopes[j];
    }
    error += std::abs(total - 1) + std::abs(highest - mixed);
  }
  for (std::size_t j = 0; j < d.size(); ++j) {
    if (!(d(j) >= problem.lower(j) && d(j) <= problem.upper(j))) return infinity;
    error += slope[j] * (d(j) - (slope[j] > 0 ? problem.lower(j) : problem.upper(j)));
  }
  return error;
}

BOOST_AUTO_TEST_CASE(random_problems_meet_the_optimality_conditions) {
  for (std::uint64_t seed = 1; seed <= 120; ++seed) {
    Random random(seed);
    const std::size_t n = 1 + random.below(12);
    const linalg::Curvature curvature(random_square(n, random.below(n + 2), random));
    linalg::Piecewise problem{linalg::copy_of(random_numbers(n, random)), {&curvature}};
    problem.lower = linalg::filled(n, seed % 5 == 0 ? 0 : -random.uniform(0.01, 10));
    problem.upper = linalg::filled(n, random.uniform(0.01, 10));
    if (seed % 4 == 0) problem.diagonal = linalg::filled(n, 0.3);

    // Few distinct rows, so that pieces repeat and conflict; in every third problem all cross at 0.
    std::vector<Numbers> rows{Numbers(n)};
    while (rows.size() < 2 + seed % 20) rows.push_back(random_numbers(n, random));
    for (std::size_t groups = random.below(25); groups > 0; --groups) {
      const std::size_t kind = random.below(3);  // a maximum, an absolute value or a penalty
      const double factor = kind == 2 ? 100 : 1;
      for (std::size_t count = kind == 0 ? 1 + random.below(30) : 1; count > 0; --count) {
        const double* const slopes = rows[random.below(rows.size())].data();
        problem.pieces.push_back({slopes, seed % 3 == 0 ? 0 : random.uniform(-2, 2), factor});
      }
      if (kind > 0)
        problem.pieces.push_back(
            {problem.pieces.back().slopes, problem.pieces.back().offset, kind == 1 ? -1.0 : 0.0});
      problem.group_ends.push_back(problem.pieces.size());
    }
    const linalg::PiecewiseMinimum minimum = linalg::minimize_piecewise(problem);
    BOOST_TEST(optimality_error(problem, minimum) < 1e-4,
               "seed " << seed << ": " << optimality_error(problem, minimum));
    BOOST_TEST(minimum.gap < 1e-4, "seed " << seed << ": " << minimum.gap);
  }
}

BOOST_AUTO_TEST_CASE(penalties_that_cannot_all_be_met_leave_the_least_violation) {
  const Numbers up{1, 0};
  const Numbers down{-1, 0};
  // 10 max(0, 3 - d) + 4 max(0, d + 1) + e within the box: the heavier wins as far as the box lets it.
  const linalg::Piecewise problem{
      {0, 1}, {},       {{down.data(), 3, 10}, {down.data(), 3, 0}, {up.data(), 1, 4}, {up.data(), 1, 0}},
      {2, 4}, {-2, -2}, {2, 2}};
  const linalg::PiecewiseMinimum minimum = linalg::minimize_piecewise(problem);
  BOOST_TEST(numbers(minimum.step) == (Numbers{2, -2}));
  BOOST_TEST(optimality_error(problem, minimum) < 1e-6);
}

BOOST_AUTO_TEST_SUITE_END()
}  // namespace ldgbm::test

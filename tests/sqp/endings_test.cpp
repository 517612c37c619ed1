// What `infeasible` and `unbounded` promise, and what a run has to show before it ends.
#include <ldgbm/problems/models.hpp>
#include <numeric>

#include "support/told_outputs.hpp"

namespace ldgbm::test {
BOOST_AUTO_TEST_SUITE(endings_suite)

BOOST_AUTO_TEST_CASE(a_constraint_that_is_clipped_is_met) {
  const auto f = [](Point x) {
    return Numbers{0.1 * (x[1] - 1) * (x[1] - 1) - 2.1 * x[0],
                   std::min(1.2 * x[0] * x[0] + 0.6 * x[1] * x[1], 40.0) / 40 - 0.99, x[1] - 0.1 * x[0] - 1};
  };
  // The last two starts lie where it is clipped.
  for (const Numbers& start : {Numbers{0, 2.4}, {1, 0}, {60, 2}, {30, 4}}) {
    const Result result = solve(f, start, {.equalities = 2}, {.lower = {0, 0}, .upper = {100, 100}});
    BOOST_TEST(converged_to(result, -11.80623));
  }
}

BOOST_AUTO_TEST_CASE(an_exact_linear_fit_is_proved_once) {
  const auto f = [](Point x) {
    Numbers y;
    for (int k = 0; k < 20; ++k) y.push_back(x[0] + x[1] * (50 + k) - 3 * k - k % 3);
    return y;
  };
  const Result result = solve(f, {0, 0}, {Loss::sum_of_abs, 20});
  BOOST_TEST(result.status == Status::converged);
  BOOST_TEST(result.evaluations <= 10 * 3U);
}

BOOST_AUTO_TEST_CASE(a_conflict_in_mixed_units_ends_soon) {
  const auto f = [](Point x) { return Numbers{x[0], x[0] - 1, 100 * (1.01 - x[0])}; };
  const Result result = solve(f, {0}, two_limits);
  BOOST_TEST(result.status == Status::infeasible);
  BOOST_TEST(result.evaluations <= 100U);
  BOOST_TEST(std::abs(result.violation - 1 / 101.0) < 1e-6);
}

BOOST_AUTO_TEST_CASE(a_steep_constraint_does_not_hide_how_far_the_way_to_a_feasible_point_is) {
  // Both can be met only from x1 = -1e5 down.
  const auto f = [](Point x) { return Numbers{-x[0], 0.002 + 1e3 * x[0], -1e8 * x[0] + 2e-3 * x[1]}; };
  const Result result = solve(f, {0, 0}, two_limits, {.lower = {-infinity, -1e6}});
  BOOST_TEST(result.status == Status::converged, result.message);
}

BOOST_AUTO_TEST_CASE(an_equality_that_rounding_alone_misses_is_not_infeasible) {
  const auto f = [](Point x) { return Numbers{x[0], 1e14 * (x[0] * x[0] - 2)}; };
  const Result result = solve(f, {1}, one_equality);
  BOOST_TEST(result.status == Status::stalled);
  BOOST_TEST(mentions(result.message, "no point met the constraints"));
  BOOST_TEST(mentions(result.message, "rounding"));
  BOOST_TEST(std::abs(result.x(0) - std::sqrt(2.0)) < 1e-14);

  Solver solver({1.0}, {.outputs = one_equality});
  drive_outputs(solver, f);
  BOOST_TEST(loaded(saved(solver)).status() == Status::stalled);
}

BOOST_AUTO_TEST_CASE(a_far_constraint_or_bound_is_not_taken_for_none) {
  const auto ray = [](double limit) {
    return [limit](Point x) { return Numbers{-x[0], x[0] - limit, x[0] - 3 * x[1]}; };
  };
  const Outputs shape{.inequalities = 1, .equalities = 1};
  BOOST_TEST(solve(ray(1e14), {0, 0}, shape).status != Status::unbounded);
  BOOST_TEST(solve(ray(1e300), {0, 0}, shape, {.upper = {1e14, infinity}}).status != Status::unbounded);
  const Result endless = solve(ray(1e300), {0, 0}, shape);
  BOOST_TEST(endless.status == Status::unbounded);
  BOOST_TEST(endless.evaluations <= 200U);
}

BOOST_AUTO_TEST_CASE(a_strip_that_closes_is_not_followed_beyond_its_end) {
  const auto f = [](Point x) {
    return Numbers{x[0], std::sin(x[0]) - x[1], x[1] - std::sin(x[0]) - 1e-4 * x[0]};
  };
  for (std::uint64_t seed = 1; seed <= 5; ++seed) {
    const Result result = solve(f, {1, 5}, two_limits, {.seed = seed});
    BOOST_TEST(converged_to(result, 0, 0.02));
    BOOST_TEST(result.evaluations <= 600U);
  }
}

BOOST_AUTO_TEST_CASE(the_least_of_many_variables_is_held_up) {
  const auto f = [](Point x) { return Numbers{std::reduce(x.begin(), x.end()), -20 - std::ranges::min(x)}; };
  BOOST_TEST(converged_to(solve(f, Numbers(20), one_limit), -400));
  BOOST_TEST(solve(f, Numbers(60), one_limit, {.target_value = -1199.9}).status == Status::target_reached);
}

BOOST_AUTO_TEST_CASE(a_wide_search_leaves_a_smooth_fit_in_a_box_its_budget) {
  constexpr std::size_t n = 10;
  const auto junction = [](Point x) {
    constexpr double a = 0.2e4 / 121;
    Numbers y(n);
    for (std::size_t j = 0; j < n; ++j)
      y[j] = (j > 0 ? x[j - 1] : 0) - 2 * x[j] + (j + 1 < n ? x[j + 1] : 140) + a * std::exp(-8 * x[j]) -
             10 * a * std::exp(8 * (x[j] - 140)) - (j + 1 < n ? a : -10 * a);
    return y;
  };
  const Result result = solve(junction, Numbers(n), {Loss::sum_of_squares, n},
                              {.lower = linalg::filled(n, -5), .upper = linalg::filled(n, 145)});
  BOOST_TEST(converged_to(result, 0, 1e-10));
  BOOST_TEST(result.evaluations <= 2200U);
}

BOOST_AUTO_TEST_CASE(the_progress_shows_an_iterate_outside_the_constraints_beside_the_best_point) {
  const problems::Model pipes = problems::pipe_tree(40, 1);
  Solver solver(
      pipes.start,
      {.lower = linalg::copy_of(pipes.lower), .upper = linalg::copy_of(pipes.upper), .outputs = pipes.shape});
  std::size_t shown = 0;
  while (solver.progress().evaluations < 400) {
    drive_outputs(solver, pipes.outputs, 10);
    const Result result = solver.result();
    BOOST_TEST(result.violation <= 1e-6);
    if (mentions(result.message, "outside the constraints by ")) ++shown;
  }
  BOOST_TEST(shown > 0U);
}

BOOST_AUTO_TEST_SUITE_END()
}  // namespace ldgbm::test

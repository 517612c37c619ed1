#include <ldgbm/problems/problem.hpp>

#include "support/common.hpp"

namespace ldgbm::test {
BOOST_AUTO_TEST_SUITE(hard_cases_suite)

BOOST_AUTO_TEST_CASE(the_size_of_f_changes_neither_the_answer_nor_the_cost) {
  double log_ratios = 0;
  double runs = 0;
  for (const char* name : {"rosenbrock", "cb2", "shor", "maxl", "steiner2", "chained-lq", "active-faces"}) {
    const problems::Problem problem = problems::find(name);
    const Result plain = minimize(problem.f, problem.start);
    for (const double factor : {1e-6, 1e6}) {
      const Result scaled = minimize([&](Point x) { return factor * problem.f(x); }, problem.start);
      BOOST_TEST_CONTEXT(name << " times " << factor) {
        BOOST_TEST(scaled.status == Status::converged);
        BOOST_TEST(problem.error(problem.f(scaled.x)) < 1e-5);
        for (std::size_t j = 0; j < problem.n(); ++j) BOOST_TEST(std::abs(scaled.x(j) - plain.x(j)) < 1e-2);
      }
      log_ratios += std::abs(
          std::log(static_cast<double>(scaled.evaluations) / static_cast<double>(plain.evaluations)));
      ++runs;
    }
    // A power of two is exact, so then nothing at all may change.
    BOOST_TEST(numbers(minimize([&](Point x) { return 0x1p-20 * problem.f(x); }, problem.start).x) ==
                   numbers(plain.x),
               name);
  }
  BOOST_TEST(std::exp(log_ratios / runs) < 1.25);
}

BOOST_AUTO_TEST_CASE(a_far_start_does_not_loosen_the_stop_rule) {
  const Result steep = minimize([](Point x) { return std::exp(x[0]) - x[0] + std::abs(x[1]); }, {60.0, 50.0});
  BOOST_TEST(steep.value < 1 + 1e-5);
  const Result distant = minimize(l1, {1e6, -3e6, 2e6});
  BOOST_TEST(distant.value < 1e-4);
  const Result remote =
      minimize([](Point x) { return std::abs(x[0] - 1e7) + std::abs(x[1] - 1); }, {0.0, 0.0});
  BOOST_TEST(remote.value < 1e-3);
}

BOOST_AUTO_TEST_CASE(a_large_offset_does_not_hide_the_slopes) {
  const Result result = minimize([](Point x) { return 1e9 + l1(x); }, Numbers(6, 0.0), {.tolerance = 1e-12});
  BOOST_TEST(l1(result.x) < 1e-2);
}

BOOST_AUTO_TEST_CASE(a_plateau_around_the_start_is_crossed) {
  const Result result = minimize([](Point x) { return std::min(l1(x), 1.99); }, {0.0, 0.0});
  BOOST_TEST(result.value < 1e-5);
}

BOOST_AUTO_TEST_CASE(convergence_comes_with_its_evidence) {
  const Result result = minimize(kinked, {-0.5, 0.3, 2.0});
  BOOST_TEST(result.status == Status::converged);
  BOOST_TEST(result.stationarity < 1e-2);
  BOOST_TEST(result.radius < 1e-1);
}

// The one miss among the variants. Its kinks hold f above 2 all around (0, ..., 0, 2).
BOOST_AUTO_TEST_CASE(where_chained_crescent_2_is_missed_the_point_is_a_local_minimum) {
  Random random(1);
  for (std::uint64_t seed = 1; seed <= 10; ++seed) {
    const problems::Problem problem = problems::jittered(problems::find("chained-crescent-2"), seed);
    const Result result = minimize(problem.f, problem.start, {.seed = seed});
    if (result.value <= problem.solved_below()) continue;
    BOOST_TEST(std::abs(result.value - 2) < 1e-4);
    BOOST_TEST(std::abs(result.x(49) - 2) < 1e-3);
  }
  const problems::Problem problem = problems::find("chained-crescent-2", 3);
  for (int probe = 0; probe < 10'000; ++probe) {
    Numbers x = random_numbers(3, random);
    for (double& entry : x) entry *= 0.05;
    x[2] += 2;
    BOOST_REQUIRE_GT(problem.f(x), 2);
  }
}

BOOST_AUTO_TEST_CASE(a_tolerance_beyond_rounding_ends_as_stalled) {
  for (const Method method : all_methods) {
    const Result result =
        minimize(kinked, {-0.5, 0.3, 2.0}, {.method = method, .max_evaluations = 100'000, .tolerance = 0});
    BOOST_TEST(result.status == Status::stalled, to_string(method) << ": " << result.message);
  }
}

BOOST_AUTO_TEST_SUITE_END()
}  // namespace ldgbm::test

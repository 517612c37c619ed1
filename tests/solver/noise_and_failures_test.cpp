#include <ldgbm/problems/problem.hpp>

#include "support/common.hpp"

namespace ldgbm::test {
BOOST_AUTO_TEST_SUITE(noise_and_failures_suite)

BOOST_AUTO_TEST_CASE(few_digits_are_detected_unaided) {
  const Function printed = [](Point x) { return problems::printed(100 + l1(x), 6); };
  const Function single = [](Point x) { return static_cast<float>(100 + l1(x)); };
  for (const std::size_t n : {1U, 2U, 5U, 10U, 20U}) {
    for (std::uint64_t seed = 1; seed <= 3; ++seed) {
      for (const Function& f : {printed, single})
        BOOST_TEST(l1(minimize(f, Numbers(n, 0.0), {.seed = seed}).x) <= 0.01, "n = " << n);
    }
  }
  const Result coarse = minimize(printed, {0.0, 0.0, 0.0});
  BOOST_TEST(coarse.status == Status::stalled);
  BOOST_TEST(mentions(coarse.message, "noise"));
  BOOST_TEST(minimize(printed, {0.0, 0.0, 0.0}, {.tolerance = 1e-2}).status == Status::converged);
}

BOOST_AUTO_TEST_CASE(a_noisy_run_ends_near_the_minimum_and_says_why) {
  for (const double stated : {0.0, 1e-3}) {
    for (const std::size_t n : {1U, 2U, 5U, 10U}) {
      Random random(n);
      const Result result = minimize([&](Point x) { return l1(x) + random.uniform(-1e-3, 1e-3); },
                                     Numbers(n, 0.0), {.noise = stated});
      BOOST_TEST(l1(result.x) < 0.02, "n = " << n << ": " << l1(result.x));
      BOOST_TEST(result.status == Status::stalled);
      BOOST_TEST(mentions(result.message, "noise"));
      BOOST_TEST(result.evaluations < 500 * n);
    }
  }
}

BOOST_AUTO_TEST_CASE(random_failures_only_slow_a_run) {
  for (const char* name : {"rosenbrock", "cb2", "shor", "maxquad", "maxl", "chained-lq", "chained-cb3-2"}) {
    const problems::Problem problem = problems::find(name);
    // One run in ten takes thrice as long to prove its answer, so the cost is that of several together.
    constexpr std::uint64_t runs = 4;
    std::uint64_t spent = 0;
    for (std::uint64_t seed = 1; seed <= runs; ++seed) {
      Random random(seed);
      std::uint64_t calls = 0;
      const Result result = minimize(
          [&](Point x) { return calls++ > 0 && random.below(20) == 0 ? not_a_number : problem.f(x); },
          problem.start);
      BOOST_TEST(result.value <= problem.solved_below(), name);
      BOOST_TEST(result.status == Status::converged, name << ": " << result.message);
      BOOST_TEST(result.failed_evaluations > 0U);
      spent += result.evaluations;
    }
    BOOST_TEST(spent < 2 * runs * minimize(problem.f, problem.start).evaluations, name);
  }
}

BOOST_AUTO_TEST_CASE(the_search_slides_along_a_failing_region) {
  // Steepest descent from the start leads into the region, though the minimum is outside it.
  const auto valley = [](Point x) { return 10 * std::abs(x[1] - 1) + 0.1 * std::abs(x[0] - 1); };
  const Result slanted =
      minimize([&](Point x) { return x[1] > 0.5 + x[0] ? not_a_number : valley(x); }, {-4.0, -4.0});
  BOOST_TEST(slanted.value < 1e-5, slanted.message);
  const Result round =
      minimize([](Point x) { return std::hypot(x[0] + 1, x[1] + 1.1) < 1 ? infinity : l1(x); }, {-3.0, -3.0});
  BOOST_TEST(round.value < 1e-5, round.message);
}

BOOST_AUTO_TEST_CASE(a_minimum_on_the_edge_of_a_failing_region_is_approached_but_not_claimed) {
  const auto f = [](Point x) {
    return x[0] + 2 * x[1] > 1 ? not_a_number : std::pow(x[0] - 1, 2) + std::pow(x[1] - 1, 2);
  };
  const Result result = minimize(f, {-2.0, 0.0});
  BOOST_TEST(result.value < 0.8 + 1e-2);
  BOOST_TEST(result.status == Status::stalled);
  BOOST_TEST(mentions(result.message, "fail"));
}

BOOST_AUTO_TEST_CASE(a_huge_stand_in_value_acts_like_a_failure) {
  for (const double huge : {1e20, 1e300})
    BOOST_TEST(minimize([=](Point x) { return x[0] > 1.2 ? huge : l1(x); }, {1.2, 3.0, -2.0}).value < 1e-5,
               huge);
}

BOOST_AUTO_TEST_SUITE_END()
}  // namespace ldgbm::test

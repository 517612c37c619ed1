#include "ldgbm/core/cuts.hpp"
#include "paper/src/discrete_gradient.hpp"

#include "ldgbm/core/scaled_steps.hpp"
#include "support/generators.hpp"

namespace ldgbm::test {
BOOST_AUTO_TEST_SUITE(gradients_suite)

using linalg::along;
using methods::Scheme;
const methods::Box unbounded;

BOOST_AUTO_TEST_CASE(identity_2_holds_and_the_staircase_is_one_batch) {
  for (std::uint64_t seed = 0; seed < 60; ++seed) {
    Random random(seed);
    const std::size_t n = seed == 0 ? 1000 : 1 + random.below(30);
    const Vector x = linalg::copy_of(random_numbers(n, random));
    const Vector g = methods::random_direction(n, random);
    const double zeta = std::pow(10.0, -random.uniform(0, 6));
    const auto f = [](Point y) { return kinked(y) + l1(y); };
    const auto run = evaluate(methods::paper::discrete_gradient(x, f(x), g, zeta, random), f);

    const Vector ahead = along(x, zeta, g);
    BOOST_TEST(std::abs(f(ahead) - f(x) - linalg::dot(run.value().gradient, along(ahead, -1, x))) < 1e-13);
    BOOST_TEST(run.batches == 1U);
    BOOST_REQUIRE_EQUAL(run.points.size(), n + 1);
    BOOST_TEST(run.points[0] == numbers(ahead));
    for (std::size_t k = 1; k <= n; ++k) {
      Numbers expected = run.points[k - 1];
      BOOST_REQUIRE_NE(expected[k - 1], run.points[k][k - 1]);
      expected[k - 1] = run.points[k][k - 1];
      BOOST_REQUIRE(run.points[k] == expected);
    }
  }
}

BOOST_AUTO_TEST_CASE(on_a_smooth_function_it_approaches_the_gradient) {
  Random random(1);
  const Vector x{-1.2, 1.0};
  const Vector g = methods::random_direction(2, random);
  const auto run = evaluate(methods::paper::discrete_gradient(x, rosenbrock(x), g, 1e-6, random), rosenbrock);
  BOOST_TEST(numbers(run.value().gradient) == (Numbers{-215.6, -88}),
             boost::test_tools::tolerance(1e-4) << boost::test_tools::per_element());
}

BOOST_AUTO_TEST_CASE(bisection_finds_the_same_slopes_for_fewer_values_in_few_batches) {
  Random random(2);
  const Vector from = linalg::copy_of(random_numbers(1024, random));
  const Vector to = along(from, 1e-4, methods::random_direction(1024, random));
  const Function sparse = [](Point x) { return 2 * x[3] - 0.3 * x[700] + 1e-3 * x[1023]; };
  for (const auto& [f, most] : {std::pair(sparse, 31U), {Function(l1), 1024U}}) {
    const auto whole = evaluate(
        methods::differentiate(methods::Stencil{Scheme::staircase, from, to, unbounded}, f(from)), f);
    const auto halved = evaluate(
        methods::differentiate(methods::Stencil{Scheme::bisection, from, to, unbounded}, f(from)), f);
    BOOST_TEST(numbers(halved.value().gradient) == numbers(whole.value().gradient));
    BOOST_TEST(halved.points.size() <= most);
    BOOST_TEST(halved.batches == 11U);
  }
}

BOOST_AUTO_TEST_CASE(slopes_spoilt_by_failed_evaluations_are_taken_again) {
  const Vector from{0.0, 0.0, 0.0, 0.0};
  const Vector to{1e-3, 1e-3, 1e-3, 1e-3};
  const auto plane = [](Point x) { return 7 + x[0] + 2 * x[1] + 3 * x[2] + 4 * x[3]; };
  const Function beyond_a_wall = [&](Point x) { return x[1] > 0 ? infinity : plane(x); };
  const Function at_the_corner = [&](Point x) { return linalg::max_abs(x) == 0 ? infinity : plane(x); };
  for (const Function& f : {beyond_a_wall, at_the_corner}) {
    for (const Scheme scheme : {Scheme::staircase, Scheme::bisection}) {
      const auto run =
          evaluate(methods::differentiate(methods::Stencil{scheme, from, to, unbounded}, std::nullopt), f);
      BOOST_TEST(numbers(run.value().gradient) == (Numbers{1, 2, 3, 4}),
                 boost::test_tools::tolerance(1e-9) << boost::test_tools::per_element());
      BOOST_TEST(run.value().value == 7, boost::test_tools::tolerance(1e-12));
    }
  }
}

BOOST_AUTO_TEST_CASE(a_full_bundle_keeps_its_aggregate_and_its_inner_products) {
  Random random(3);
  methods::Bundle bundle(6, 4);
  for (int round = 0; round < 20; ++round) {
    const Numbers weights(bundle.size(), 1.0 / static_cast<double>(std::max<std::size_t>(bundle.size(), 1)));
    bundle.set_weights(weights);
    const Vector before = bundle.aggregate();
    bundle.add(random_numbers(6, random), {});
    BOOST_TEST(linalg::max_abs(along(bundle.aggregate(), -1, before)) < 1e-14);
    if (round == 10) bundle.rescale(random_numbers(6, random));
    for (std::size_t i = 0; i < bundle.size(); ++i)
      for (std::size_t k = 0; k < bundle.size(); ++k)
        BOOST_TEST(std::abs(bundle.gram()[i][k] - linalg::dot(bundle.gradient(i), bundle.gradient(k))) <
                   1e-13);
  }
}

BOOST_AUTO_TEST_SUITE_END()
}  // namespace ldgbm::test

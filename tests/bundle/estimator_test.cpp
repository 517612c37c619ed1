// How ldgbm_plus takes a gradient.
#include "bundle/src/gradient/estimator.hpp"

#include "support/generators.hpp"

namespace ldgbm::test {
BOOST_AUTO_TEST_SUITE(estimator_suite)

namespace bundle = methods::bundle;

/// The third of three readings at y, by when the steps have settled.
bundle::GradientEstimator::Estimate settled_estimate(const Function& f, const Vector& y, double noise,
                                                     Random& random, const methods::Box& box = {}) {
  bundle::Precision precision(y.size(), f(y), noise);
  const bundle::GradientEstimator estimator(y.size());
  const bundle::Site site{y, f(y), 0.1, 0.1, 0.1};
  bundle::GradientEstimator::Estimate estimate;
  for (int round = 0; round < 3; ++round) {
    const auto run = evaluate(estimator.estimate(site, precision, box, random), f);
    for (const Numbers& point : run.points)
      for (std::size_t j = 0; j < point.size(); ++j) BOOST_REQUIRE(box.clamp(j, point[j]) == point[j]);
    estimate = run.value();
    BOOST_REQUIRE_EQUAL(estimate.evaluations, run.points.size());
    precision.learn(estimate.tangent);
  }
  return estimate;
}

BOOST_AUTO_TEST_CASE(the_uncertainty_is_of_the_order_of_the_true_error) {
  for (const double noise : {0.0, 1e-9, 1e-5}) {
    Random random(1);
    const Function f = [&](Point x) { return linalg::dot(x, x) + noise * random.uniform(-1.7, 1.7); };
    const bundle::Linearisation tangent =
        settled_estimate(f, linalg::copy_of(random_numbers(20, random)), noise, random).tangent;
    const double error = linalg::norm(linalg::along(tangent.gradient, -2, tangent.y)) / std::sqrt(20.0);
    BOOST_TEST(error < 10 * tangent.uncertainty, noise);
    BOOST_TEST(tangent.uncertainty < 1e-6 + 10 * std::sqrt(noise), noise);
  }
}

BOOST_AUTO_TEST_CASE(on_a_vertex_the_slopes_are_those_of_one_piece_or_known_to_be_doubtful) {
  int clean = 0;
  for (std::uint64_t seed = 0; seed < 20; ++seed) {
    Random random(seed);
    const bundle::Linearisation tangent = settled_estimate(l1, linalg::filled(12, 1), 0, random).tangent;
    const bool one_piece =
        std::ranges::all_of(tangent.gradient, [](double slope) { return std::abs(slope) > 0.999; });
    BOOST_TEST((one_piece || tangent.uncertainty > 1e-4));
    clean += one_piece ? 1 : 0;
  }
  BOOST_TEST(clean >= 14);
}

BOOST_AUTO_TEST_CASE(a_sparse_gradient_is_cheap_and_a_corner_of_the_box_is_kept_to) {
  Random random(1);
  const methods::Box box{linalg::zeros(256), linalg::filled(256, 1)};
  const auto estimate = settled_estimate([](Point x) { return 3 * x[77]; }, box.upper, 0, random, box);
  BOOST_TEST(estimate.evaluations < 16U);
  BOOST_TEST(estimate.tangent.gradient(77) == 3, boost::test_tools::tolerance(1e-5));
}

BOOST_AUTO_TEST_CASE(the_four_lengths_stand_apart) {
  const Vector y = linalg::filled(10, 1);
  bundle::Precision precision(10, 5, 0);
  precision.learn({y, 5, y, 0});
  for (const double span : {1.0, 1e-3, 1e-6}) {
    const auto [z, zeta] = bundle::choose_steps({y, 5, span, span, span}, precision);
    BOOST_TEST((z > 100 * precision.resolution(y) && zeta > 10 * z && span > 10 * zeta), span);
  }
}

BOOST_AUTO_TEST_CASE(measured_noise_goes_stale_as_f_shrinks_and_stated_noise_never) {
  bundle::Precision measured(3, 100, 0);
  BOOST_TEST(measured.stale(100));
  measured.set_noise({1e-4}, 100);
  BOOST_TEST((measured.noisy() && !measured.stale(90) && measured.stale(1)));
  bundle::Precision stated(3, 100, 1e-4);
  BOOST_TEST(!stated.stale(1e-3));
}

BOOST_AUTO_TEST_SUITE_END()
}  // namespace ldgbm::test

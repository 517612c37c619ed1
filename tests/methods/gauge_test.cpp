// How ldgbm_plus takes a gradient.
#include "plus/gauge.hpp"

#include "support/generators.hpp"

namespace ldgbm::test {
BOOST_AUTO_TEST_SUITE(gauge_suite)

namespace plus = methods::plus;

/// The third of three readings at y, by when the steps have settled.
plus::Gauge::Reading settled_reading(const Function& f, const Vector& y, double noise, Random& random,
                                     const methods::Box& box = {}) {
  plus::Precision precision(y.size(), f(y), noise);
  const plus::Gauge gauge(y.size());
  const plus::Site site{y, f(y), 0.1, 0.1, 0.1};
  plus::Gauge::Reading reading;
  for (int round = 0; round < 3; ++round) {
    const auto run = evaluate(gauge.read(site, precision, box, random), f);
    for (const Numbers& point : run.points)
      for (std::size_t j = 0; j < point.size(); ++j) BOOST_REQUIRE(box.clamp(j, point[j]) == point[j]);
    reading = run.value();
    BOOST_REQUIRE_EQUAL(reading.evaluations, run.points.size());
    precision.learn(reading.gradient);
  }
  return reading;
}

BOOST_AUTO_TEST_CASE(the_uncertainty_is_of_the_order_of_the_true_error) {
  for (const double noise : {0.0, 1e-9, 1e-5}) {
    Random random(1);
    const Function f = [&](Point x) { return linalg::dot(x, x) + noise * random.uniform(-1.7, 1.7); };
    const plus::Gradient gradient =
        settled_reading(f, linalg::copy_of(random_numbers(20, random)), noise, random).gradient;
    const double error = linalg::norm(linalg::along(gradient.slopes, -2, gradient.y)) / std::sqrt(20.0);
    BOOST_TEST(error < 10 * gradient.uncertainty, noise);
    BOOST_TEST(gradient.uncertainty < 1e-6 + 10 * std::sqrt(noise), noise);
  }
}

BOOST_AUTO_TEST_CASE(on_a_vertex_the_slopes_are_those_of_one_piece_or_known_to_be_doubtful) {
  int clean = 0;
  for (std::uint64_t seed = 0; seed < 20; ++seed) {
    Random random(seed);
    const plus::Gradient gradient = settled_reading(l1, linalg::filled(12, 1), 0, random).gradient;
    const bool one_piece =
        std::ranges::all_of(gradient.slopes, [](double slope) { return std::abs(slope) > 0.999; });
    BOOST_TEST((one_piece || gradient.uncertainty > 1e-4));
    clean += one_piece ? 1 : 0;
  }
  BOOST_TEST(clean >= 14);
}

BOOST_AUTO_TEST_CASE(a_sparse_gradient_is_cheap_and_a_corner_of_the_box_is_kept_to) {
  Random random(1);
  const methods::Box box{linalg::zeros(256), linalg::filled(256, 1)};
  const auto reading = settled_reading([](Point x) { return 3 * x[77]; }, box.upper, 0, random, box);
  BOOST_TEST(reading.evaluations < 16U);
  BOOST_TEST(reading.gradient.slopes(77) == 3, boost::test_tools::tolerance(1e-5));
}

BOOST_AUTO_TEST_CASE(the_four_lengths_stand_apart) {
  const Vector y = linalg::filled(10, 1);
  plus::Precision precision(10, 5, 0);
  precision.learn({y, 5, y, 0});
  for (const double span : {1.0, 1e-3, 1e-6}) {
    const auto [z, zeta] = plus::choose_steps({y, 5, span, span, span}, precision);
    BOOST_TEST((z > 100 * precision.resolution(y) && zeta > 10 * z && span > 10 * zeta), span);
  }
}

BOOST_AUTO_TEST_CASE(measured_noise_goes_stale_as_f_shrinks_and_stated_noise_never) {
  plus::Precision measured(3, 100, 0);
  BOOST_TEST(measured.stale(100));
  measured.set_noise(1e-4, 100);
  BOOST_TEST((measured.noisy() && !measured.stale(90) && measured.stale(1)));
  plus::Precision stated(3, 100, 1e-4);
  BOOST_TEST(!stated.stale(1e-3));
}

BOOST_AUTO_TEST_SUITE_END()
}  // namespace ldgbm::test

#include "bundle/src/descent/line_search.hpp"

#include "bundle/src/check/valley.hpp"
#include "bundle/src/descent/coordinate_search.hpp"
#include "bundle/src/hidden/boundary.hpp"
#include "bundle/src/hidden/interior.hpp"
#include "ldgbm/core/noise.hpp"
#include "support/generators.hpp"

namespace ldgbm::test {
BOOST_AUTO_TEST_SUITE(line_search_suite)

namespace bundle = methods::bundle;
const methods::Box unbounded;

BOOST_AUTO_TEST_CASE(it_finds_a_kink_and_a_vertex_in_a_few_values) {
  const Vector x{0.0};
  const Vector d{1.0};
  for (const double at : {0.02, 0.37, 6.1}) {
    const Function kink = [at](Point y) { return std::max(at - y[0], 3 * (y[0] - at)); };
    const Function bowl = [at](Point y) { return (y[0] - at) * (y[0] - at); };
    for (const Function& f : {kink, bowl}) {
      const auto run = evaluate(bundle::search_line(x, f(x), d, unbounded, {1, 100, 1000, 0}), f);
      BOOST_TEST(run.value().best().value < 1e-2 * f(x));
      BOOST_TEST(run.points.size() <= 12U);
      const auto wide = evaluate(bundle::search_line(x, f(x), d, unbounded, {1, 100, 1000, 0, 32}), f);
      BOOST_TEST(wide.value().best().value < 5e-2 * f(x));
      BOOST_TEST(wide.batches <= 3U);
    }
  }
}

// A damaged checkpoint can hold any number.
BOOST_AUTO_TEST_CASE(a_step_that_is_not_positive_is_not_tried) {
  const Vector x{3.0};
  const Vector uphill{1.0};
  for (const double first : {-1.0, 0.0, not_a_number}) {
    const bundle::LineSettings settings{
        .predicted = 1, .longest = 10, .gradient_cost = 100, .noise = 0, .first = first};
    BOOST_TEST(evaluate(bundle::search_line(x, l1(x), uphill, unbounded, settings), l1).points.empty(),
               first);
  }
}

// A run that did so could take x out to where it was called unbounded.
BOOST_AUTO_TEST_CASE(level_ground_is_not_followed_to_either_side) {
  for (const double side : {-1.0, 1.0}) {
    const Function f = [side](Point y) { return std::max(-side * y[0], -3.0) + y[1] * y[1]; };
    const Vector x{0.0, 0.0};
    const auto found = evaluate(bundle::coordinate_search(x, 0, unbounded, 0.1, 0, 0), f);
    const auto valley = evaluate(bundle::follow_valley(2, 0, 0, 1e-6, unbounded), f);
    BOOST_TEST(found.value().value == -3);
    BOOST_TEST(valley.value().value < -2);
    for (const auto& points : {found.points, valley.points})
      for (const auto& y : points) BOOST_TEST(std::abs(y[0]) < 1000, side);
  }
}

BOOST_AUTO_TEST_CASE(noise_is_measured_to_its_order_and_exact_values_cost_two) {
  for (std::uint64_t seed = 0; seed < 20; ++seed) {
    Random random(seed);
    const Vector x = linalg::copy_of(random_numbers(5, random));
    const auto exact = evaluate(methods::measure_noise(x, l1(x), unbounded, 0, random), l1);
    BOOST_TEST(exact.value().level == 0);
    BOOST_TEST(exact.points.size() == 2U);
    const Function noisy = [&](Point y) { return l1(y) + random.uniform(-1e-3, 1e-3); };
    const Function rounded = [](Point y) { return std::round(500 * l1(y)) / 500; };
    for (const Function& f : {noisy, rounded}) {  // each has a standard deviation of 5.8e-4
      const double noise = evaluate(methods::measure_noise(x, f(x), unbounded, 0, random), f).value().level;
      BOOST_TEST((noise > 1e-4 && noise < 2e-3), noise);
    }
  }
}

BOOST_AUTO_TEST_CASE(
    in_a_corner_of_a_failing_region_room_and_the_edge_crossed_are_found_from_failures_alone) {
  const Function f = [](Point y) {
    return 3 * y[0] - 4 * y[1] > 0 || y[1] + y[2] > 0 || y[2] > y[0] ? infinity : 0;
  };
  Random random(1);
  const Vector corner{0.0, 0.0, 0.0};
  const auto inside = evaluate(bundle::find_interior(corner, 0.1, unbounded, random), f).value();
  BOOST_REQUIRE(inside);
  for (const methods::Move& move : methods::both_sides(inside->x, 1e-3, unbounded)) {
    Vector y = inside->x;
    y(move.j) = move.to;
    BOOST_TEST(f(y) == 0);
  }
  const Vector outside = inside->x + Vector{1, 0, 0};
  const auto boundary = evaluate(bundle::locate_boundary(inside->x, outside, unbounded), f).value();
  BOOST_REQUIRE(boundary);
  BOOST_TEST(linalg::max_abs(linalg::along(boundary->normal, -1, Numbers{0.6, -0.8, 0})) < 2e-3);
  BOOST_TEST(std::abs(linalg::dot(boundary->normal, boundary->point)) < 1e-3);
}

BOOST_AUTO_TEST_SUITE_END()
}  // namespace ldgbm::test

// The parts of the method for outputs, each on what it promises.
#include "ldgbm/core/decimal.hpp"
#include "ldgbm/sqp/subproblem.hpp"
#include "sqp/src/hessian.hpp"
#include "sqp/src/kinks.hpp"
#include "sqp/src/output_bundles.hpp"
#include "support/generators.hpp"

namespace ldgbm::test {
BOOST_AUTO_TEST_SUITE(sqp_parts_suite)

namespace parts = methods::sqp;
using linalg::copy_of;
using methods::Sample;

Sample sample_of(const Simulator& f, const Numbers& x) { return {copy_of(x), copy_of(f(x))}; }

BOOST_AUTO_TEST_CASE(a_star_gives_the_slopes_also_at_a_bound_and_beside_failures) {
  const auto f = [](Point x) { return x[2] > 3 ? Numbers() : design(x); };
  const Sample centre = sample_of(f, {1, 2, 3});
  const std::vector<Numbers> exact{{2, 1, 0}, {0, 1, -6}, {0, 0, 1}, {2, 4, 6}, {1, -2, 0}};
  const methods::Box box{{0, 0, 0}, {1, 9, 9}};
  for (const bool central : {false, true}) {
    const Vector corner = box.beside(centre.x, linalg::filled(3, 1e-4));
    const methods::Stencil stencil{central ? methods::Scheme::central : methods::Scheme::forward, centre.x,
                                   corner, box};
    std::list<Numbers> told;
    methods::Jacobian jacobian(5, 3);
    const auto run = evaluate_outputs(methods::differentiate(stencil, centre.y), f, told);
    run.value().write(jacobian);
    for (std::size_t k = 0; k < 15; ++k)
      BOOST_TEST(std::abs(jacobian[k / 3][k % 3] - exact[k / 3][k % 3]) <
                 (central && k % 3 < 2 ? 1e-9 : 2e-4));
    for (const Numbers& x : run.points) BOOST_TEST(x[0] <= 1);
  }
}

BOOST_AUTO_TEST_CASE(no_step_in_the_box_has_a_lower_model_than_the_plan) {
  Random random(1);
  for (const Loss loss : {Loss::sum, Loss::sum_of_squares, Loss::sum_of_abs, Loss::max, Loss::max_abs}) {
    for (const bool restoring : {false, true}) {
      parts::Merit merit({loss, 5, 2, 1});
      merit.penalties = {0, 0, 0, 0, 0, 3, 0.2, 1};
      merit.restoring = restoring;
      methods::Jacobian jacobian(8, 3);
      for (std::size_t i = 0; i < 8; ++i) std::ranges::copy(random_numbers(3, random), jacobian[i].begin());
      const Numbers y = random_numbers(8, random);
      const linalg::Curvature squares = jacobian.gauss_newton(5);
      const parts::Subproblem subproblem{
          jacobian, squares, nullptr, linalg::zeros(3), {linalg::filled(3, -1), linalg::filled(3, 1)}};
      const parts::Solution solution = subproblem.solve(merit, y);
      double lowest = infinity;
      for (int k = 0; k < 300; ++k) {
        const Vector step =
            subproblem.steps.along(solution.step, k % 2 == 0 ? 1 : 0.01, random_numbers(3, random));
        lowest = std::min(lowest, merit(jacobian.predict(y, step)));
      }
      BOOST_TEST(lowest >= solution.model_value(merit) - 1e-8);
    }
  }
}

BOOST_AUTO_TEST_CASE(the_curvature_is_that_of_the_outputs_mixed_by_the_latest_multipliers) {
  // The outputs are x^2 + 3 y^2 and x y.
  parts::Hessian curvature(2, 2);
  for (const auto& [x, y] : {std::pair(0.0, 0.0), {1.0, 0.0}, {1.0, 1.0}, {0.0, 2.0}, {1.0, 2.0}}) {
    methods::Jacobian jacobian(2, 2);
    std::ranges::copy(Numbers{2 * x, 6 * y}, jacobian[0].begin());
    std::ranges::copy(Numbers{y, x}, jacobian[1].begin());
    curvature.learn({x, y}, jacobian, Numbers{1, 1}, 0);
    curvature.mark({x, y}, jacobian, {1, 0});
  }
  const linalg::Table matrix = curvature.matrix(Numbers{1, 2}, Numbers{1, 1}).dense();
  for (const auto& [i, j, exact] : {std::tuple(0U, 0U, 2), {0U, 1U, 2}, {1U, 0U, 2}, {1U, 1U, 6}})
    BOOST_TEST(std::abs(matrix[i][j] - exact) < 0.02);
  BOOST_TEST(curvature.matrix(Numbers{-1, 0}, Numbers{1, 1}).empty());
}

BOOST_AUTO_TEST_CASE(the_last_place_of_a_printed_number_is_read_off_it) {
  BOOST_TEST(methods::decimal_of(-1250).last_place() == 10);
  for (const double unprinted : {1.0 / 3, infinity, not_a_number})
    BOOST_TEST(methods::decimal_of(unprinted).last_place() == 0);
}

BOOST_AUTO_TEST_CASE(kinks_are_told_from_smooth_bends) {
  const auto found = [](const std::function<double(double)>& g) {
    const Simulator f = [&](Point x) { return Numbers{g(x[0])}; };
    const methods::OutputNoise noise({}, 1e-15);
    const methods::Box box;
    const Numbers multipliers{1};
    std::list<Numbers> told;
    return evaluate_outputs(parts::kinked_between(sample_of(f, {0}), sample_of(f, {1}),
                                                  parts::Focus::anywhere, multipliers, noise, box),
                            f, told);
  };
  Random random(2);
  for (int k = 0; k < 30; ++k) {
    const double at = random.uniform(0.02, 0.98);
    BOOST_TEST(found([=](double t) { return std::abs(t - at) + 0.1 * t * t; }).value());
    BOOST_TEST(found([=](double t) { return t < at ? 0 : 1; }).value());
    BOOST_TEST(!found([=](double t) { return std::exp(10 * at * t); }).value());
    BOOST_TEST(found([=](double t) { return (t - at) * (t - at); }).points.size() == 3U);
  }
}

BOOST_AUTO_TEST_CASE(cuts_keep_the_pieces_of_an_output_with_kinks_and_only_of_that) {
  const Simulator f = [](Point x) { return Numbers{std::max(x[0], -2 * x[0]), x[0] * x[0]}; };
  const Sample at = sample_of(f, {0.5});
  parts::OutputBundles cuts(2, 1);
  for (const double x : {1.0, -0.2, 2.0, 3.0, 4.0}) {
    methods::Jacobian jacobian(2, 1);
    jacobian[0][0] = x > 0 ? 1 : -2;
    jacobian[1][0] = 2 * x;
    cuts.add(sample_of(f, {x}), jacobian, {{0, 0}, 1e-6}, at, Numbers{1});
  }
  const parts::Facets facets = cuts.facets(at.y);
  BOOST_TEST(facets[0].size() == 5U);
  BOOST_TEST(facets[1].empty());
  for (const parts::Facet& facet : facets[0])
    BOOST_TEST(std::abs(facet.error - (*facet.gradient > 0 ? 0 : 1.5)) < 1e-12);
}

BOOST_AUTO_TEST_SUITE_END()
}  // namespace ldgbm::test

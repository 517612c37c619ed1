#include <ldgbm/problems/models.hpp>

#include "strategy/src/surrogate.hpp"
#include "support/common.hpp"

namespace ldgbm::test {
BOOST_AUTO_TEST_SUITE(rough_suite)

const Options in_a_box{.lower = {-5, -5, -5}, .upper = {5, 5, 5}};

double terraces(Point x) {
  return 1 + std::floor(4 * std::abs(x[0] - 1) + 4 * std::abs(x[0] + x[1])) + std::floor(x[2] * x[2]);
}

BOOST_AUTO_TEST_CASE(a_surrogate_finds_the_slopes_and_curvature_of_a_quadratic) {
  const auto f = [](Point x) {
    return Vector{3 + x[0] - 2 * x[1] + x[0] * x[0] + x[0] * x[1] + 2 * x[1] * x[1]};
  };
  const methods::Sample centre{{0, 0}, {3}};
  const Numbers units{1, 1};
  methods::strategy::Surrogate surrogate(1, 2);
  Random random(1);
  for (int k = 0; k < 40; ++k) {
    const Numbers x = random_numbers(2, random);
    surrogate.add({linalg::copy_of(x), f(x)}, centre.x, units);
  }
  const auto fit = surrogate.fit(centre, units, Numbers{1});
  for (const auto& [found, exact] : {std::pair(fit.levels(0), 3),
                                     {fit.jacobian[0][0], 1},
                                     {fit.jacobian[0][1], -2},
                                     {fit.curvature[0][0], 2},
                                     {fit.curvature[0][1], 1},
                                     {fit.curvature[1][1], 4}})
    BOOST_TEST(std::abs(found - exact) < 0.05);  // its taste for flatness takes about 1 % of the curvature
}

BOOST_AUTO_TEST_CASE(terraces_are_descended_with_or_without_a_box_and_across_resumes) {
  for (const Options& options : {in_a_box, Options{}}) {
    Solver unbroken({4.0, 3.0, -3.0}, options);
    Solver solver({4.0, 3.0, -3.0}, options);
    for (const Numbers& x : drive(unbroken, terraces, 200)) {
      solver = loaded(saved(solver));
      BOOST_REQUIRE((drive(solver, terraces, 1) == std::vector(1, x)));
    }
    BOOST_TEST(solver.result().value == 1);
  }
}

BOOST_AUTO_TEST_CASE(a_rough_run_says_that_it_may_gain_and_can_spend_its_whole_budget) {
  Random random(1);
  const Function f = [&](Point x) { return l1(x) + 1 + 0.05 * random.uniform(0, 1); };
  Options options = in_a_box;
  options.max_evaluations = 3000;
  Solver solver({4.0, 3.0, -3.0}, options);
  drive(solver, f);
  BOOST_TEST(solver.status() == Status::stalled);
  BOOST_TEST(mentions(solver.result().message, "may gain"));
  solver.set_tolerance(0);
  drive(solver, f);
  BOOST_TEST(solver.result().evaluations == 3000U);
  solver.set_max_evaluations(Options().max_evaluations);  // without a budget it still ends
  BOOST_TEST(drive(solver, f, 20'000).size() < 20'000U);

  const Result smooth = minimize(rosenbrock, {-1.0, 2.0, 0.0}, in_a_box);
  BOOST_TEST(smooth.status == Status::converged);
  BOOST_TEST(smooth.message.find("rough") == std::string::npos);
}

BOOST_AUTO_TEST_CASE(a_rough_simulator_with_a_flag_stays_in_its_box_and_ends_feasible) {
  for (const std::uint64_t seed : {101U, 102U}) {
    const problems::Model model = problems::rough_simulator(seed, problems::RoughLimit::flag);
    Solver solver(model.start, {.max_evaluations = 20 * model.n(),
                                .lower = linalg::copy_of(model.lower),
                                .upper = linalg::copy_of(model.upper),
                                .outputs = model.shape});
    for (const Numbers& x : drive_outputs(solver, model.outputs))
      BOOST_REQUIRE((std::ranges::min(x) >= 0 && std::ranges::max(x) <= model.upper[0]));
    BOOST_TEST(solver.result().violation == 0);
    BOOST_TEST(solver.result().value - 1 < 0.1 * (model.outputs(model.start)[0] - 1));
  }
}

BOOST_AUTO_TEST_SUITE_END()
}  // namespace ldgbm::test

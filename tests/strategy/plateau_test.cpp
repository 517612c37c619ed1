// Variables that a model clips, or that saturate, and so lose their effect.
#include "ldgbm/core/loss.hpp"
#include "ldgbm/problems/models.hpp"

#include "support/told_outputs.hpp"

namespace ldgbm::test {
BOOST_AUTO_TEST_SUITE(plateau_suite)

BOOST_AUTO_TEST_CASE(fits_whose_parameters_level_off_are_solved) {
  std::size_t with_outputs = 0;
  std::size_t with_one_value = 0;
  for (std::uint64_t seed = 1; seed <= 100; ++seed) {
    const problems::Model fit = problems::levelling_fit(seed);
    const auto loss = [&](Point x) { return methods::loss_of(fit.shape, fit.outputs(x)); };
    with_outputs += converged_to(solve(fit.outputs, fit.start, fit.shape), 0, 1e-4) ? 1 : 0;
    with_one_value += converged_to(minimize(loss, fit.start, {.max_evaluations = 10'000}), 0, 1e-4) ? 1 : 0;
  }
  BOOST_TEST(with_outputs == 100U);
  BOOST_TEST(with_one_value >= 98U);
}

BOOST_AUTO_TEST_CASE(a_variable_comes_back_though_it_does_harm_alone) {
  for (const Options& options : {Options(), Options{.lower = {-3, -9}}}) {
    BOOST_TEST(converged_to(solve(clipped, {-3, 0}, {Loss::sum_of_abs, 2}, options), 0));
    BOOST_TEST(converged_to(minimize(clipped_loss, {-3, 0}, options), 0));
  }
  // A clipped share of the supply, which is the cheaper one.
  const auto supply = [](Point x) {
    const double cheap = std::clamp(x[0], 0.0, 1.0);
    return Numbers{cheap + 2 * x[1], 3 - cheap - x[1]};
  };
  BOOST_TEST(converged_to(solve(supply, {-2, 0}, one_limit), 5));
}

BOOST_AUTO_TEST_CASE(a_minimum_that_is_on_the_plateau_stands) {
  const auto hinged = [](Point x) { return Numbers{std::max(x[0], 0.0) + 1, x[1] - x[2], x[2] - 2}; };
  const Outputs shape{Loss::sum_of_abs, 3};
  const Result told = solve(hinged, {3, 0, 0}, shape);
  BOOST_TEST(converged_to(told, 1));
  BOOST_TEST(told.evaluations <= 150U);
  const Result folded = minimize([&](Point x) { return methods::loss_of(shape, hinged(x)); }, {3, 0, 0});
  BOOST_TEST(converged_to(folded, 1));
  BOOST_TEST(folded.evaluations <= 1000U);
}

BOOST_AUTO_TEST_CASE(a_run_from_the_edge_of_a_plateau_resumes_after_any_evaluation) {
  const Function loss = [](Point x) { return 1 + clipped_loss(x); };
  Solver whole({-3, 0});
  const std::vector<Numbers> points = drive(whole, loss);
  Solver solver({-3, 0});
  bool said = false;
  for (const Numbers& x : points) {
    solver = loaded(saved(solver));
    said = said || mentions(solver.result().message, "has lost its effect");
    BOOST_REQUIRE((drive(solver, loss, 1) == std::vector(1, x)));
  }
  BOOST_TEST(said);
  BOOST_TEST(same(solver.result(), whole.result()));
  BOOST_TEST(converged_to(solver.result(), 1));
}

BOOST_AUTO_TEST_SUITE_END()
}  // namespace ldgbm::test

// The figures for outputs. The costs are geometric means, in n + 1 evaluations, and hold the ratios to the
// peers that docs/benchmarks.md gives.
#include <ldgbm/bench/model_trial.hpp>
#include <ldgbm/bench/table.hpp>

#include "support/common.hpp"

namespace ldgbm::test {
BOOST_AUTO_TEST_SUITE(output_figures_suite)

struct Figures {
  std::size_t solved = 0;
  std::size_t stopped = 0;
  std::size_t false_claims = 0;
  double cost = 0;
};

Figures figures(std::string_view set, std::size_t max_n = 50) {
  Figures found;
  bench::GeometricMean cost;
  for (const bench::ModelCase& task : bench::model_set(set, 1)) {
    if (task.model.n() > max_n) continue;
    const bench::Trial trial = bench::run_trial(task, {}, {});
    found.solved += trial.to_tolerance > 0 ? 1 : 0;
    found.stopped += trial.ending != "budget_exhausted" ? 1 : 0;
    // hs61 has a second local minimum, -81.919.
    const bool other_minimum = task.model.name.starts_with("hs61") && std::abs(trial.error - 0.4267) < 1e-4;
    found.false_claims += trial.ending == "converged" && !trial.solved && !other_minimum ? 1 : 0;
    cost.add_ratio(trial.to_tolerance, trial.n + 1);
  }
  found.cost = cost.value();
  BOOST_TEST_MESSAGE(set << ": " << found.solved << " solved at " << found.cost << ", " << found.stopped
                         << " stopped, " << found.false_claims << " false");
  return found;
}

BOOST_AUTO_TEST_CASE(the_fits_of_more_and_wild_are_solved_in_a_few_jacobians) {
  for (const auto& [set, least, most] : {std::tuple("squares", 53U, 3.3),
                                         {"abs", 52U, 4.8},
                                         {"max", 52U, 4.4},
                                         {"noisy-squares", 51U, 2.9},
                                         {"noisy-abs", 51U, 4.2}}) {
    const Figures found = figures(set);
    BOOST_TEST(found.solved >= least, set);
    BOOST_TEST(found.cost <= most, set);
    BOOST_TEST(found.stopped >= 51U, set);
  }
}

BOOST_AUTO_TEST_CASE(smooth_designs_are_solved_and_none_is_claimed_falsely) {
  for (const auto& [set, least, most] : {std::tuple("textbook", 53U, 7.0),
                                         {"mixed-units", 52U, 8.8},
                                         {"redundant", 52U, 7.0},
                                         {"six-digits", 52U, 7.6},
                                         {"designs", 50U, 6.6},
                                         {"sizings", 50U, 14.0}}) {
    const Figures found = figures(set);
    BOOST_TEST(found.solved >= least, set);
    BOOST_TEST(found.cost <= most, set);
    BOOST_TEST(found.false_claims == 0U, set);
  }
}

BOOST_AUTO_TEST_CASE(designs_with_kinks_inside_are_solved) {
  const Figures found = figures("kinked");
  BOOST_TEST(found.solved == 24U);
  BOOST_TEST(found.false_claims == 0U);
  BOOST_TEST(found.cost <= 32);
}

BOOST_AUTO_TEST_CASE(little_of_the_gap_is_left_on_rough_simulators) {
  BOOST_TEST(bench::rough_gap(problems::RoughLimit::none, 40) < 0.0005);
  BOOST_TEST(bench::rough_gap(problems::RoughLimit::measured, 40) < 0.001);
  BOOST_TEST(bench::rough_gap(problems::RoughLimit::flag, 40) < 0.005);
}

BOOST_AUTO_TEST_SUITE_END()
}  // namespace ldgbm::test

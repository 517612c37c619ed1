// The figures for discrete variables, on the cases with at most 20 variables. Costs are in n + 1 evaluations.
#include <ldgbm/bench/mixed.hpp>
#include <ldgbm/bench/table.hpp>

#include "support/common.hpp"

namespace ldgbm::test {
BOOST_AUTO_TEST_SUITE(mixed_figures_suite)

std::vector<bench::ModelCase> small_cases(std::string_view set) {
  std::vector<bench::ModelCase> cases = bench::mixed_set(set, 1);
  std::erase_if(cases, [](const bench::ModelCase& task) { return task.model.n() > 20; });
  return cases;
}

BOOST_AUTO_TEST_CASE(the_optimum_is_found_and_nothing_below_it) {
  for (const auto& [set, least_share, most_cost] : {std::tuple("published", 0.85, 7.0),
                                                    {"enumerated", 0.95, 7.0},
                                                    {"fits", 0.95, 3.0},
                                                    {"fits-as-one-value", 0.85, 35.0}}) {
    const std::vector<bench::ModelCase> cases = small_cases(set);
    double solved = 0;
    double cost = 0;
    for (const bench::ModelCase& task : cases) {
      const bench::Trial trial = bench::run_trial(task, {}, {.stop_when_solved = true});
      BOOST_TEST(trial.error > -1e-5, task.model.name);
      solved += trial.solved ? 1 : 0;
      cost += static_cast<double>(trial.to_tolerance) / static_cast<double>(trial.n + 1);
    }
    BOOST_TEST(solved >= least_share * static_cast<double>(cases.size()), set << ": " << solved);
    BOOST_TEST(cost <= most_cost * solved, set << ": " << cost / solved);
  }
}

BOOST_AUTO_TEST_CASE(counts_cost_about_as_much_as_real_variables) {
  bench::GeometricMean to_goal;
  bench::GeometricMean to_stop;
  for (const bench::ModelCase& task : small_cases("counts")) {
    const bench::Trial discrete = bench::run_trial(task, {}, {});
    const bench::Trial real = bench::run_trial(bench::relaxed(task), {}, {});
    BOOST_TEST((discrete.solved && discrete.ending == "converged"), task.model.name);
    to_goal.add_ratio(discrete.to_tolerance, real.to_tolerance);
    to_stop.add_ratio(discrete.evaluations, real.evaluations);
  }
  BOOST_TEST(to_goal.value() <= 1);
  BOOST_TEST(to_stop.value() <= 1.5);
}

BOOST_AUTO_TEST_SUITE_END()
}  // namespace ldgbm::test

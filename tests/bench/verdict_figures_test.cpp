// The figures for verdicts, for runs that are cut short, and for smooth functions, on the first cases of each
// set.
#include <ldgbm/bench/table.hpp>
#include <ldgbm/bench/verdicts.hpp>

#include "support/common.hpp"

namespace ldgbm::test {
BOOST_AUTO_TEST_SUITE(verdict_figures_suite)

bench::Verdicts none_false(std::string_view set, std::uint64_t count) {
  bench::Verdicts found = bench::verdicts_on(set, 1, count);
  for (const std::string& name : found.false_ones) BOOST_ERROR("a false verdict on " << name);
  return found;
}

BOOST_AUTO_TEST_CASE(answers_decades_away_are_found_and_none_is_claimed_falsely) {
  BOOST_TEST(none_false("distant", 1000).solved >= 960U);
}

BOOST_AUTO_TEST_CASE(well_posed_fits_converge) {
  const bench::Verdicts found = none_false("distant-fits", 240);
  BOOST_TEST(found.solved == 240U);
  BOOST_TEST(found.stalled <= 4U);
}

BOOST_AUTO_TEST_CASE(linear_problems_end_soon_and_say_why) {
  for (const char* set : {"degenerate", "conflicting", "unbounded"}) {
    const bench::Verdicts found = none_false(set, 100);
    BOOST_TEST(found.unended == 0U, set);
    BOOST_TEST(found.quick >= 95U, set);
    BOOST_TEST(found.solved >= 95U, set);
  }
}

BOOST_AUTO_TEST_CASE(a_run_that_is_cut_short_has_a_feasible_point_to_show) {
  for (std::uint64_t seed = 1; seed <= 10; ++seed)
    BOOST_TEST(bench::gap_left_on_pipes(40, seed) <= 0.15, seed);
  BOOST_TEST(bench::gap_left_on_pipes(150, 1) <= 0.15);
  BOOST_TEST(bench::gap_left_on_pipes(450, 3005) <= 0.15);
}

BOOST_AUTO_TEST_CASE(smooth_functions_take_few_gradients) {
  for (const auto& [in_a_box, least, most] : {std::tuple(false, 172U, 11.0), {true, 186U, 14.5}}) {
    std::size_t solved = 0;
    bench::GeometricMean cost;
    for (const bench::ModelCase& task : bench::smooth_set(in_a_box, 1)) {
      const bench::Trial trial = bench::run_trial(task, {}, {.stop_when_solved = true});
      solved += trial.solved ? 1 : 0;
      cost.add_ratio(trial.to_tolerance, trial.n + 1);
    }
    BOOST_TEST(solved >= least);
    BOOST_TEST(cost.value() <= most);
  }
}

BOOST_AUTO_TEST_SUITE_END()
}  // namespace ldgbm::test

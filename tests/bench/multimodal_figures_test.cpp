// The figures for several starts. Costs are in n + 1 evaluations.
#include <ldgbm/bench/multimodal.hpp>

#include "support/common.hpp"

namespace ldgbm::test {
BOOST_AUTO_TEST_SUITE(multimodal_figures_suite)

BOOST_AUTO_TEST_CASE(most_problems_with_many_minima_are_solved_within_the_budget) {
  double cases = 0;
  double solved = 0;
  for (std::uint64_t seed = 1; seed <= 12; ++seed)
    for (const bench::ModelCase& task : bench::multimodal_set(seed)) {
      const bench::Trial trial = bench::run_with_starts(task, {.stop_when_solved = true});
      BOOST_TEST(trial.evaluations <= 500 * (trial.n + 1));
      solved += trial.solved ? 1 : 0;
      ++cases;
    }
  BOOST_TEST(solved >= 0.88 * cases, solved << " of " << cases);
}

BOOST_AUTO_TEST_SUITE_END()
}  // namespace ldgbm::test

#include <ldgbm/bench/trial.hpp>
#include <map>

#include "support/common.hpp"

namespace ldgbm::test {
BOOST_AUTO_TEST_SUITE(problems_suite)

using problems::Problem;

BOOST_AUTO_TEST_CASE(each_problem_has_its_published_value_at_the_start) {
  const std::map<std::string, double> published{
      {"3.1", 24.2},        {"3.2", 4.25},  {"3.3", 5.41},        {"3.4", 20},          {"3.5", 6},
      {"3.6", 56},          {"3.7", 1},     {"3.8", -0.8},        {"3.9", 4.75},        {"3.10", 60.2079729},
      {"3.11", 0},          {"3.12", 80},   {"3.15", 24.2544160}, {"3.16", 5337.06643}, {"3.17", 189.022518},
      {"3.18", 25.7327034}, {"3.19", 400},  {"3.20", 20},         {"P1", 2500},         {"P2", 4.49920534},
      {"P3", 49},           {"P4", 980},    {"P5", 980},          {"P6", 3.93182563},   {"P7", 98},
      {"P8", 232.75},       {"P9", 292.25}, {"P10", 292.25}};
  for (const auto& [id, value] : published) {
    const Problem problem = problems::find(id);
    BOOST_TEST(problem.f(problem.start) == value, boost::test_tools::tolerance(1e-8));
  }
  BOOST_TEST(problems::paper_cases().size() == 48U);
}

BOOST_AUTO_TEST_CASE(a_tight_run_meets_each_stated_optimum_from_above) {
  std::vector<Problem> all = problems::small_problems();
  for (const Problem& problem : problems::families(8, 1)) all.push_back(problem);
  for (const Problem& problem : all)
    BOOST_TEST(std::abs(problem.error(minimize(problem.f, problem.start, {.tolerance = 1e-9}).value)) < 1e-6,
               problem.name);
}

BOOST_AUTO_TEST_CASE(variants_move_the_start_and_keep_the_function) {
  const Problem problem = problems::find("chained-cb3-1", 20);
  const Problem turned = problems::rotated(problem, 1);
  BOOST_TEST(turned.start != problem.start);
  BOOST_TEST(turned.f(turned.start) == problem.f(problem.start), boost::test_tools::tolerance(1e-12));
  for (const double entry : problems::jittered(problem, 1).start)
    BOOST_TEST((entry != 2 && std::abs(entry - 2) <= 0.6));
}

BOOST_AUTO_TEST_CASE(the_meter_counts_no_point_that_is_not_finite_and_marks_the_time_cap) {
  const Problem problem = problems::find("maxl");
  bench::Meter meter("peer", problem, {.time_cap = -1});
  while (!meter.over()) meter(Numbers(20, not_a_number));
  const bench::Trial trial = meter.finish("stopped");
  BOOST_TEST(!trial.solved);
  BOOST_TEST(trial.ending == "time_cap");
}

BOOST_AUTO_TEST_CASE(a_generated_problem_starts_on_a_value_and_never_goes_below_its_optimum) {
  std::string names;
  for (std::uint64_t seed = 1; seed <= 300; ++seed) {
    const problems::Problem problem = problems::generated(seed);
    names += problem.name;
    BOOST_TEST(problem.f(problem.start) == problems::generated(seed).f(problem.start), problem.name);
    const Result result = minimize(problem.f, problem.start, {.max_evaluations = 400});
    BOOST_TEST(problem.error(result.value) > -1e-8, problem.name);
  }
  for (const char* kind : {"ties", "offset-1e+09", "valley-squares", "valley-sum", "equality-1e+06",
                           "slanted-corner", "axial-edge", "final-edge", "sentinel-1e+300", "saddle"})
    BOOST_TEST(mentions(names, kind));
}

BOOST_AUTO_TEST_SUITE_END()
}  // namespace ldgbm::test

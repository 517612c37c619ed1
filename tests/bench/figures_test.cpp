// The headline figures. Evaluation counts are deterministic, so these hold exactly or not at all.
#include <ldgbm/bench/table.hpp>

#include "support/common.hpp"

namespace ldgbm::test {
BOOST_AUTO_TEST_SUITE(figures_suite)

using problems::Problem;

std::vector<Problem> cases(const char* set, std::size_t min_n, std::size_t max_n, std::uint64_t seed = 1) {
  std::vector<Problem> chosen = bench::case_set(set, seed);
  std::erase_if(chosen, [=](const Problem& problem) { return problem.n() < min_n || problem.n() > max_n; });
  return chosen;
}

bench::Summary summary(const std::vector<Problem>& problems, const Options& options,
                       const bench::Rules& rules) {
  std::vector<bench::Trial> trials;
  trials.reserve(problems.size());
  for (const Problem& problem : problems) trials.push_back(bench::run_trial(problem, options, rules));
  BOOST_TEST_MESSAGE(bench::format_table(trials));
  return bench::summarise(trials);
}

BOOST_AUTO_TEST_CASE(the_default_solves_all_48_cases_in_few_evaluations) {
  const bench::Summary first = summary(problems::paper_cases(), {}, {.stop_when_solved = true});
  BOOST_TEST(first.solved == 48U);
  BOOST_TEST(first.small_ratio <= 0.4);
  BOOST_TEST(first.large_ratio <= 0.06);
  for (std::uint64_t seed = 2; seed <= 5; ++seed)
    BOOST_TEST(summary(cases("paper", 1, 200), {.seed = seed}, {.stop_when_solved = true}).solved == 38U);
}

BOOST_AUTO_TEST_CASE(the_default_stops_by_itself_soon_and_honestly) {
  const bench::Summary own = summary(cases("paper", 1, 200), {}, {});
  BOOST_TEST(own.solved == 38U);
  BOOST_TEST(own.false_claims == 0U);
  BOOST_TEST(own.stop_ratio <= 0.5);
}

BOOST_AUTO_TEST_CASE(the_default_solves_the_variants_and_the_families) {
  const bench::Rules rules{.stop_when_solved = true};
  const std::size_t solved = summary(cases("jittered", 50, 200), {}, rules).solved +
                             summary(cases("rotated", 50, 200), {}, rules).solved +
                             summary(cases("families", 1, 150), {}, rules).solved;
  BOOST_TEST(solved >= 54U);  // 97 % of 55
}

BOOST_AUTO_TEST_CASE(generated_problems_are_solved_and_none_is_claimed_falsely) {
  const bench::Summary generated = summary(cases("generated", 1, 20), {}, {.budget = 3000});
  BOOST_TEST(generated.false_claims == 0U);
  BOOST_TEST(100 * generated.solved_within_reach >= 97 * generated.within_reach);
  BOOST_TEST(100 * generated.converged >= 80 * generated.within_reach);
}

BOOST_AUTO_TEST_CASE(the_papers_methods_claim_no_generated_problem_falsely) {
  std::vector<Problem> some = cases("generated", 1, 6);
  some.resize(150);
  for (const Method method : std::span(all_methods).subspan(1)) {
    const bench::Summary generated = summary(some, {.method = method}, {.budget = 3000});
    BOOST_TEST(generated.false_claims == 0U, to_string(method));
    BOOST_TEST(generated.converged >= 30U, to_string(method));
  }
}

BOOST_AUTO_TEST_CASE(a_tight_tolerance_gives_six_digits_on_convex_cases) {
  for (const Problem& problem : cases("paper", 1, 50))
    if (problem.convex && problem.exact_optimum)
      BOOST_TEST(bench::run_trial(problem, {.tolerance = 1e-8}, {}).error <= 1e-6, problem.name);
}

BOOST_AUTO_TEST_CASE(six_digit_values_solve_37_of_38) {
  const bench::Summary rounded = summary(cases("paper", 1, 200), {}, {.digits = 6});
  BOOST_TEST(rounded.solved >= 37U);
  BOOST_TEST(rounded.false_claims == 0U);
}

BOOST_AUTO_TEST_CASE(ten_thousand_variables_are_solved) {
  for (const char* name : {"chained-lq", "chained-cb3-2"})
    BOOST_TEST(
        bench::run_trial(problems::find(name, 10'000), {}, {.budget = 50, .stop_when_solved = true}).solved,
        name);
}

BOOST_AUTO_TEST_CASE(the_papers_methods_solve_as_many_as_their_originals) {
  const bench::Rules rules{.budget = 13'000, .stop_when_solved = true};
  for (const auto& [method, least] :
       {std::pair(Method::ldgbm, 34U), {Method::dgm, 36U}, {Method::lmbm, 32U}, {Method::r_algorithm, 34U}})
    BOOST_TEST(summary(cases("paper", 1, 200), {.method = method}, rules).solved >= least, to_string(method));
}

BOOST_AUTO_TEST_SUITE_END()
}  // namespace ldgbm::test

// The figures for large problems that are told in their terms: see docs/benchmarks.md.
#include <ldgbm/bench/sparse.hpp>
#include <ldgbm/problems/sparse.hpp>
#include <numeric>

#include "support/common.hpp"

namespace ldgbm::test {
BOOST_AUTO_TEST_SUITE(sparse_figures_suite)

BOOST_AUTO_TEST_CASE(thousands_of_variables_take_hundreds_of_evaluations) {
  for (const bench::TermsCase& task : bench::terms_set("sparse", 1)) {
    const bool of_the_paper = task.id.starts_with('P');
    if (task.model.n() > (task.id == "P3" ? 10'000U : 3000U)) continue;
    const bench::Trial trial =
        bench::run_trial(task, {}, {.stop_when_solved = !of_the_paper || task.model.n() > 1000});
    BOOST_TEST_INFO_SCOPE(trial.name << ", n = " << trial.n);
    BOOST_TEST(trial.solved);
    BOOST_TEST(trial.to_tolerance <= (task.id == "P3" ? 150U : 300U));
    BOOST_TEST(trial.evaluations <= 600U);
  }
}

BOOST_AUTO_TEST_CASE(a_dense_problem_beyond_the_limit_is_folded_and_keeps_few_of_its_outputs) {
  constexpr std::size_t n = 1000;
  constexpr std::size_t terms = max_slopes / n + 1;
  for (const std::size_t inequalities : {0U, 1U}) {
    const auto outputs = [=](Point x) {
      const double mean = std::accumulate(x.begin(), x.end(), 0.0) / n;
      Numbers y(terms + inequalities, mean - 2);
      y[0] = 1;
      if (inequalities > 0) y.back() = mean - 1;
      return y;
    };
    const Options options{.max_evaluations = 5 * n, .outputs = {Loss::sum_of_squares, terms, inequalities}};
    Solver solver(Numbers(n, 0.5), options);
    drive_outputs(solver, outputs, n / 2);
    const std::string bytes = saved(solver);
    BOOST_TEST(bytes.size() < 20 * terms * sizeof(double));
    Solver resumed = loaded(bytes);
    BOOST_TEST((drive_outputs(resumed, outputs, 10) == drive_outputs(solver, outputs, 10)));

    while (const auto request = resumed.ask()) resumed.tell(request->id, outputs(request->x));
    const Result result = resumed.result();
    BOOST_TEST(result.value < 1.01 * static_cast<double>(inequalities > 0 ? terms : 1));
    BOOST_TEST(result.violation <= options.feasibility);
    BOOST_TEST(result.outputs.size() == terms + inequalities);
    BOOST_TEST(mentions(result.message, "folded into one value"));
  }
}

BOOST_AUTO_TEST_SUITE_END()
}  // namespace ldgbm::test

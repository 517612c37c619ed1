// No verdict depends on a scale that was only guessed.
#include <complex>
#include <ldgbm/bench/verdicts.hpp>
#include <ldgbm/core/loss.hpp>
#include <numbers>

#include "support/told_outputs.hpp"

namespace ldgbm::test {
BOOST_AUTO_TEST_SUITE(scales_suite)

boost::test_tools::predicate_result converged_at(const Result& result, const Numbers& answer,
                                                 double error = 1e-4) {
  bool near = result.status == Status::converged;
  for (std::size_t j = 0; j < answer.size(); ++j)
    near = near && std::abs(result.x(j) / answer[j] - 1) <= error;
  boost::test_tools::predicate_result verdict(near);
  verdict.message() << result.x(0) << " after " << result.evaluations << ", " << result.status << ": "
                    << result.message;
  return verdict;
}

BOOST_AUTO_TEST_CASE(restating_a_problem_makes_no_verdict_false) {
  constexpr std::uint64_t problems = 40;
  constexpr std::uint64_t restatements = 6;
  std::size_t solved = 0;
  for (std::uint64_t k = 1; k <= problems; ++k) {
    const std::vector<problems::Model> kinked = problems::kinked_designs(4, k);
    const std::array kinds{
        problems::generated_design(k), problems::generated_sizing(k), kinked[k / 5 % kinked.size()],
        problems::linear_program(k, problems::Ending::minimum), problems::smooth_problem(k)};
    problems::Model base = kinds.at(k % kinds.size());
    if (base.n() > 10 || mentions(base.name, "ripples")) base = kinds[2];
    base.accuracy = 1e-4 * std::max(1.0, std::abs(base.optimum));
    for (std::uint64_t seed = 0; seed < restatements; ++seed) {
      const problems::Model model = problems::restated(base, k * restatements + seed);
      const bench::Trial trial = bench::run_trial({model, model.optimum + model.accuracy, 500}, {}, {});
      BOOST_TEST((trial.ending != "infeasible" && trial.ending != "unbounded"), model.name);
      BOOST_TEST((trial.solved || trial.ending != "converged"), model.name);
      solved += trial.solved ? 1 : 0;
    }
  }
  BOOST_TEST(100 * solved >= 95 * problems * restatements);
}

BOOST_AUTO_TEST_CASE(a_run_resumes_exactly_within_the_checks_and_the_searches_that_they_start) {
  std::vector<problems::Model> models{problems::pipe_tree(12, 1), problems::smooth_problem(1, true),
                                      problems::linear_program(1, problems::Ending::infeasible),
                                      problems::linear_program(1, problems::Ending::unbounded)};
  for (std::uint64_t seed = 1; seed <= 30; ++seed) models.push_back(problems::distant_problem(seed));
  for (const problems::Model& model : models) {
    const Options options = bench::options_for({model}, {.max_evaluations = 500});
    Solver unbroken(model.start, options);
    Solver broken(model.start, options);
    while (!unbroken.done()) {
      BOOST_REQUIRE_MESSAGE(
          drive_outputs(broken, model.outputs, 7) == drive_outputs(unbroken, model.outputs, 7), model.name);
      broken = loaded(saved(broken));
    }
    BOOST_TEST(same(broken.result(), unbroken.result()), model.name);
    BOOST_TEST(broken.result().message == unbroken.result().message);
  }
}

BOOST_AUTO_TEST_CASE(an_answer_is_found_at_any_distance_under_any_loss) {
  for (const double answer : {1e-9, -3e-5, 1e7, -1e9})
    for (const double unit : {1e-13, 1.0, 1e9})
      for (const Loss loss : {Loss::sum_of_squares, Loss::sum_of_abs, Loss::max_abs})
        for (const double start : {0.0, 1.0}) {
          const auto terms = [=](Point x) {
            return Numbers{unit * (x[0] / answer - 1), unit * (x[1] / answer - x[0] / answer - 1)};
          };
          const auto one = [&](Point x) { return methods::loss_of({loss, 2}, terms(x)); };
          BOOST_TEST_CONTEXT(answer << ", " << unit << ", " << to_string(loss) << " from " << start) {
            BOOST_TEST(converged_at(solve(terms, {start, start}, {loss, 2}), {answer, 2 * answer}, 1e-3));
            BOOST_TEST(converged_at(minimize(one, {start, start}), {answer, 2 * answer}, 1e-2));
          }
        }
}

BOOST_AUTO_TEST_CASE(the_papers_methods_claim_no_point_on_a_long_slope) {
  for (const Method method : std::span(all_methods).subspan(1)) {
    const auto f = [](Point x) { return 1 + std::abs(x[0] / 1e9 - 1) + std::abs(x[1] - 1); };
    const Result result = minimize(f, {0.0, 0.0}, {.method = method, .max_evaluations = 20'000});
    BOOST_TEST((result.status != Status::converged || result.value < 1.0001), to_string(method));
  }
}

BOOST_AUTO_TEST_CASE(a_capacitance_is_fitted_from_a_start_of_1) {
  const auto impedance = [](Point p, int k) {
    const double omega = 2 * std::numbers::pi * std::pow(3e5, k / 53.0);
    return p[0] + p[1] / std::complex(1.0, omega * p[1] * p[2]);
  };
  std::vector<Numbers> truths{{150, 500, 3e-8}, {1000, 2000, 1e-9}, {0.05, 0.2, 1e-3}};
  for (Random random(1); truths.size() < 60;) {
    const double resistance = std::pow(10, random.uniform(0, 4));
    const double time = std::pow(10, random.uniform(-6, -2));
    truths.push_back({resistance * random.uniform(0.1, 2), resistance, time / resistance});
  }
  for (const Numbers& truth : truths) {
    const auto misfit = [&](Point p) {
      Numbers y;
      for (int k = 0; k < 54; ++k) {
        const std::complex error = impedance(p, k) - impedance(truth, k);
        y.insert(y.end(), {error.real(), error.imag()});
      }
      return y;
    };
    BOOST_TEST(converged_at(solve(misfit, {1, 1, 1}, {Loss::sum_of_squares, 108}, {.lower = {0, 0, 0}}),
                            truth, 1e-2));
  }
}

BOOST_AUTO_TEST_CASE(a_far_limit_is_reached) {
  const auto f = [](Point x) { return Numbers{x[0], 1e7 - x[0]}; };
  BOOST_TEST(converged_at(solve(f, {1}, one_limit, {.lower = {0}, .upper = {1e8}}), {1e7}));
}

BOOST_AUTO_TEST_CASE(tiny_terms_are_not_0_beside_a_constraint) {
  const auto f = [](Point x) {
    Numbers y;
    for (int k = 0; k < 6; ++k) y.push_back(1e-10 * (x[0] - 3 + (x[1] - 2) * k / 5));
    y.push_back(x[0] + x[1] - 10);
    return y;
  };
  BOOST_TEST(converged_at(solve(f, {1, 1}, {Loss::sum_of_squares, 6, 1}), {3, 2}));
}

BOOST_AUTO_TEST_CASE(an_answer_of_0_is_hit_and_not_chased) {
  const auto cone = [](Point x) { return Numbers{x[0], x[1] - x[0], -x[1] - x[0]}; };
  for (const Numbers& start : {Numbers{3, 1}, {0, 0}}) {
    for (const Result& result :
         {solve(cone, start, two_limits), minimize([](Point x) { return linalg::dot(x, x); }, start)}) {
      BOOST_TEST(converged_to(result, 0, 1e-6));
      BOOST_TEST(result.evaluations < 100U);
    }
  }
  // This is 0 at 0 too, but lower just beside it.
  const auto dip = [](Point x) { return x[0] * (x[0] - 2e-9); };
  BOOST_TEST(converged_at(minimize(dip, {1.0}), {1e-9}, 1e-2));
}

BOOST_AUTO_TEST_CASE(a_descent_that_slows_down_on_a_tie_is_no_evidence) {
  const auto string = [](Point x) {
    double worst = 0;
    for (std::size_t j = 0; j < x.size(); ++j)
      worst = std::max(worst,
                       std::abs(2 * x[j] - (j > 0 ? x[j - 1] : 0) - (j + 1 < x.size() ? x[j + 1] : 0) - 1));
    return worst;
  };
  for (std::uint64_t seed = 1; seed <= 4; ++seed)
    BOOST_TEST(minimize(string, Numbers(30), {.max_evaluations = 30'000, .target_value = 1e-4, .seed = seed})
                   .status == Status::target_reached);
}

BOOST_AUTO_TEST_CASE(a_valley_to_infinity_is_no_minimum) {
  std::size_t running_away = 0;
  for (const double level : {82.0, 400.0, 820.0, 2500.0})
    for (const double rate : {2.0, 8.0}) {
      const auto misfit = [=](Point p) {
        double sum = 0;
        for (int k = 0; k < 50; ++k)
          sum += std::pow(p[0] - p[1] * std::exp(-p[2] * k / 12) - level + 5 * std::exp(-rate * k / 12), 2);
        return sum;
      };
      const Result result = minimize(misfit, {1.0, 1.0, 1.0}, {.max_evaluations = 30'000});
      BOOST_TEST((result.value < 1e-3 || result.status == Status::stalled), level << ": " << result.message);
      if (mentions(result.message, "infinity")) ++running_away;
    }
  BOOST_TEST(running_away > 0U);
}

BOOST_AUTO_TEST_SUITE_END()
}  // namespace ldgbm::test

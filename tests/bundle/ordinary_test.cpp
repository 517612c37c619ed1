// Problems that look harmless, and on which it is easy to stop too soon. Each runs with several seeds.
#include <ldgbm/linalg/dense.hpp>
#include <ldgbm/problems/problem.hpp>

#include "support/common.hpp"

namespace ldgbm::test {
BOOST_AUTO_TEST_SUITE(ordinary_suite)

constexpr std::uint64_t seeds = 8;

double square(double a) { return a * a; }

struct Case {
  const char* name;
  Function f;
  Numbers start;
  double least = 0;
  double within = 1e-5;
};

/// The default finds the least value. The paper's methods may stall, but say `converged` only there.
std::vector<Result> require_solved(const Case& problem) {
  std::vector<Result> results;
  const std::uint64_t budget = 3000 * (problem.start.size() + 1);
  for (std::uint64_t seed = 1; seed <= (problem.start.size() <= 20 ? seeds : 1); ++seed) {
    const Result& result =
        results.emplace_back(minimize(problem.f, problem.start, {.max_evaluations = budget, .seed = seed}));
    BOOST_TEST(result.value - problem.least <= problem.within,
               problem.name << ", seed " << seed << ": " << result.value);
  }
  for (const Method method : std::span(all_methods).subspan(1)) {
    const Result result =
        minimize(problem.f, problem.start,
                 {.method = method, .max_evaluations = std::min<std::uint64_t>(budget, 20'000)});
    BOOST_TEST((result.status != Status::converged ||
                result.value - problem.least <= 1e-4 * (1 + std::abs(problem.least))),
               problem.name << " by " << to_string(method) << ": " << result.value);
  }
  return results;
}

void require_converged(const Case& problem) {
  for (const Result& result : require_solved(problem))
    BOOST_TEST(result.status == Status::converged, problem.name << ": " << result.message);
}

BOOST_AUTO_TEST_CASE(ties) {
  const Function largest = [](Point x) {
    double most = 0;
    for (const double entry : x) most = std::max(most, std::abs(entry - 1));
    return most;
  };
  const Function chained = [](Point x) {
    double most = 0;
    for (std::size_t i = 0; i < x.size(); ++i)
      most = std::max(most, std::abs(x[i] - (i > 0 ? x[i - 1] : 0) - 1));
    return most;
  };
  require_converged({"largest", largest, Numbers(35)});
  require_converged({"chained", chained, Numbers(20)});
}

BOOST_AUTO_TEST_CASE(offsets_and_hidden_scales) {
  require_converged({"1e8", [](Point x) { return square(x[0] - 1e8 - 3); }, {1e8}});
  require_converged(
      {"a date", [](Point x) { return square(x[0] - 1.7e9 - 3) + square(x[1] - 2); }, {1.7e9, 1}});
  require_converged({"rosenbrock",
                     [](Point x) {
                       return rosenbrock(Numbers{x[0] - 1e5, x[1] - 1e5});
                     },
                     {1e5 - 1.2, 1e5 + 1}});
  require_converged({"nano", [](Point x) { return square(x[0] / 1e-9 - 3) + square(x[1] - 2); }, {0, 0}});
}

BOOST_AUTO_TEST_CASE(a_gradient_that_rounding_swallows_is_no_certificate) {
  // Near 1e9 the doubles are 1e-7 apart, and the axes of a rotated basis may be only 1000 of them long.
  const problems::Problem problem = problems::generated(1079);
  BOOST_REQUIRE(problem.name == "chained-ties/axial-corner/offset-1e+09");
  for (std::uint64_t seed = 1; seed <= 30; ++seed) {
    const Result result = minimize(problem.f, problem.start, {.max_evaluations = 30'000, .seed = seed});
    BOOST_TEST((result.status != Status::converged || result.value - problem.optimum < 1e-4), seed);
  }
}

BOOST_AUTO_TEST_CASE(a_problem_moved_by_1e6_costs_at_most_double) {
  for (const char* name :
       {"rosenbrock", "cb2", "dem", "mifflin2", "shor", "maxl", "steiner2", "chained-cb3-2"}) {
    const problems::Problem problem = problems::find(name);
    const auto moved = [&](Point x) { return problem.f(Vector(as_xtensor(x) - 1e6)); };
    const Result far = minimize(moved, as_xtensor(problem.start) + 1e6);
    BOOST_TEST(far.status == Status::converged, name << ": " << far.message);
    BOOST_TEST(problem.error(far.value) < 1e-5, name);
    BOOST_TEST(far.evaluations <= 2 * minimize(problem.f, problem.start).evaluations, name);
  }
}

BOOST_AUTO_TEST_CASE(valleys) {
  require_converged(
      {"1e10", [](Point x) { return 1e10 * square(x[0] - x[1]) + square(x[0] + x[1] - 2); }, {5, -1}});
  const Function powell = [](Point x) {
    return square(1e4 * x[0] * x[1] - 1) + square(std::exp(-x[0]) + std::exp(-x[1]) - 1.0001);
  };
  require_converged({"powell", powell, {0, 1}, 0, 1e-7});
  const Function root_fit = [](Point x) {
    double worst = 0;
    for (int i = 0; i <= 200; ++i) {
      double polynomial = 0;
      for (std::size_t k = x.size(); k-- > 0;) polynomial = polynomial * (i / 200.0) + x[k];
      worst = std::max(worst, std::abs(polynomial - std::sqrt(i / 200.0)));
    }
    return worst;
  };
  require_solved({"root", root_fit, Numbers(8), 0.0195918, 2e-7});
}

BOOST_AUTO_TEST_CASE(steep_curved_penalties) {
  const auto circle = [](Point x) { return x[0] * x[0] + x[1] * x[1] - 2; };
  require_solved({"equality", [&](Point x) { return x[0] + x[1] + 1e4 * std::abs(circle(x)); }, {1, 0}, -2});
  const Function inequality = [&](Point x) { return x[0] + x[1] + 1e6 * std::max(0.0, circle(x)); };
  for (const Result& result : require_solved({"inequality", inequality, {0, 0.5}, -2}))
    BOOST_TEST((result.status == Status::converged || mentions(result.message, "state the constraint")),
               result.message);
}

BOOST_AUTO_TEST_CASE(a_start_in_a_failing_corner) {
  for (const auto& [n, failure] : {std::pair(1U, not_a_number), {10U, not_a_number}, {2U, 1e10}}) {
    const Function f = [failed = failure](Point x) {
      double sum = 0;
      for (const double entry : x) sum += square(entry - 2);
      return std::ranges::min(x) < 0 ? failed : sum;
    };
    require_converged({"corner", f, Numbers(n)});
  }
}

BOOST_AUTO_TEST_CASE(a_stand_in_acts_and_is_counted_as_a_failure) {
  for (const auto& [level, failure] :
       {std::pair(0.0, not_a_number), {0, 1000}, {0, 999999}, {0, 1e10}, {0, 1e300}, {-1e7, 1e20}}) {
    std::uint64_t failures = 0;
    const Function f = [&, lift = level, failed = failure](Point x) {
      if (x[0] + x[1] <= 2) return lift + square(x[0] - 2) + square(x[1] - 1);
      ++failures;
      return failed;
    };
    Solver solver({0.0, 0.0}, {.tolerance = level == 0 ? 1e-6 : 1e-12});
    drive(solver, f);
    const Result result = loaded(saved(solver)).result();
    BOOST_TEST(result.value - level < 0.5 + 1e-4, failure);
    BOOST_TEST(mentions(result.message, "evaluations fail"));
    BOOST_TEST(result.failed_evaluations == failures, failure);
  }
  require_converged({"from a sentinel value",
                     [](Point x) { return x[0] < 0.5 ? 1e20 : square(x[0] - 2) + square(x[1]); },
                     {0, 0}});
}

BOOST_AUTO_TEST_CASE(saddles_and_terraces) {
  require_converged({"product", [](Point x) { return square(x[0] * x[1] * x[2] - 1); }, {0, 0, 0}});
  const Function slanted = [](Point x) {  // falls only along the diagonal
    double sum = 0;
    for (const double entry : x) sum += entry;
    const double along = square(sum) / static_cast<double>(x.size());
    return linalg::dot(x, x) - along + square(along - 1);
  };
  require_converged({"slanted", slanted, Numbers(20)});
  require_converged({"terraces",
                     [](Point x) { return square(std::round(10 * x[0]) / 10 - 3) + square(x[1] - 4); },
                     {1, 1}});
}

BOOST_AUTO_TEST_CASE(few_digits_hidden_in_a_sum) {
  const Function f = [](Point x) {
    double sum = 0;
    for (std::size_t j = 0; j < x.size(); ++j) {
      const double unit = std::pow(10.0, static_cast<double>(j) - 2);
      sum += problems::printed(unit * (1 + square(x[j] - 2)), 6) / (3 * unit);
    }
    return sum;
  };
  for (std::uint64_t seed = 1; seed <= seeds; ++seed)
    BOOST_TEST(minimize(f, Numbers(5, 0.3), {.max_evaluations = 300, .seed = seed}).value - 5.0 / 3 < 1e-3);
}

BOOST_AUTO_TEST_CASE(heavy_noise) {
  const Function truth = [](Point x) { return 0.5 * std::cos(x[0]) + 0.7 * std::sin(x[0]) * std::cos(x[1]); };
  Random random(1);
  const Function noisy = [&](Point x) {
    double normal = -6;
    for (int k = 0; k < 12; ++k) normal += random.uniform();
    return truth(x) + 0.025 * normal;
  };
  for (std::uint64_t seed = 1; seed <= 20; ++seed) {
    const Result result = minimize(noisy, {1, 1}, {.seed = seed});
    BOOST_TEST(truth(result.x) < -0.76);
    BOOST_TEST(result.status == Status::stalled);
  }
}

BOOST_AUTO_TEST_CASE(exactly_0_is_converged) {
  const Function f = [](Point x) {
    return std::max(0.0, x[0] + x[1] - 1) + square(std::max(0.0, x[0] - x[1]));
  };
  require_converged({"feasibility", f, {3, 1}, 0, 0});
}

BOOST_AUTO_TEST_SUITE_END()
}  // namespace ldgbm::test

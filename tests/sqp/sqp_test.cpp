// The default method, told outputs, on problems whose answers are known.
#include <ldgbm/problems/models.hpp>
#include <numeric>

#include "support/told_outputs.hpp"

namespace ldgbm::test {
BOOST_AUTO_TEST_SUITE(sqp_suite)

BOOST_AUTO_TEST_CASE(a_linear_fit_stops_within_six_jacobians) {
  for (const std::size_t n : {2U, 5U, 30U}) {
    for (const Loss loss : {Loss::sum_of_squares, Loss::sum_of_abs, Loss::max_abs}) {
      // Each row comes twice, with errors of 1 and -1, so every loss is least at the truth.
      const auto f = [n](Point x) {
        Random random(n);
        Numbers y;
        while (y.size() < 4 * n) {
          double sum = 0;
          for (std::size_t j = 0; j < n; ++j)
            sum += random.uniform(-1, 1) * (x[j] - 3 + static_cast<double>(j));
          y.insert(y.end(), {sum + 1, sum - 1});
        }
        return y;
      };
      const Result result = solve(f, Numbers(n), {loss, 4 * n});
      BOOST_TEST(converged_to(result, loss == Loss::max_abs ? 1 : 4 * static_cast<double>(n)));
      if (loss != Loss::sum_of_abs || n == 30)
        BOOST_TEST(result.evaluations <= 6 * (n + 1), n << " " << to_string(loss));
    }
  }
}

BOOST_AUTO_TEST_CASE(members_are_sized_beside_their_poles_and_one_without_a_pole_reaches_its_bound) {
  // The least sum of x_j with sum of a_j^2 / x_j <= 1 is (sum of a_j)^2, by Cauchy and Schwarz.
  const Numbers a{0.003, 0.01, 0.04, 0.1, 0.3};
  const auto f = [&a](Point x) {
    Numbers y{x[5], -1};
    for (std::size_t j = 0; j < a.size(); ++j) {
      y[0] += x[j];
      y[1] += a[j] * a[j] / x[j];
    }
    return y;
  };
  for (const double thinnest : {0.0, 1e-7}) {
    for (const double start : {0.5, 3.0, 20.0}) {
      const Result result = solve(f, Numbers(6, start), one_limit, {.lower = linalg::filled(6, thinnest)});
      BOOST_TEST(converged_to(result, 0.453 * 0.453 + thinnest));
      BOOST_TEST(result.x(5) == thinnest);
      BOOST_TEST(result.evaluations <= 40 * 7U, thinnest << " " << start << ": " << result.evaluations);
    }
  }
}

BOOST_AUTO_TEST_CASE(a_start_that_is_small_by_chance_does_not_hide_a_variable_in_the_rounding) {
  const auto f = [](Point x) {
    Numbers y{1, x[0] + x[1] + x[2] + x[3] - 400};
    for (std::size_t j = 0; j < 4; ++j) y[0] += std::pow((x[j] + 0.5 * x[(j + 1) % 4]) / 100 - 2, 2);
    for (double& output : y) output = problems::printed(output, 6);
    return y;
  };
  for (const double small : {0.05, 0.13, 0.4}) {
    const Result result = solve(f, {885, small, 2, 1}, one_limit);
    BOOST_TEST(result.value <= 2 + 1e-4, small << ": " << result.value << " " << result.evaluations);
    BOOST_TEST(result.evaluations <= 40 * 5U);
  }
}

BOOST_AUTO_TEST_CASE(the_unit_of_a_constraint_changes_only_its_multiplier) {
  for (const Outputs& shape : {one_limit, one_equality}) {
    for (const double unit : {1.0, 1e3, 1e6}) {
      const Result result = solve(
          [=](Point x) {
            return Numbers{x[0] + x[1], unit * disc(x)};
          },
          {5, 3}, shape);
      BOOST_TEST(converged_to(result, -2));
      BOOST_TEST(result.evaluations < 70U);
      BOOST_REQUIRE(result.multipliers.size() == 1U);
      BOOST_TEST(std::abs(unit * result.multipliers(0) - 0.5) < 1e-3);
    }
  }
}

BOOST_AUTO_TEST_CASE(a_multiplier_is_what_relaxing_its_limit_would_gain) {
  const auto relaxed = [](std::size_t k, double by) {
    const auto f = [=](Point x) {
      Numbers y{std::exp(x[0]) + x[1] * x[1] + 2 * x[2], 1 - x[0] - x[1], x[0] - 50, x[1] * x[1] - x[2] + 1};
      y[1 + k] -= by;
      return y;
    };
    return solve(f, {1, 1, 1}, {Loss::sum, 1, 2, 1}, {.tolerance = 1e-9, .feasibility = 1e-9});
  };
  const Vector multipliers = relaxed(0, 0).multipliers;
  BOOST_REQUIRE(multipliers.size() == 3U);
  BOOST_TEST(multipliers(1) == 0);
  for (const std::size_t k : {0U, 2U})
    BOOST_TEST(std::abs((relaxed(k, -0.01).value - relaxed(k, 0.01).value) / 0.02 - multipliers(k)) < 2e-3);
}

BOOST_AUTO_TEST_CASE(constraints_that_cannot_be_met_end_infeasible_at_the_least_violation) {
  const std::vector<std::tuple<Simulator, Outputs, double>> cases{
      {[](Point x) {
         return Numbers{disc(x), 2 - x[0], x[0] - 1};
       },
       two_limits, 0.5},
      {[](Point x) {
         return Numbers{disc(x), 1e6 * (2 - x[0]), x[0] - 1};
       },
       two_limits, 1 / (1 + 1e-6)},
      {[](Point x) {
         return Numbers{x[1], disc(x), disc(x) - 8 * x[0] + 16};
       },
       two_limits, 2},
      {[](Point x) {
         return Numbers{x[1], 2 - x[0], x[0] - 1};
       },
       two_limits, 0.5},  // with no least loss
      {[](Point x) {
         return Numbers{x[0], disc(x) + 3};
       },
       one_equality, 1},
      {[](Point x) {
         return Numbers{disc(x), 2};
       },
       one_limit, 2},
      {[](Point x) {
         return Numbers{x[1], std::abs(x[0] - x[1]) + std::abs(x[0] + x[1] - 2) + 0.25};
       },
       one_limit, 0.25}};
  for (const auto& [f, shape, least] : cases) {
    const Result result = solve(f, {5, 3}, shape);
    BOOST_TEST(result.status == Status::infeasible);
    BOOST_TEST(std::abs(result.violation - least) < 1e-4, result.message);
    BOOST_TEST(mentions(result.message, "equality "));
    BOOST_TEST(result.multipliers.size() == 0U);
  }
  const Result boxed = solve(
      [](Point x) {
        return Numbers{x[0], -x[0], 3 - x[0] - x[1]};
      },
      {0.5, 0.5}, two_limits, {.lower = {0, 0}, .upper = {1, 1}});
  BOOST_TEST(mentions(boxed.message, "inequality 1 (outputs[2]) is missed by 1,"));
}

BOOST_AUTO_TEST_CASE(degenerate_constraints_and_starts_are_solved) {
  const auto on_the_circle = [](Point x) { return Numbers{x[0] + x[1], disc(x)}; };
  BOOST_TEST(converged_to(solve(on_the_circle, {0, 0}, one_equality), -2));  // where it has no slope
  BOOST_TEST(converged_to(solve(on_the_circle, {1, 1}, one_equality), -2));  // at the maximum
  BOOST_TEST(converged_to(solve(
                              [](Point x) {
                                return Numbers{x[0] + x[1], disc(x), -disc(x)};
                              },
                              {5, 3}, two_limits),
                          -2));
  BOOST_TEST(converged_to(solve(
                              [](Point x) {
                                return Numbers{disc(x) + x[2] * x[2], 1 - x[0] * x[1] * x[2]};
                              },
                              {0, 0, 0}, one_limit),
                          1));
  BOOST_TEST(converged_to(solve(
                              [](Point x) {
                                return Numbers{0, disc(x), x[0] - x[1] - 1};
                              },
                              {5, 3}, {Loss::sum, 1, 1, 1}),
                          0));
  const Result strict = solve(on_the_circle, {5, 3}, one_limit, {.feasibility = 0});
  BOOST_TEST(converged_to(strict, -2));
  BOOST_TEST(strict.violation == 0);
  // An equality that holds at the start, but for rounding, is no sign that a large variable is an offset.
  BOOST_TEST(converged_to(solve(
                              [](Point x) {
                                return Numbers{x[1] * x[1], x[0] / 3e5 - x[1] + 1e-15};
                              },
                              {3e5, 1}, one_equality),
                          0));
}

BOOST_AUTO_TEST_CASE(constraints_alone_are_met_quickly_whatever_the_dummy_objective) {
  constexpr std::size_t n = 10;
  for (const double dummy : {0.0, 1.0}) {
    const auto f = [=](Point x) {
      Numbers y{dummy};
      for (std::size_t j = 0; j < n; ++j) y.push_back(x[j] + 0.1 * x[j] * x[j] - 0.3 * x[(j + 3) % n] - 1);
      return y;
    };
    for (const Outputs& shape : {Outputs{.inequalities = n}, Outputs{.equalities = n}}) {
      Numbers start(n);
      std::iota(start.begin(), start.end(), 2.0);
      const Result result = solve(f, start, shape);
      BOOST_TEST(converged_to(result, dummy));
      BOOST_TEST(result.evaluations <= 15 * (n + 1));
    }
  }
}

BOOST_AUTO_TEST_CASE(kinks_inside_an_output_are_not_taken_for_a_minimum) {
  const auto tie = [](Point x) {
    return std::ranges::max({std::abs(x[0] - 1), std::abs(x[1] - 1), std::abs(x[2] - 1)});
  };
  BOOST_TEST(converged_to(solve(
                              [=](Point x) {
                                return Numbers{tie(x), x[0] - 5};
                              },
                              {0, 0, 0}, one_limit),
                          0));
  const Result inside = solve(
      [=](Point x) {
        return Numbers{x[0] + x[1] + x[2], tie(x) - 0.5};
      },
      {0, 0, 0}, one_limit);
  BOOST_TEST(std::abs(inside.value - 1.5) < 1e-4);
  for (const problems::Model& model : problems::kinked_designs(6, 7)) {
    const Result result = solve(model.outputs, model.start, model.shape);
    BOOST_TEST(std::abs(result.value - model.optimum) < 1e-4, model.name);
    BOOST_TEST(result.violation <= 1e-6, model.name);
  }
  for (const Loss loss : {Loss::sum_of_squares, Loss::sum_of_abs, Loss::max_abs, Loss::max}) {
    const auto f = [](Point x) {
      return Numbers{1 + std::abs(x[0] - 2 * x[1]) + std::abs(x[0] + x[1] - 3), 0.0};
    };
    BOOST_TEST(std::abs(solve(f, {-3, 4}, {loss, 2}).value - 1) < 1e-4, to_string(loss));
  }
}

BOOST_AUTO_TEST_CASE(saddles_are_left) {
  const auto product = [](Point x) { return Numbers{std::pow(x[0] * x[1] * x[2] - 1, 2) + x[3] * x[3], 1}; };
  BOOST_TEST(converged_to(solve(product, {0, 0, 0, 1}, {.terms = 2}), 1));
  const auto ridge = [](Point x) {
    return Numbers{std::pow(x[0] * x[1] - 1, 2) + x[2] * x[2] + x[3] * x[3], 1};
  };
  BOOST_TEST(converged_to(solve(ridge, {0, 0, 1, 2}, {.terms = 2}), 1));
}

BOOST_AUTO_TEST_CASE(failures_and_their_stand_ins_cost_little) {
  for (const double failure : {not_a_number, 1e3, 999999.0, 1e10, 1e300}) {
    // The start is in a corner of the points that have a value.
    const auto cornered = [=](Point x) {
      return x[0] < 0 || x[1] + 0.3 * x[0] < 0 ? Numbers(3, failure) : Numbers{x[0] - 2, x[0] * x[1] - 2, 1};
    };
    const Result result = solve(cornered, {0, 0}, {Loss::sum_of_abs, 3});
    BOOST_TEST(converged_to(result, 1));
    BOOST_TEST(result.evaluations < 60U);

    Random random(3);
    std::uint64_t failures = 0;
    const auto flaky = [&](Point x) {
      const bool fails = x[0] != 5 && random.below(5) == 0;
      failures += fails ? 1 : 0;
      return fails ? Numbers(2, failure) : Numbers{x[0] + x[1], disc(x)};
    };
    const Result despite = solve(flaky, {5, 3}, one_limit);
    BOOST_TEST(std::abs(despite.value + 2) < 1e-4);
    BOOST_TEST(despite.failed_evaluations == failures);
  }
}

BOOST_AUTO_TEST_CASE(each_output_has_its_own_noise_and_the_run_stops_by_itself) {
  Random random(4);
  const auto f = [&](Point x) {
    return Numbers{x[0] + x[1] + random.uniform(-1e-3, 1e-3), problems::printed(1e4 * disc(x), 6)};
  };
  const Result result = solve(f, {5, 3}, one_limit);
  BOOST_TEST(result.status == Status::stalled);
  BOOST_TEST(mentions(result.message, "noise"));
  BOOST_TEST(result.x(0) + result.x(1) < -2 + 3e-3);
  BOOST_TEST(result.evaluations < 300U);

  // Noise on a large variable is not the bend that shows an offset.
  const auto far = [&](Point x) {
    const double factor = 1 + random.uniform(-1e-3, 1e-3);
    return Numbers{factor * x[0], factor * (x[1] - 300)};
  };
  BOOST_TEST(solve(far, {3000, 900}, {Loss::sum_of_squares, 2}).value < 1e-6);
}

// Each is told as two terms, or with a constraint that never binds, so its kinks and failures are inside an
// output.
BOOST_AUTO_TEST_CASE(no_generated_problem_is_claimed_falsely) {
  std::size_t runs = 0;
  std::size_t solved = 0;
  for (std::uint64_t seed = 1; runs < 40; ++seed) {
    const problems::Problem problem = problems::generated(seed);
    if (problem.n() > 6 || !problem.within_reach) continue;
    const bool halves = ++runs % 2 == 0;
    const auto f = [&](Point x) { return halves ? Numbers(2, problem.f(x) / 2) : Numbers{problem.f(x), -1}; };
    const Result result = solve(f, problem.start, halves ? Outputs{.terms = 2} : one_limit);
    solved += result.value <= problem.solved_below() ? 1 : 0;
    BOOST_TEST((result.status != Status::converged || result.value <= problem.solved_below()), problem.id);
  }
  BOOST_TEST(solved >= 39U);
}

BOOST_AUTO_TEST_SUITE_END()
}  // namespace ldgbm::test

// Problems on which a penalty does not hold the loss back: the constraints level off, jump or are outrun.
#include <ldgbm/linalg/dense.hpp>
#include <numeric>

#include "support/told_outputs.hpp"

namespace ldgbm::test {
BOOST_AUTO_TEST_SUITE(escapes_suite)

double squared_norm(Point x) { return std::inner_product(x.begin(), x.end(), x.begin(), 0.0); }

BOOST_AUTO_TEST_CASE(outputs_that_level_off_do_not_strand_the_run) {
  for (const std::size_t n : {5U, 12U, 20U}) {
    const auto count = static_cast<double>(n);
    Random random(n);
    Numbers prices(n);
    for (double& price : prices) price = std::pow(10, random.uniform(-1, 1));
    const auto cost = [&](Point x) { return std::inner_product(x.begin(), x.end(), prices.begin(), 0.0); };
    const auto product = [](Point x, const std::function<double(double)>& factor = std::identity()) {
      return std::transform_reduce(x.begin(), x.end(), 1.0, std::multiplies(), factor);
    };
    const auto check = [&](const Simulator& f, double start, double least, const Options& options) {
      const Result result = solve(f, Numbers(n, start), one_limit, options);
      BOOST_TEST(converged_to(result, least, 1e-4), n << " variables from " << start << ": " << result.value);
      BOOST_TEST(result.evaluations <= 80 * (n + 1), n << " variables from " << start);
    };
    const Options positive{.lower = linalg::zeros(n)};

    // The cheapest box of volume 1 and the largest for that price, by the inequality of the means.
    const double cheapest = count * std::pow(product(prices), 1 / count);
    for (const double start : {0.9, 2.0}) {
      check([&](Point x) { return Numbers{cost(x), 1 - product(x)}; }, start, cheapest, positive);
      check([&](Point x) { return Numbers{-product(x), cost(x) - cheapest}; }, start, -1, positive);
    }
    const auto exactly = [&](Point x) { return Numbers{cost(x), product(x) - 1}; };
    BOOST_TEST(converged_to(solve(exactly, Numbers(n, 1.4), one_equality, positive), cheapest, 1e-4), n);
    // Parts in series, which must all work with a probability of 0.9.
    const auto series = [&](Point x) {
      return Numbers{std::reduce(x.begin(), x.end()),
                     0.9 - product(x, [](double t) { return -std::expm1(-t); })};
    };
    check(series, 2.5, -count * std::log(1 - std::pow(0.9, 1 / count)), positive);
    // A ball, beyond which the cost falls without end.
    const auto bell = [&](Point x) {
      return Numbers{cost(x), std::exp(-1) - product(x, [](double t) { return std::exp(-t * t); })};
    };
    check(bell, 0.1, -std::sqrt(cost(prices)), {});
  }
}

BOOST_AUTO_TEST_CASE(only_a_loss_that_falls_on_feasible_points_is_unbounded) {
  BOOST_TEST(solve(
                 [](Point x) {
                   return Numbers{x[1], x[0] * x[0] - 1};
                 },
                 {5, 3}, one_limit)
                 .status == Status::unbounded);
  const Result yes_or_no = solve(
      [](Point x) {
        return Numbers{x[0] + x[1], disc(x) > 0 ? 1.0 : 0.0};
      },
      {0.1, 0.2}, one_limit);
  BOOST_TEST((yes_or_no.status == Status::stalled || yes_or_no.status == Status::converged));
  BOOST_TEST(std::abs(yes_or_no.value + 2) < 1e-3);
}

BOOST_AUTO_TEST_CASE(a_loss_that_falls_along_a_curved_constraint_is_never_converged) {
  const auto cylinder = [](Point x) { return Numbers{x[0] + 0.3 * x[1], squared_norm(x.subspan(1)) - 1}; };
  const auto bowl = [](Point x) { return Numbers{x[0] + 0.3 * x[1], squared_norm(x.subspan(1)) + x[0]}; };
  const auto penalised = [&](Point x) { return cylinder(x)[0] + 1e4 * std::max(0.0, cylinder(x)[1]); };
  Random random(1);
  for (std::size_t n = 2; n <= 7; ++n) {
    const Numbers start = random_numbers(n, random);
    for (const Outputs& shape : {one_limit, one_equality}) {
      BOOST_TEST(solve(cylinder, start, shape).status == Status::unbounded, n);
      BOOST_TEST(solve(bowl, start, shape).status != Status::converged, n);
    }
    BOOST_TEST(minimize(penalised, start, {.max_evaluations = 10'000}).status == Status::unbounded, n);
  }
}

BOOST_AUTO_TEST_CASE(nor_is_it_by_a_later_search_that_starts_far_out) {
  const auto bowl = [](Point x) { return Numbers{x[0] + 0.3 * x[1], squared_norm(x.subspan(1)) + x[0]}; };
  Random random(2);
  for (std::size_t k = 0; k < 30; ++k)
    BOOST_TEST(solve(bowl, random_numbers(3 + k % 4, random), one_equality).status != Status::converged, k);
}

BOOST_AUTO_TEST_CASE(a_loss_that_falls_between_conflicting_constraints_is_infeasible) {
  Random random(1);
  for (std::size_t n = 2; n <= 9; ++n) {
    const Numbers slopes = random_numbers(n, random);
    const Numbers normal = random_numbers(n, random);
    const auto f = [&](Point x) {
      const double across = linalg::dot(normal, x);
      return Numbers{linalg::dot(slopes, x), across + 1, 2 - across};
    };
    const Result result = solve(f, random_numbers(n, random), two_limits);
    BOOST_TEST(result.status == Status::infeasible, n);
    BOOST_TEST(std::abs(result.violation - 1.5) < 1e-4, n);
    BOOST_TEST(result.evaluations <= 100 * (n + 1), n);
  }
}

BOOST_AUTO_TEST_CASE(a_minimum_far_from_the_start_is_still_converged) {
  const auto far = [](Point x) { return x[0] * (x[0] - 2e8) + x[1] * x[1]; };
  BOOST_TEST(converged_to(minimize(far, {1, 1}), -1e16));
  const auto limited = [](Point x) { return Numbers{x[1] * x[1] - x[0], x[0] - 1e8}; };
  BOOST_TEST(converged_to(solve(limited, {1, 1}, one_limit), -1e8));
}

BOOST_AUTO_TEST_CASE(a_loss_that_outruns_every_penalty_is_held_back) {
  for (const std::size_t n : {2U, 5U, 12U}) {
    const auto count = static_cast<double>(n);
    const auto f = [=](Point x) {
      return Numbers{-std::exp(std::reduce(x.begin(), x.end())), squared_norm(x) - count};
    };
    Numbers start(n);
    for (Random random(n); double& entry : start) entry = random.uniform(-3, 5);
    const Result result = solve(f, start, one_limit);
    BOOST_TEST(converged_to(result, -std::exp(count)));
    BOOST_TEST(result.evaluations <= 80 * (n + 1), n);
  }
}

BOOST_AUTO_TEST_CASE(a_flag_is_followed_like_the_edge_of_a_failing_region) {
  for (const std::size_t n : {2U, 5U, 12U}) {
    const auto count = static_cast<double>(n);
    Random random(n);
    Numbers start = random_numbers(n, random);
    for (double& entry : start) entry *= 0.3;
    for (const auto& [down, up] : {std::pair(0.0, 1.0), {-0.5, 0.5}}) {
      const auto flag = [down = down, up = up](bool raised) { return raised ? up : down; };
      // The point nearest to (2, ..., 2) in a half space and in a ball is (1, ..., 1).
      const auto distance = [=](Point x) {
        return squared_norm(x) - 4 * std::reduce(x.begin(), x.end()) + 4 * count;
      };
      const auto flat = [&](Point x) {
        return Numbers{distance(x), flag(std::reduce(x.begin(), x.end()) > count)};
      };
      const auto round = [&](Point x) { return Numbers{distance(x), flag(squared_norm(x) > count)}; };
      for (const Result& result : {solve(flat, start, one_limit), solve(round, start, one_limit)}) {
        BOOST_TEST(result.value <= count * (1 + 1e-4),
                   n << " variables, up at " << up << ": " << result.value);
        BOOST_TEST(result.violation == 0);
        BOOST_TEST(result.failed_evaluations == 0U);
      }
    }
  }
}

BOOST_AUTO_TEST_CASE(a_minimum_on_a_curved_edge_of_failures_is_found) {
  for (const std::size_t n : {2U, 5U, 12U}) {
    Random random(n);
    const Numbers slopes = random_numbers(n, random);
    Numbers start = random_numbers(n, random);
    for (double& entry : start) entry *= 0.2;
    const auto f = [&](Point x) {
      return squared_norm(x) > 1 ? not_a_number : std::inner_product(x.begin(), x.end(), slopes.begin(), 0.0);
    };
    const Result result = minimize(f, start, {.max_evaluations = 1000 * (n + 1)});
    BOOST_TEST(result.value + std::sqrt(squared_norm(slopes)) <= 1e-4, n << ": " << result.value);
  }
}

BOOST_AUTO_TEST_SUITE_END()
}  // namespace ldgbm::test

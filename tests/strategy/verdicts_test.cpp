// A verdict is that of the point reported, and true values are never counted as failures.
#include <ldgbm/problems/models.hpp>

#include <ldgbm/bench/model_trial.hpp>
#include <numeric>

#include "support/told_outputs.hpp"

namespace ldgbm::test {
BOOST_AUTO_TEST_SUITE(verdicts_suite)

Options within(std::size_t n, double lower, double upper) {
  return {.lower = linalg::filled(n, lower), .upper = linalg::filled(n, upper)};
}

BOOST_AUTO_TEST_CASE(a_point_that_a_wide_search_finds_does_not_inherit_the_verdict_on_another) {
  // It has a local minimum wherever each x - 0.3 is a whole number.
  const auto teeth = [](Point x, bool at_the_minimum_nearby) {
    double sum = 1;
    for (const double entry : x) {
      const double d = at_the_minimum_nearby ? std::round(entry - 0.3) : entry - 0.3;
      sum += 0.3 * std::abs(d) + 2 * std::abs(d - std::round(d));
    }
    return sum;
  };
  Random random(1);
  std::size_t converged = 0;
  for (int k = 0; k < 60; ++k) {
    Numbers start(4);
    for (double& entry : start) entry = random.uniform(-5.12, 7);
    const double unit = k % 2 == 0 ? 0x1p-24 : 0x1p-60;
    const Result result =
        minimize([&](Point x) { return unit * teeth(x, false); }, start, within(4, -5.12, 7));
    if (result.status != Status::converged) continue;
    ++converged;
    BOOST_TEST(teeth(result.x, false) < (1 + 1e-4) * teeth(result.x, true), k);
  }
  BOOST_TEST(converged >= 57U);
}

BOOST_AUTO_TEST_CASE(a_terrace_is_not_taken_for_a_minimum) {
  std::size_t on_a_terrace = 0;
  for (const auto limit : {problems::RoughLimit::none, problems::RoughLimit::flag})
    for (std::uint64_t seed = 1; seed <= 150; ++seed) {
      const problems::Model model = problems::rough_simulator(seed, limit);
      if (!mentions(model.name, "terraces") && !mentions(model.name, "digits")) continue;
      if (model.n() > 10) continue;
      Solver solver(model.start, {.max_evaluations = 150 * model.n(),
                                  .lower = linalg::copy_of(model.lower),
                                  .upper = linalg::copy_of(model.upper),
                                  .outputs = model.shape});
      drive_outputs(solver, model.outputs);
      BOOST_TEST(solver.status() != Status::converged, model.name);
      if (mentions(solver.result().message, "terraces")) ++on_a_terrace;
    }
  BOOST_TEST(on_a_terrace >= 10U);
}

BOOST_AUTO_TEST_CASE(a_flat_bottom_is_not_taken_for_a_terrace) {
  for (const double slope : {1e-2, 1.0, 1e2, 1e6})
    for (const double from : {0.2, 4.0}) {
      const auto dead_zone = [&](Point x) { return 1 + slope * std::max(0.0, linalg::max_abs(x) - 0.5); };
      const Result result = minimize(dead_zone, {from, -from, 0.1});
      BOOST_TEST(result.message.find("terraces") == std::string::npos, slope);
      // The errors of gradients on the steepest sides are too large for a certificate.
      BOOST_TEST((result.status == Status::converged || slope == 1e6), slope << ": " << result.message);
      BOOST_TEST(result.value < 1 + 1e-5);
    }
}

BOOST_AUTO_TEST_CASE(noise_leads_to_a_wide_search_whether_it_is_stated_or_measured) {
  for (const double stated : {0.0, 0.03}) {
    Random random(1);
    Solver solver({4.0, 3.0, -3.0}, {.noise = stated});
    drive(solver, [&](Point x) { return 1 + l1(x) + 0.1 * random.uniform(); });
    BOOST_TEST(mentions(solver.result().message, "wide searches"), stated);
    BOOST_TEST(l1(solver.result().x) < 0.1, stated);
  }
}

BOOST_AUTO_TEST_CASE(the_two_values_of_a_binary_constraint_hardly_matter) {
  const auto gap_with = [](double low, double high) {
    constexpr std::uint64_t simulators = 30;
    double sum = 0;
    for (std::uint64_t seed = 1; seed <= simulators; ++seed) {
      problems::Model model = problems::rough_simulator(seed, problems::RoughLimit::flag);
      model.outputs = [=, f = model.outputs](Point x) {
        Numbers y = f(x);
        if (std::isfinite(y.back())) y.back() = y.back() > 0 ? high : low;
        return y;
      };
      sum += std::log(std::max(bench::run_trial({model, model.optimum, 40}, {}, {}).error, 1e-6));
    }
    return std::exp(sum / simulators);
  };
  const double usual = gap_with(0, 1);
  for (const auto& [low, high] : {std::pair(-1.0, 1.0), {0, 0.01}, {-50, 1000}})
    BOOST_TEST(gap_with(low, high) < 1.5 * usual, low << " and " << high);
}

BOOST_AUTO_TEST_CASE(a_way_out_of_failures_is_sought_nearby_and_not_on_the_faces_of_the_box) {
  // Three digits make the differences wide, and f fails near every face.
  for (std::uint64_t seed = 1; seed <= 10; ++seed) {
    std::size_t in_a_row = 0;
    std::size_t most = 0;
    const auto f = [&](Point x) {
      const bool fails = linalg::max_abs(x) > 0.8 || x[0] + x[1] > 0.5;
      in_a_row = fails ? in_a_row + 1 : 0;
      most = std::max(most, in_a_row);
      return fails ? not_a_number : problems::printed(l1(x), 3);
    };
    Options options = within(5, -1, 1);
    options.seed = seed;
    options.max_evaluations = 3000;
    BOOST_TEST(minimize(f, Numbers(5), options).value < 2.3);
    BOOST_TEST(most < 100U, seed);
  }
}

BOOST_AUTO_TEST_CASE(the_last_printed_digit_is_no_failure) {
  const Function ripple = [](Point x) {
    const double value = linalg::dot(x, x) / 4000 - std::cos(x[0]) * std::cos(x[1] / std::sqrt(2.0)) + 1;
    return std::round(1e15 * value) / 1e15;
  };
  for (const Options& options : {within(2, -600, 600), Options()}) {
    const Result result = minimize(ripple, {0.0, 0.0}, options);
    BOOST_TEST(result.value == 0);
    BOOST_TEST(result.failed_evaluations == 0U);
  }
}

BOOST_AUTO_TEST_CASE(a_true_value_that_is_round_is_no_failure) {
  for (const double price : {1000.0, 5e6}) {
    for (const double needed : {1.0, 0.3}) {
      const auto f = [=](Point x) {
        return Numbers{price * std::ranges::max(x), needed - std::reduce(x.begin(), x.end()) / 4};
      };
      const Result result = solve(f, Numbers(4), one_limit, within(4, 0, 1));
      BOOST_TEST(std::abs(result.value / (price * needed) - 1) < 1e-4, price << ", " << needed);
      BOOST_TEST(result.failed_evaluations == 0U, price << ", " << needed);
    }
  }
}

BOOST_AUTO_TEST_SUITE_END()
}  // namespace ldgbm::test

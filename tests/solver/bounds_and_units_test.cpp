#include <ldgbm/linalg/dense.hpp>
#include <ldgbm/problems/problem.hpp>

#include "support/common.hpp"

namespace ldgbm::test {
BOOST_AUTO_TEST_SUITE(bounds_and_units_suite)

/// `minimize`, requiring that no point leaves the box.
Result within(const Function& f, const Numbers& start, const Options& options) {
  bool inside = true;
  const auto watched = [&](Point x) {
    for (std::size_t j = 0; j < x.size(); ++j)
      inside = inside && options.lower.data()[j] <= x[j] && x[j] <= options.upper.data()[j];
    return f(x);
  };
  Result result = minimize(watched, start, options);
  BOOST_TEST(inside);
  return result;
}

BOOST_AUTO_TEST_CASE(bounds_are_kept_reached_exactly_and_left) {
  const Result sphere = within([](Point x) { return x[0] * x[0] + x[1] * x[1]; }, {0.6, 20},
                               {.lower = {0, 0}, .upper = {0.6, 20}});
  BOOST_TEST(sphere.value < 1e-8);
  const Result line = within([](Point x) { return x[0]; }, {0.7}, {.lower = {1e-4}, .upper = {1.0}});
  BOOST_TEST(line.x(0) == 1e-4);
  const Result left = within([](Point x) { return x[0] * x[0] - 3; }, {4}, {.lower = {0.0}, .upper = {4.0}});
  BOOST_TEST(left.x(0) < 2e-3);
  const Result one_sided =
      within(l1, {5, -5, 0}, {.lower = {2, -infinity, -infinity}, .upper = {infinity, -1, infinity}});
  BOOST_TEST(one_sided.value < 3 + 1e-5);
  for (const Result& result : {sphere, line, left, one_sided})
    BOOST_TEST(result.status == Status::converged, result.message);
}

BOOST_AUTO_TEST_CASE(steps_that_a_bound_cuts_to_one_point_ask_it_once) {
  Solver solver({0.7, 0.2}, {.lower = {0, 0}, .upper = {1, 1}, .line_points = 16});
  const std::vector<Numbers> points = drive(solver, [](Point x) { return x[0] + x[1]; });
  BOOST_TEST(std::ranges::count(points, Numbers{0, 0}) == 1);
}

BOOST_AUTO_TEST_CASE(a_fixed_variable_never_moves_and_costs_nothing) {
  const Result fixed = within(rosenbrock, {-1.2, 1, 0.5},
                              {.lower = {-infinity, -infinity, 0.5}, .upper = {infinity, infinity, 0.5}});
  const Result without = minimize([](Point x) { return rosenbrock(Numbers{x[0], x[1], 0.5}); }, {-1.2, 1.0});
  BOOST_TEST(fixed.evaluations == without.evaluations);
  BOOST_TEST(fixed.value == without.value);
  const Result all = within(l1, {2, 3}, {.lower = {2, 3}, .upper = {2, 3}});
  BOOST_TEST((all.status == Status::converged && all.evaluations == 1));
}

BOOST_AUTO_TEST_CASE(bad_bounds_are_refused_by_variable) {
  BOOST_TEST(mentions(refusal([] {
                        Solver({0.0, 5.0}, {.upper = {1, 1}});
                      }),
                      "x0[1] is 5, but must be at most upper[1] = 1"));
  BOOST_TEST(mentions(refusal([] {
                        Solver({0.0, 0.0}, {.lower = {0, 2}, .upper = {1, 1}});
                      }),
                      "lower[1] is 2"));
  BOOST_TEST(mentions(refusal([] { Solver({0.0}, {.lower = {not_a_number}}); }), "lower[0] is nan"));
  for (const Method method : std::span(all_methods).subspan(1))
    BOOST_TEST(mentions(refusal([=] { Solver({0.0}, {.method = method, .lower = {0.0}}); }), "bounds"));
}

BOOST_AUTO_TEST_CASE(random_boxes_are_never_left) {
  for (std::uint64_t seed = 0; seed < 60; ++seed) {
    Random random(seed);
    const std::size_t n = 1 + random.below(6);
    const Numbers start = random_numbers(n, random);
    Options options{.lower = linalg::copy_of(start), .upper = linalg::copy_of(start)};
    Numbers nearest(n);
    for (std::size_t j = 0; j < n; ++j) {
      constexpr std::array widths{0.0, 1e-13, 1e-3, 0.5, 3.0, infinity};
      options.lower(j) -= widths[random.below(widths.size())];
      options.upper(j) += widths[random.below(widths.size())];
      nearest[j] = std::clamp(1.0, options.lower(j), options.upper(j));
    }
    const Result result = within(l1, start, options);
    BOOST_TEST(result.value - l1(nearest) < 1e-5 * (1 + l1(nearest)),
               "seed " << seed << ": " << result.message);
  }
}

// Each third variable gets a bound at its optimum, and a slope that presses it there.
BOOST_AUTO_TEST_CASE(a_third_of_150_bounds_active_cost_at_most_double) {
  for (const auto& [name, optimal] :
       {std::pair("chained-lq", std::sqrt(0.5)), {"chained-cb3-1", 1.0}, {"chained-cb3-2", 1.0}}) {
    const problems::Problem problem = problems::jittered(problems::find(name, 150), 1);
    const double side = problem.start[0] < optimal ? 1 : -1;
    Options options{.target_value = problem.solved_below(),
                    .lower = linalg::filled(150, -10),
                    .upper = linalg::filled(150, 10)};
    for (std::size_t j = 0; j < 150; j += 3) (side > 0 ? options.upper : options.lower)(j) = optimal;
    const auto pressed = [&, at = optimal](Point x) {
      double value = problem.f(x);
      for (std::size_t j = 0; j < 150; j += 3) value += side * (at - x[j]);
      return value;
    };
    const Result bounded = within(pressed, problem.start, options);
    BOOST_TEST(bounded.status == Status::target_reached);
    BOOST_TEST(bounded.evaluations <=
                   2 * minimize(problem.f, problem.start, {.target_value = options.target_value}).evaluations,
               name);
  }
}

BOOST_AUTO_TEST_CASE(a_thousand_active_bounds_are_no_trouble) {
  const auto f = [](Point x) {
    double sum = 0;
    for (std::size_t j = 0; j < x.size(); ++j) sum += std::abs(x[j] - (j % 3 == 0 ? 0.3 : 2));
    return sum;
  };
  const Result result = within(f, Numbers(1500, 0.0),
                               {.max_evaluations = 100'000,
                                .target_value = 1000.5,
                                .lower = linalg::filled(1500, -1),
                                .upper = linalg::filled(1500, 1)});
  BOOST_TEST(result.status == Status::target_reached);
}

BOOST_AUTO_TEST_CASE(mixed_units_need_no_scale) {
  for (const Numbers& units :
       {Numbers{1e6, 1e-6}, {1e-12, 1e-9, 4.7e-6, 1e-3, 1, 470, 1e6}, {1e-12, 1e-12}, {1e6, 1e6, 1}}) {
    for (const bool largest : {false, true}) {
      const auto f = [&](Point x) {
        double total = 0;
        for (std::size_t j = 0; j < x.size(); ++j) {
          const double miss = std::abs(x[j] / units[j] - static_cast<double>(2 + j % 2));
          total = largest ? std::max(total, miss) : total + miss;
        }
        return total;
      };
      const Result result = minimize(f, units);
      BOOST_TEST(result.value < 1e-5, units[0] << ": " << result.value);
      BOOST_TEST(result.evaluations < 100 * units.size());
    }
  }
}

BOOST_AUTO_TEST_CASE(from_a_start_of_0_the_bounds_or_the_scale_give_the_units) {
  const auto f = [](Point x) {
    return std::abs(x[0] / 1e6 - 2) + std::abs(x[1] / 1e-12 - 3) + std::abs(x[2] - 1);
  };
  BOOST_TEST(within(f, {0, 0, 0}, {.lower = {0, 0, -1e4}, .upper = {1e7, 1e-11, 1e4}}).value < 1e-5);
  BOOST_TEST(minimize(f, {0, 0, 0}, {.scale = {1e6, 1e-12, 1}}).value < 1e-5);
}

BOOST_AUTO_TEST_CASE(a_merely_tiny_start_does_no_harm) {
  for (const char* name : {"rosenbrock", "rosen-suzuki", "cb3", "chained-lq"}) {
    const problems::Problem problem = problems::find(name);
    for (const double tiny : {1e-12, 1e-6, 1e-3}) {
      const Options options{.target_value = problem.solved_below()};
      const Result result = minimize(problem.f, Numbers(problem.n(), tiny), options);
      BOOST_TEST(result.status == Status::target_reached, name << " from " << tiny);
      BOOST_TEST(
          result.evaluations <
              3 * minimize(problem.f, Numbers(problem.n(), 0.0), options).evaluations + 6 * problem.n(),
          name << " from " << tiny);
    }
  }
}

BOOST_AUTO_TEST_SUITE_END()
}  // namespace ldgbm::test

#include "support/common.hpp"

namespace ldgbm::test {
BOOST_AUTO_TEST_SUITE(contract_suite)

void for_every_method(const std::function<void(Options)>& check) {
  for (const Method method : all_methods) BOOST_TEST_CONTEXT(to_string(method)) {
      check({.method = method});
    }
}

BOOST_AUTO_TEST_CASE(the_budget_is_never_exceeded) {
  for_every_method([](Options options) {
    for (options.max_evaluations = 1; options.max_evaluations <= 120; ++options.max_evaluations) {
      Solver solver(Numbers(50, 0.0), options);
      BOOST_TEST(drive(solver, kinked).size() == options.max_evaluations);
      BOOST_TEST(solver.status() == Status::budget_exhausted);
    }
  });
}

BOOST_AUTO_TEST_CASE(the_result_is_the_lowest_value_told_with_its_exact_point) {
  for_every_method([](Options options) {
    for (options.max_evaluations = 1; options.max_evaluations <= 200; ++options.max_evaluations) {
      Solver solver({-1.2, 1.0}, options);
      const std::vector<Numbers> points = drive(solver, rosenbrock);
      const Numbers best = std::ranges::min(points, {}, rosenbrock);
      BOOST_TEST(numbers(solver.result().x) == best);
      BOOST_TEST(solver.result().value == rosenbrock(best));
      BOOST_TEST(solver.result().evaluations == points.size());
    }
  });
}

BOOST_AUTO_TEST_CASE(degenerate_problems_end_soon_with_a_true_status) {
  const Function bowl = [](Point x) { return x[0] * x[0] + x[1] * x[1]; };
  const std::vector<std::tuple<Function, Numbers, double>> cases{{l1, {5}, 0},

                                                                 {l1, {1, 1, 1}, 0},
                                                                 {bowl, {0, 0}, 0},
                                                                 {l1, {0, 0, 0}, 0},
                                                                 {l1, {1e-12, 1e-12, 1e-12}, 0}};
  for_every_method([&](const Options& options) {
    for (std::size_t k = 0; const auto& [f, start, least] : cases) {
      const Result result = minimize(f, start, options);
      BOOST_TEST_CONTEXT("case " << k++ << ": " << result.message) {
        // Forward differences at a kink cannot prove a minimum, so lmbm may only be able to say that it
        // stalled.
        BOOST_TEST((result.status == Status::converged ||
                    (options.method == Method::lmbm && result.status == Status::stalled)));
        BOOST_TEST(result.value - least < 1e-5);
        BOOST_TEST(result.evaluations < (options.method == Method::ldgbm_plus ? 200U : 1500U));
      }
    }
  });
}

BOOST_AUTO_TEST_CASE(a_constant_f_is_no_success) {
  for_every_method([](const Options& options) {
    for (const auto& [constant, start] : {std::pair(3.0, Numbers{1, 2, 3}), {0, {0}}, {1e20, {0, 0}}}) {
      const Result result = minimize([value = constant](Point) { return value; }, start, options);
      BOOST_TEST(result.status == Status::stalled);
      BOOST_TEST(mentions(result.message, "never changed"));
      BOOST_TEST(result.evaluations < (options.method == Method::ldgbm_plus ? 200U : 1500U));
    }
  });
}

BOOST_AUTO_TEST_CASE(a_running_solver_says_what_its_stop_is_waiting_for) {
  Solver solver({-0.5, 0.3, 2.0});
  std::string said;
  while (!drive(solver, kinked, 1).empty()) said += solver.result().message;
  for (const char* words : {"f is still improving", "iterations that a stop needs", "as a check"})
    BOOST_TEST(mentions(said, words));
}

BOOST_AUTO_TEST_CASE(an_unbounded_function_is_called_so_and_every_point_is_finite) {
  for_every_method([](const Options& options) {
    for (const Function& f :
         {Function([](Point x) { return -x[0]; }), Function([](Point x) { return -std::exp(x[0]); })}) {
      Solver solver({0.0, 1.0}, options);
      for (const Numbers& x : drive(solver, f, 20'000))
        BOOST_REQUIRE(std::isfinite(x[0]) && std::isfinite(x[1]));
      BOOST_TEST(solver.status() == Status::unbounded, solver.result().message);
    }
  });
  BOOST_TEST(minimize([](Point x) { return std::abs(x[1]) - x[0]; }, {0.0, 1.0}).status == Status::unbounded);
}

BOOST_AUTO_TEST_CASE(bad_starts_and_options_are_refused_by_name) {
  const auto refused = [](const Numbers& start, const Options& options) {
    return refusal([&] { const Solver solver(start, options); });
  };
  BOOST_TEST(mentions(refused({}, {}), "x0 is empty"));
  BOOST_TEST(mentions(refused({1, not_a_number}, {}), "x0[1] is nan"));
  BOOST_TEST(mentions(refused({1}, {.tolerance = -1}), "tolerance is -1"));
  BOOST_TEST(mentions(refused({1}, {.tolerance = not_a_number}), "tolerance is nan"));
  BOOST_TEST(mentions(refused({1}, {.max_evaluations = 0}), "max_evaluations is 0"));
  BOOST_TEST(mentions(refused({1}, {.target_value = not_a_number}), "target_value"));
  BOOST_TEST(mentions(refused({1}, {.scale = {0.0}}), "scale[0] is 0"));
  BOOST_TEST(mentions(refused({1}, {.scale = {1.0, 1.0}}), "length of scale is 2"));
  BOOST_TEST(mentions(refused({1}, {.noise = -1}), "noise is -1"));
  BOOST_TEST(mentions(refused({1}, {.line_points = 0}), "line_points is 0"));
  BOOST_TEST(mentions(refused({1}, {.method = static_cast<Method>(9)}), "method is 9"));
  BOOST_TEST(mentions(refused(Numbers(max_dimension + 1), {}), "at most 100000"));
  BOOST_TEST(mentions(refused(Numbers(5001), {.method = Method::r_algorithm}), "at most 5000"));
}

BOOST_AUTO_TEST_CASE(a_bad_tell_is_refused_and_harms_nothing) {
  Solver solver({-1.2, 1.0});
  while (const auto request = solver.ask()) {
    const double value = rosenbrock(request->x);
    BOOST_TEST(mentions(refusal([&] { solver.tell(request->id + 1, -5); }), "never asked"));
    BOOST_TEST(mentions(refusal([&] { solver.tell(0, -5); }), "never asked"));
    solver.tell(request->id, value);
    BOOST_TEST(mentions(refusal([&] { solver.tell(request->id, -5); }), "already told"));
  }
  BOOST_TEST(same(solver.result(), minimize(rosenbrock, {-1.2, 1.0})));
}

BOOST_AUTO_TEST_CASE(a_throw_or_a_move_leaves_the_run_intact) {
  const Function throwing = [](Point) -> double { throw std::domain_error("no"); };
  BOOST_CHECK_THROW((void)minimize(throwing, {1.0}), std::domain_error);
  Solver solver({-1.2, 1.0});
  drive(solver, rosenbrock, 20);
  BOOST_CHECK_THROW(drive(solver, throwing), std::domain_error);
  Solver moved = std::move(solver);
  BOOST_TEST(moved.outstanding() == std::vector<std::uint64_t>{21});
  moved.ask_again();
  drive(moved, rosenbrock);
  BOOST_TEST(same(moved.result(), minimize(rosenbrock, {-1.2, 1.0})));
}

BOOST_AUTO_TEST_CASE(failed_evaluations_get_an_honest_status) {
  for_every_method([](Options options) {
    const Result at_start = minimize([](Point) { return not_a_number; }, {1.0, 2.0}, options);
    BOOST_TEST(at_start.status == Status::failed);
    BOOST_TEST(at_start.evaluations == 1U);
    BOOST_TEST(mentions(at_start.message, "start"));

    const Result walled =
        minimize([](Point x) { return x[0] > 1.2 ? not_a_number : l1(x); }, {1.2, 3.0}, options);
    BOOST_TEST(walled.status == Status::converged, walled.message);
    BOOST_TEST(walled.value < 1e-5);
    const Result barrier = minimize([](Point x) { return x[0] - std::log(x[0]); }, {10.0}, options);
    BOOST_TEST(barrier.status == Status::converged, barrier.message);
    BOOST_TEST(barrier.value < 1 + 1e-5);

    for (const std::uint64_t budget : {50U, 100'000U}) {
      options.max_evaluations = budget;
      const Result alone =
          minimize([](Point x) { return x[0] == 1 && x[1] == 2 ? 7 : infinity; }, {1.0, 2.0}, options);
      BOOST_TEST(
          (alone.status == Status::stalled || (budget == 50 && alone.status == Status::budget_exhausted)),
          alone.message);
      BOOST_TEST(numbers(alone.x) == (Numbers{1, 2}));
    }
  });
}

BOOST_AUTO_TEST_CASE(a_target_stops_the_run_at_the_first_value_that_meets_it) {
  Solver solver({-1.2, 1.0}, {.target_value = 0.5});
  const std::vector<Numbers> points = drive(solver, rosenbrock);
  BOOST_TEST(solver.status() == Status::target_reached);
  BOOST_TEST(std::ranges::count_if(points, [](Point x) { return rosenbrock(x) <= 0.5; }) == 1);
  BOOST_TEST(rosenbrock(points.back()) <= 0.5);
}

BOOST_AUTO_TEST_CASE(progress_is_reported_and_can_cancel) {
  Numbers seen;
  const auto watch = [&](const Progress& progress) {
    seen.push_back(progress.value);
    return seen.size() < 8;
  };
  const Result result = minimize(rosenbrock, {-1.2, 1.0}, {.on_progress = watch});
  BOOST_TEST(result.status == Status::cancelled);
  BOOST_TEST(seen.size() == 8U);
  BOOST_TEST(seen.back() == result.value);
  BOOST_TEST(std::ranges::is_sorted(seen, std::greater()));
}

BOOST_AUTO_TEST_CASE(starts_and_objectives_come_in_every_usual_type) {
  const Numbers start{3, -2};
  const Result expected = minimize(l1, start);
  BOOST_TEST(same(minimize(l1, {3, -2}), expected));
  BOOST_TEST(same(minimize(l1, Point(start)), expected));
  BOOST_TEST(same(minimize(l1, Vector{3, -2}), expected));
  BOOST_TEST(same(minimize(l1, 0.5 * Vector{6, -4}), expected));
  BOOST_TEST(same(minimize([](const auto& x) { return xt::sum(xt::abs(x - 1.0))(); }, start), expected));
  BOOST_TEST(
      same(minimize([](const VectorView& x) { return std::abs(x(0) - 1) + std::abs(x(1) - 1); }, start),
           expected));
  BOOST_TEST(same(minimize([](const Vector& x) { return l1(x); }, start), expected));
}

BOOST_AUTO_TEST_SUITE_END()
}  // namespace ldgbm::test

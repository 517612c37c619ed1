#include <ldgbm/problems/problem.hpp>

#include "support/common.hpp"

namespace ldgbm::test {
BOOST_AUTO_TEST_SUITE(resume_suite)

const Numbers start{-0.5, 2, 1e-7, 0.3};

void require_same_when_saved_after_every_value(const Function& f, const Numbers& x0, const Options& options) {
  Solver whole(x0, options);
  Solver broken(x0, options);
  for (const Numbers& expected : drive(whole, f)) {
    broken = loaded(saved(broken));
    BOOST_REQUIRE(drive(broken, f, 1) == std::vector<Numbers>(1, expected));
  }
  const Result result = loaded(saved(broken)).result();
  BOOST_TEST(same(result, whole.result()));
  BOOST_TEST(result.message == whole.result().message);
  BOOST_TEST(result.stationarity == whole.result().stationarity);
}

BOOST_AUTO_TEST_CASE(saved_and_loaded_after_every_value_it_asks_the_same_points) {
  for (const Method method : all_methods) {
    BOOST_TEST_CONTEXT(to_string(method)) {
      const Options options{.method = method, .max_evaluations = 3000};
      require_same_when_saved_after_every_value(kinked, start, options);
      require_same_when_saved_after_every_value([](Point x) { return x[0] > 1.2 ? not_a_number : l1(x); },
                                                {1.2, 3}, options);
      require_same_when_saved_after_every_value([](Point x) { return -x[0]; }, {1}, options);
      require_same_when_saved_after_every_value([](Point) { return not_a_number; }, {1}, options);
    }
  }
}

BOOST_AUTO_TEST_CASE(so_it_does_with_bounds_noise_sparse_gradients_and_walls) {
  require_same_when_saved_after_every_value(
      kinked, start, {.lower = {-1, 0.9, 0, 0.3}, .upper = {0.2, 3, 1, 0.3}, .line_points = 3});
  require_same_when_saved_after_every_value([](Point x) { return problems::printed(kinked(x), 5); }, start,
                                            {});
  const problems::Problem sparse = problems::find("maxl");
  require_same_when_saved_after_every_value(sparse.f, sparse.start, {});
  require_same_when_saved_after_every_value(
      [](Point x) { return x[0] + x[1] > 1 ? infinity : rosenbrock(x); }, {-1.2, 1},
      {.max_evaluations = 1000});
}

BOOST_AUTO_TEST_CASE(outstanding_points_are_asked_again_or_told_unasked) {
  Solver whole(start, {.method = Method::ldgbm});
  drive(whole, kinked);
  Solver solver(start, {.method = Method::ldgbm});
  Batch batch;
  while ((batch = solver.ask_batch(10)).size() < 5)
    for (std::size_t i = 0; i < batch.size(); ++i) solver.tell(batch.ids[i], kinked(batch.point(i)));
  solver.tell(batch.ids[1], kinked(batch.point(1)));

  solver = loaded(saved(solver));
  solver.tell(batch.ids[3], kinked(batch.point(3)));
  const Batch again = solver.ask_batch(10);
  BOOST_TEST(again.ids == (std::vector{batch.ids[0], batch.ids[2], batch.ids[4]}));
  BOOST_TEST(numbers(again.point(1)) == numbers(batch.point(2)));
  solver.ask_again();
  drive(solver, kinked);
  BOOST_TEST(same(solver.result(), whole.result()));
}

BOOST_AUTO_TEST_CASE(a_raised_budget_or_a_lowered_target_is_the_same_as_having_it_at_once) {
  for (const Method method : all_methods) {
    const Result expected = minimize(rosenbrock, start, {.method = method, .max_evaluations = 200});
    for (const Options& first : {Options{.method = method, .max_evaluations = 100},
                                 {.method = method, .max_evaluations = 200, .target_value = 400}}) {
      Solver solver(start, first);
      drive(solver, rosenbrock);
      solver = loaded(saved(solver));
      BOOST_TEST(solver.done());
      BOOST_TEST(mentions(refusal([&] { solver.set_max_evaluations(2); }), "already asked"));
      solver.set_max_evaluations(200);
      solver.set_target_value(std::nullopt);
      drive(solver, rosenbrock);
      BOOST_TEST(same(solver.result(), expected), to_string(method));
    }
  }
}

BOOST_AUTO_TEST_CASE(a_tighter_tolerance_reopens_a_finished_run) {
  for (const Method method : all_methods) {
    Solver solver({-0.5, 2.0}, {.method = method, .tolerance = 1e-2});
    const std::size_t loose = drive(solver, kinked).size();
    solver = loaded(saved(solver));
    BOOST_TEST(solver.done());
    solver.set_tolerance(1e-8);
    while (!drive(solver, kinked, 1).empty()) solver = loaded(saved(solver));
    BOOST_TEST(solver.result().evaluations > loose, to_string(method));
    BOOST_TEST(solver.result().value + std::sqrt(2.0) < 1e-6, to_string(method));
  }
}

BOOST_AUTO_TEST_CASE(a_tolerance_changed_in_mid_iteration_still_replays) {
  for (std::size_t at = 1; at < 150; at += 7) {
    Solver solver(start, {.tolerance = 1e-2});
    drive(solver, kinked, at);
    solver.set_tolerance(at % 2 == 0 ? 1e-7 : 0.5);
    Solver copy = loaded(saved(solver));
    BOOST_TEST((drive(copy, kinked) == drive(solver, kinked)));
  }
}

BOOST_AUTO_TEST_SUITE_END()
}  // namespace ldgbm::test

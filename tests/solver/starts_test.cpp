#include <ldgbm/strategy/start_points.hpp>
#include <set>

#include "checkpoint/fixtures.hpp"
#include "support/output_runs.hpp"
#include "support/sandbox.hpp"

namespace ldgbm::test {
BOOST_FIXTURE_TEST_SUITE(starts_suite, Sandbox)

using methods::strategy::StartPoints;

/// Four minima, all 0.
double himmelblau(Point x) {
  return std::pow(x[0] * x[0] + x[1] - 11, 2) + std::pow(x[0] + x[1] * x[1] - 7, 2);
}

/// With starts in [-3, 3] for each of two variables.
Options in_a_box(std::uint64_t starts, Options options = {}) {
  options.lower = {-3, -3};
  options.upper = {3, 3};
  options.starts = starts;
  return options;
}

std::uint64_t times_found(const Result& result) {
  std::uint64_t sum = 0;
  for (const Minimum& minimum : result.minima) sum += minimum.count;
  return sum;
}

BOOST_AUTO_TEST_CASE(the_distinct_minima_are_listed_with_and_without_bounds) {
  const std::vector<Numbers> known{
      {3, 2}, {-2.805118, 3.131312}, {-3.779310, -3.283186}, {3.584428, -1.848126}};
  for (const Options& options :
       {Options{.lower = {-5, -5}, .upper = {5, 5}, .starts = 40}, Options{.starts = 40}}) {
    const Result result = minimize(himmelblau, {0, 0}, options);
    BOOST_TEST(result.status == Status::converged);
    BOOST_TEST(mentions(result.message, "40 starts found 4 minima"));
    BOOST_TEST(mentions(result.message, "a lower one may exist"));
    BOOST_TEST(times_found(result) == 40U);
    BOOST_TEST(std::ranges::is_sorted(result.minima, {}, &Minimum::value));
    BOOST_TEST((result.minima.at(0).value == result.value && result.minima.at(0).x == result.x));
    for (const Numbers& x : known)
      BOOST_TEST(std::ranges::count_if(result.minima, [&](const Minimum& minimum) {
                   return std::hypot(minimum.x(0) - x[0], minimum.x(1) - x[1]) < 0.01;
                 }) == 1);
  }
}

BOOST_AUTO_TEST_CASE(a_convex_function_has_one_minimum_even_where_that_is_a_line) {
  for (const Function& f :
       {Function(l1), Function(kinked), Function([](Point x) { return std::abs(x[0] - x[1]); })}) {
    const Result result = minimize(f, {2, -1}, in_a_box(12));
    BOOST_TEST(result.status == Status::converged);
    BOOST_TEST((result.minima.size() == 1 && result.minima[0].count == 12), result.message);
  }
}

BOOST_AUTO_TEST_CASE(a_search_that_is_slow_in_a_curved_valley_lists_no_minimum_there) {
  const auto sharp = [](Point x) { return 10 * std::abs(x[1] - x[0] * x[0]) + std::abs(1 - x[0]); };
  std::size_t false_minima = 0;
  for (const Function& f : {Function(rosenbrock), Function(sharp)})
    for (std::uint64_t seed = 1; seed <= 5; ++seed)
      false_minima += minimize(f, {0.3, 0.3}, in_a_box(20, {.seed = seed})).minima.size() - 1;
  BOOST_TEST(false_minima <= 2U);  // of 200 searches
}

BOOST_AUTO_TEST_CASE(one_start_lists_its_minimum_and_more_may_be_added_to_the_finished_run) {
  Solver alone({1, 1}, in_a_box(1, {.checkpoint = path("run")}));
  drive(alone, wells);
  BOOST_TEST((alone.result().minima.size() == 1 && alone.result().value > 0.5));

  alone.set_starts(15);
  drive(alone, wells);
  BOOST_TEST((alone.status() == Status::converged && alone.result().value < 1e-5));

  Solver later = Solver::load(path("run"));
  BOOST_TEST(same(later.result(), alone.result()));
  later.set_starts(3);
  BOOST_TEST(same(later.result(), alone.result()));
  later.set_starts(20);
  BOOST_TEST(!drive(later, wells).empty());
  BOOST_TEST(times_found(later.result()) == 20U);
}

BOOST_AUTO_TEST_CASE(a_run_resumes_exactly_after_any_evaluation) {
  for (OutputRun run : runs_with_starts()) {
    Solver unbroken(run.start, run.options);
    const std::vector<Numbers> points = drive_outputs(unbroken, run.f);
    run.options.checkpoint = path(run.name);
    Solver writer(run.start, run.options);
    for (std::size_t done = 0; done < points.size(); done += 7) {
      Solver copy = done % 2 == 0 ? Solver::load(path(run.name)) : loaded(saved(writer));
      BOOST_REQUIRE(copy.result().message == writer.result().message);
      const std::vector<Numbers> next = drive_outputs(copy, run.f, 10);
      BOOST_REQUIRE_MESSAGE(std::equal(next.begin(), next.end(), &points[done]), run.name << " at " << done);
      drive_outputs(writer, run.f, 7);
    }
    BOOST_TEST(same(Solver::load(path(run.name)).result(), unbroken.result()));
  }
}

BOOST_AUTO_TEST_CASE(the_starts_share_one_budget_and_batches_change_nothing) {
  const Result whole = minimize(wells, {1, 1}, in_a_box(15));
  Solver solver({1, 1}, in_a_box(15, {.max_evaluations = whole.evaluations / 2}));
  BOOST_TEST(drive(solver, wells).size() == whole.evaluations / 2);
  BOOST_TEST(solver.status() == Status::budget_exhausted);
  BOOST_TEST(mentions(solver.result().message, "starts of 15 found"));
  solver.set_max_evaluations(100'000);
  run_parallel(solver, wells, 3);
  BOOST_TEST(same(solver.result(), whole));
}

BOOST_AUTO_TEST_CASE(a_start_that_fails_is_skipped) {
  for (const double failure : {not_a_number, infinity, 1e20}) {
    const auto holed = [=](Point x) { return x[0] > 0 ? failure : wells(x); };
    const Result result = minimize(holed, {1, 1}, in_a_box(20));
    BOOST_TEST((result.status == Status::converged && result.value < 1e-5), result.message);
    BOOST_TEST(mentions(result.message, "failed"));
    BOOST_TEST(result.minima.size() == 2U);
  }
  const Result none = minimize([](Point) { return not_a_number; }, {1, 1}, in_a_box(5));
  BOOST_TEST((none.status == Status::failed && none.evaluations == 5 && none.minima.empty()));
}

BOOST_AUTO_TEST_CASE(only_feasible_points_on_the_grid_are_minima) {
  const auto outside_a_disc = [](Point x) { return Numbers{wells(x), 1 - std::hypot(x[0] + 1, x[1] + 1)}; };
  for (const Domain& first : {Domain::real(), Domain::multiples_of(0.25)}) {
    const Result result =
        minimize(outside_a_disc, {1, 1},
                 in_a_box(20, {.outputs = {.inequalities = 1}, .domains = {first, Domain::real()}}));
    BOOST_TEST((result.status == Status::converged && result.minima.size() > 1), result.message);
    BOOST_TEST(result.value < 0.4);
    for (const Minimum& minimum : result.minima) {
      const Numbers outputs = outside_a_disc(minimum.x);
      BOOST_TEST((outputs[0] == minimum.value && outputs[1] <= 1e-6));
      BOOST_TEST((first == Domain::real() || std::fmod(minimum.x(0), 0.25) == 0));
    }
  }
  const Result none = minimize(
      [](Point x) {
        return Numbers{x[0], 1 + wells(x)};
      },
      {1, 1}, in_a_box(20, {.outputs = {.inequalities = 1}}));
  BOOST_TEST((none.status == Status::infeasible && none.minima.empty() && none.violation < 1.001),
             none.message);
}

BOOST_AUTO_TEST_CASE(endless_starts_end_on_a_small_grid_or_an_unbounded_function) {
  const std::uint64_t endless = 1'000'000'000;
  const Result small =
      minimize(wells, {1, 1}, in_a_box(endless, {.domains = {Domain::integer(), Domain::integer()}}));
  BOOST_TEST((small.status == Status::converged && small.value == 0 && small.evaluations <= 49),
             small.message);
  const Result falling =
      minimize([](Point x) { return x[0] < -1 ? x[0] : x[0] * x[0] - 2; }, {1.0}, {.starts = endless});
  BOOST_TEST(falling.status == Status::unbounded);
}

BOOST_AUTO_TEST_CASE(a_tighter_tolerance_goes_to_the_best_minimum) {
  Solver solver({1, 1}, in_a_box(15, {.tolerance = 1e-2}));
  drive(solver, wells);
  solver.set_tolerance(1e-11);
  drive(solver, wells);
  BOOST_TEST(solver.result().value < 1e-9);
  BOOST_TEST(times_found(solver.result()) == 15U);
}

BOOST_AUTO_TEST_CASE(neither_the_list_nor_the_state_grows_with_the_starts) {
  const auto teeth = [](Point x) { return std::abs(x[0] - std::round(x[0])) + 1e-3 * x[0]; };
  Solver solver({0.2}, {.lower = {-200}, .upper = {200}, .starts = 200});
  drive(solver, teeth);
  const std::size_t bytes = saved(solver).size();
  solver.set_starts(600);
  drive(solver, teeth);
  BOOST_TEST(solver.result().minima.size() == max_minima);
  BOOST_TEST(mentions(solver.result().message, "50 minima or more"));
  BOOST_TEST(saved(solver).size() < bytes + 200);
}

BOOST_AUTO_TEST_CASE(another_revision_keeps_the_minima_and_goes_on) {
  Solver writer({1, 1}, in_a_box(15));
  while (writer.result().minima.size() < 3) drive(writer, wells, 10);
  Solver solver = loaded(of_unknown_revision(saved(writer)));
  BOOST_TEST(solver.result().minima.size() == writer.result().minima.size());
  drive(solver, wells);
  BOOST_TEST((solver.status() == Status::converged && solver.result().value < 1e-5));
}

BOOST_AUTO_TEST_CASE(starts_are_spread_evenly_or_by_decades) {
  const methods::Box box{{-8, 1e-8, 0, 5}, {8, 1, 3, 5}};
  const StartPoints points({0, 1e-3, 0, 5}, {1, 1, 1, 1}, box,
                           {Domain::real(), Domain::real(), Domain::integer(), Domain::real()}, 7);
  std::array<std::multiset<double>, 3> cells;
  for (std::uint64_t k = 0; k < 64; ++k) {
    const Vector x = points.spread(k);
    BOOST_TEST(x(3) == 5);
    cells[0].insert(std::floor(x(0)));
    cells[1].insert(std::floor(std::log10(x(1))));
    cells[2].insert(x(2));
  }
  for (int cell = -8; cell < 8; ++cell) BOOST_TEST(cells[0].count(cell) == 4U);
  for (int decade = -8; decade < 0; ++decade) BOOST_TEST(cells[1].count(decade) >= 7U);
  for (int whole = 0; whole <= 3; ++whole) BOOST_TEST(cells[2].count(whole) == 16U);
}

BOOST_AUTO_TEST_CASE(every_start_is_finite_and_within_any_bounds) {
  const double most = std::numeric_limits<double>::max();
  const methods::Box box{{-most, 0, 1e-320, -infinity, 1e305, -3},
                         {most, infinity, 1e300, -2, most, -3 + 1e-15}};
  const Vector x0{1e308, 0, 1, -1e9, 1e306, -3};
  const StartPoints points(x0, {1e308, 1, 1, 1e9, 1e306, 3}, box, {}, 1);
  for (std::uint64_t k = 0; k < 40; ++k) {
    std::vector<Vector> drawn = points.redrawn(x0, k);
    drawn.push_back(points.stepped(x0, k));
    drawn.push_back(points.spread(k));
    BOOST_TEST(std::ranges::all_of(drawn, [&](const Vector& x) {
      for (std::size_t j = 0; j < x.size(); ++j)
        if (!std::isfinite(x(j)) || x(j) < box.lower(j) || x(j) > box.upper(j)) return false;
      return true;
    }));
  }
}

BOOST_AUTO_TEST_CASE(impossible_starts_are_refused) {
  BOOST_TEST(mentions(refusal([] { Solver({1.0}, {.starts = 0}); }), "starts is 0"));
  BOOST_TEST(mentions(refusal([] { Solver({1.0}, {.method = Method::dgm, .starts = 2}); }), "ldgbm_plus"));
}

BOOST_AUTO_TEST_SUITE_END()
}  // namespace ldgbm::test

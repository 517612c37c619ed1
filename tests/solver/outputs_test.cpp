#include <ldgbm/solver/front_end.hpp>

#include <list>
#include <ranges>

#include "support/output_runs.hpp"

namespace ldgbm::test {
BOOST_AUTO_TEST_SUITE(outputs_suite)

const Numbers start{2, 2, 2};

BOOST_AUTO_TEST_CASE(each_loss_is_what_its_name_says) {
  const std::map<std::string, double> expected{
      {"sum", -1}, {"sum_of_squares", 21}, {"sum_of_abs", 7}, {"max", 2}, {"max_abs", 4}};
  for (const auto& [name, value] : expected) {
    Solver solver(start, {.outputs = {loss_from_string(name), 3, 1, 1}});
    solver.tell(solver.ask().value().id, {1.0, -4.0, 2.0, 0.5, -0.75});
    BOOST_TEST(solver.result().value == value);
    BOOST_TEST(solver.result().violation == 0.75);
    BOOST_TEST(to_string(solver.options().outputs.loss) == name);
  }
}

BOOST_AUTO_TEST_CASE(the_result_is_the_lowest_feasible_point_told_or_else_the_least_violating) {
  for (const auto& [name, f, x0, options] : output_runs()) {
    Solver solver(x0, options);
    std::pair best(infinity, infinity);
    while (const auto request = solver.ask()) {
      const Numbers y = f(request->x);
      solver.tell(request->id, y);
      Solver single(x0, {.outputs = options.outputs});
      single.tell(single.ask().value().id, y);
      const Progress alone = single.progress();
      best = std::min(best, {alone.violation > options.feasibility ? alone.violation : 0, alone.value});
      const Result result = solver.result();
      BOOST_REQUIRE_MESSAGE(result.value == best.second && numbers(result.outputs) == f(result.x), name);
    }
    BOOST_TEST((solver.status() == Status::infeasible) == (best.first > 0), name);
  }
}

BOOST_AUTO_TEST_CASE(a_wrong_length_changes_nothing) {
  Solver solver(start, {.outputs = design_shape});
  drive_outputs(solver, design, 6);
  const std::uint64_t id = solver.ask().value().id;
  const std::string before = saved(solver);
  for (const std::size_t length : {0U, 1U, 4U, 6U})
    BOOST_TEST(mentions(refusal([&] { solver.tell(id, Numbers(length, not_a_number)); }),
                        concat("is ", length, ", but must be 5")));
  BOOST_TEST(mentions(refusal([&] { solver.tell(id, 3.0); }), "is 1, but must be 5"));
  BOOST_TEST(mentions(refusal([&] { solver.tell(id, -infinity); }), "is 1, but must be 5"));
  BOOST_TEST(mentions(refusal([&] { solver.tell(id + 99, design(start)); }), "id"));
  BOOST_TEST((saved(solver) == before));
}

BOOST_AUTO_TEST_CASE(an_output_that_is_not_finite_fails_the_evaluation) {
  Solver solver(start, {.outputs = design_shape});
  drive_outputs(solver, design, 1);
  solver.tell(solver.ask().value().id, not_a_number);
  for (const double bad : {not_a_number, infinity, -infinity})
    solver.tell(solver.ask().value().id, {0.0, 0.0, 0.0, bad, 0.0});
  BOOST_TEST(solver.result().failed_evaluations == 4U);
  BOOST_TEST(numbers(solver.result().x) == start);
  drive_outputs(solver, design);
  BOOST_TEST(solver.status() == Status::converged);

  const Result none = minimize(
      [](Point) {
        return Numbers{1, 1, 1, not_a_number, 0};
      },
      start, {.outputs = design_shape});
  BOOST_TEST(none.status == Status::failed);
  BOOST_TEST((none.outputs.size() == 0 && none.violation == infinity));
}

BOOST_AUTO_TEST_CASE(impossible_outputs_are_refused_at_once) {
  const auto refused = [](const Options& options, std::size_t n = 3) {
    return refusal([&] { Solver(Numbers(n), options); });
  };
  BOOST_TEST(mentions(refused({.outputs = {.terms = 0}}), "outputs.terms is 0"));
  BOOST_TEST(mentions(refused({.outputs = {.loss = Loss{9}}}), "outputs.loss"));
  BOOST_TEST(
      mentions(refused({.outputs = {.terms = max_outputs, .equalities = 1}}), "the number of outputs"));
  BOOST_TEST(mentions(refused({.outputs = {.inequalities = ~std::size_t{0}}}), "outputs.inequalities"));
  BOOST_TEST(mentions(
      refused({.outputs = {.terms = max_outputs}, .domains = std::vector(26, Domain::integer())}, 26),
      "n times the number of outputs"));
  BOOST_TEST(mentions(refused({.outputs = design_shape, .feasibility = 0}), "with equalities"));
  for (const double bad : {-1.0, infinity, not_a_number})
    BOOST_TEST(mentions(refused({.feasibility = bad}), "feasibility"));
  BOOST_TEST(mentions(refused({.method = Method::lmbm, .subgradients = true, .outputs = {.terms = 2}}),
                      "subgradients"));
  for (const Method method : std::span(all_methods).subspan(1))
    BOOST_TEST(
        mentions(refused({.method = method, .outputs = design_shape}), "ldgbm_plus to take constraints"));
}

BOOST_AUTO_TEST_CASE(one_term_is_the_scalar_run_and_the_other_methods_fold) {
  const auto points = [](const Function& f, const Options& options) {
    Solver solver(start, options);
    return drive(solver, f);
  };
  Solver one(start, {.outputs = {Loss::max}});
  BOOST_TEST((drive_outputs(one, [](Point x) { return Numbers{kinked(x)}; }) == points(kinked, {})));
  BOOST_TEST((points(kinked, {.outputs = {Loss::max_abs}}) ==
              points([](Point x) { return std::abs(kinked(x)); }, {})));
  for (const Method method : std::span(all_methods).subspan(1)) {
    Solver solver(start, {.method = method, .outputs = {Loss::sum_of_abs, 3}});
    BOOST_TEST((drive_outputs(solver, [](Point x) {
                  return Numbers{x[0] - 1, x[1] - 1, x[2] - 1};
                }) == points(l1, {.method = method})));
    BOOST_TEST(solver.result().outputs.size() == 3U);
  }
}

BOOST_AUTO_TEST_CASE(minimize_takes_any_range_of_outputs) {
  const Options options{.outputs = {Loss::max_abs, 3}};
  const Result expected = minimize(
      [](Point x) {
        return std::array{x[0] - 1, x[1] - 1, x[2] - 1};
      },
      start, options);
  BOOST_TEST(expected.value < 1e-9);
  BOOST_TEST(same(minimize(
                      [](Point x) {
                        return std::list{x[0] - 1, x[1] - 1, x[2] - 1};
                      },
                      start, options),
                  expected));
  BOOST_TEST(same(minimize([](const VectorView& x) { return x - 1.0; }, start, options), expected));
  BOOST_TEST(
      same(minimize([](Point x) { return x | std::views::transform([](double entry) { return entry - 1; }); },
                    start, options),
           expected));
}

BOOST_AUTO_TEST_CASE(batches_told_in_any_order_give_the_serial_run) {
  Random random(2);
  for (const auto& [name, f, x0, options] : output_runs()) {
    Solver solver(x0, options);
    std::vector<std::pair<std::uint64_t, Numbers>> waiting;
    while (!solver.done()) {
      const Batch batch = solver.ask_batch(1 + random.below(4));
      for (std::size_t i = 0; i < batch.size(); ++i) waiting.emplace_back(batch.ids[i], f(batch.point(i)));
      std::swap(waiting[random.below(waiting.size())], waiting.back());
      solver.tell(waiting.back().first, waiting.back().second);
      waiting.pop_back();
    }
    BOOST_TEST(same(solver.result(), minimize(f, x0, options)), name);
  }
}

BOOST_AUTO_TEST_CASE(only_a_feasible_point_reaches_the_target) {
  const auto f = [](Point x) { return Numbers{x[0], 1 - x[0]}; };
  const Result reached = minimize(f, {-5.0}, {.target_value = 2, .outputs = {.inequalities = 1}});
  BOOST_TEST(reached.status == Status::target_reached);
  BOOST_TEST(reached.violation <= 1e-6);
  const Result paused =
      minimize(f, {-5.0}, {.max_evaluations = 1, .target_value = 2, .outputs = {.inequalities = 1}});
  BOOST_TEST(paused.status == Status::budget_exhausted);
  BOOST_TEST(mentions(paused.message, "no point is feasible yet"));
}

BOOST_AUTO_TEST_CASE(bounds_hold_and_a_tighter_tolerance_reopens_the_run) {
  const Options options{.tolerance = 1e-2, .lower = {0, 1, 0}, .upper = {3, 1, 0.9}, .outputs = design_shape};
  Solver solver({2, 1, 0.5}, options);
  for (const double tolerance : {1e-2, 1e-9}) {
    solver.set_tolerance(tolerance);
    const std::vector<Numbers> points = drive_outputs(solver, design);
    BOOST_TEST(!points.empty());
    for (const Numbers& x : points)
      BOOST_TEST((x[0] >= 0 && x[0] <= 3 && x[1] == 1 && x[2] >= 0 && x[2] <= 0.9));
    BOOST_TEST(solver.status() == Status::converged);
  }
  BOOST_TEST(solver.result().x(2) == 0.9);
  BOOST_TEST(std::abs(solver.result().value - 3.29) < 2e-6);
}

BOOST_AUTO_TEST_CASE(a_front_end_may_set_the_outputs_until_the_first_value) {
  const Outputs shape{.loss = Loss::sum_of_abs, .terms = 2, .inequalities = 1};
  const auto f = [](Point x) { return Numbers{x[0] - 2, x[1] - x[0] * x[0], x[0] + x[1] - 2}; };
  Solver stated({-1.0, 2.0}, {.outputs = shape});
  Solver late({-1.0, 2.0});
  BOOST_TEST(late.ask()->id == 1U);
  BOOST_CHECK_THROW(solver::FrontEnd(late).set_outputs({.terms = 0}), std::invalid_argument);
  solver::FrontEnd(late).set_outputs(shape);
  late.ask_again();
  BOOST_TEST((drive_outputs(late, f) == drive_outputs(stated, f)));
  BOOST_CHECK_THROW(solver::FrontEnd(late).set_outputs({}), std::invalid_argument);
}

BOOST_AUTO_TEST_SUITE_END()
}  // namespace ldgbm::test

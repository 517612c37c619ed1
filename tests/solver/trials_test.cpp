#include <numeric>
#include <ranges>

#include "support/common.hpp"

namespace ldgbm::test {
BOOST_AUTO_TEST_SUITE(trials_suite)

static_assert(std::ranges::input_range<Trials> && std::ranges::viewable_range<Trials>);

const Numbers origin{-0.5, 2, 0.1};

void answer(const Trial& trial) { trial.tell(kinked(trial.x)); }

BOOST_AUTO_TEST_CASE(the_range_is_the_run_of_ask_and_tell) {
  Solver asked(origin, {.outputs = design_shape});
  Solver solver(origin, {.outputs = design_shape});
  std::vector<Numbers> points;
  for (auto& trial : solver.trials()) {
    trial.tell(design(trial.x));
    points.push_back(numbers(trial.x));  // it outlasts the tell
  }
  BOOST_TEST((points == drive_outputs(asked, design)));
  BOOST_TEST(same(solver.result(), asked.result()));
  BOOST_TEST(std::ranges::distance(solver.trials()) == 0);
}

BOOST_AUTO_TEST_CASE(standard_algorithms_and_views_take_it) {
  Solver solver(origin);
  std::ranges::for_each(solver.trials() | std::views::take(5), answer);
  BOOST_TEST(solver.progress().evaluations == 5U);
  BOOST_TEST(solver.outstanding().empty());

  for (Trial copy :
       solver.trials() | std::views::take_while([](const Trial& trial) { return trial.id <= 9; }))
    copy.tell({kinked(copy.x)});
  BOOST_TEST(solver.progress().evaluations == 9U);

  Trials trials = solver.trials();
  const auto low = std::ranges::find_if(trials, [&](const Trial& trial) {
    solver.tell(trial.id, kinked(trial.x));
    return kinked(trial.x) < -2.7;
  });
  BOOST_TEST(kinked(low->x) == solver.progress().value);
  std::for_each(trials.begin(), trials.end(), answer);
  BOOST_TEST(same(solver.result(), minimize(kinked, origin)));
}

BOOST_AUTO_TEST_CASE(leaving_the_loop_at_any_point_loses_nothing) {
  Solver solver(origin);
  for (std::uint64_t id = 1; !solver.done(); ++id) {
    for (const Trial& trial : solver.trials()) {
      BOOST_REQUIRE_EQUAL(trial.id, id);
      break;
    }
    BOOST_REQUIRE_EQUAL(drive(solver, kinked, 1).size(), 1U);
  }
  BOOST_TEST(same(solver.result(), minimize(kinked, origin)));
}

BOOST_AUTO_TEST_CASE(going_on_untold_or_telling_twice_is_an_error_that_changes_nothing) {
  Solver solver(origin);
  BOOST_TEST(
      mentions(refusal([&] { (void)std::ranges::distance(solver.trials()); }), "id 1 has not been told"));
  const auto twice = [](const Trial& trial) { answer(trial), answer(trial); };
  BOOST_TEST(mentions(refusal([&] { std::ranges::for_each(solver.trials(), twice); }), "already told"));
  for (const Trial& trial : solver.trials()) {
    (void)solver.ask_batch(3);  // and left
    answer(trial);
  }
  BOOST_TEST(same(solver.result(), minimize(kinked, origin)));

  Solver cancelled(origin);
  for ([[maybe_unused]] const Trial& trial : cancelled.trials()) cancelled.cancel();
  BOOST_TEST(cancelled.status() == Status::cancelled);
}

BOOST_AUTO_TEST_CASE(a_trial_takes_a_subgradient) {
  Solver solver({3.0}, {.method = Method::lmbm, .target_value = 1e-9, .subgradients = true});
  for (const Trial& trial : solver.trials()) trial.tell(trial.x[0] * trial.x[0], Numbers{2 * trial.x[0]});
  BOOST_TEST(solver.status() == Status::target_reached);
}

BOOST_AUTO_TEST_SUITE_END()
}  // namespace ldgbm::test

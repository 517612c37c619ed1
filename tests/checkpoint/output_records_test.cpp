#include "checkpoint/fixtures.hpp"
#include "fuzz/targets.hpp"
#include "support/output_runs.hpp"
#include "support/sandbox.hpp"

namespace ldgbm::test {
BOOST_FIXTURE_TEST_SUITE(output_records_suite, Sandbox)

BOOST_AUTO_TEST_CASE(a_run_that_is_saved_and_loaded_at_every_point_is_the_unbroken_one) {
  for (const auto& [name, f, start, options] : output_runs()) {
    Solver unbroken(start, options);
    Solver solver(start, options);
    for (const Numbers& x : drive_outputs(unbroken, f)) {
      solver = loaded(saved(solver));
      BOOST_REQUIRE_MESSAGE(drive_outputs(solver, f, 1) == std::vector(1, x), name);
    }
    BOOST_TEST(same(loaded(saved(solver)).result(), unbroken.result()), name);
    BOOST_TEST(solver.result().message == unbroken.result().message);
    BOOST_TEST(solver.result().failed_evaluations == unbroken.result().failed_evaluations);
  }
}

BOOST_AUTO_TEST_CASE(the_log_holds_the_outputs_and_a_raised_budget_gives_the_same_run) {
  for (auto [name, f, start, options] : output_runs()) {
    const Result unbroken = minimize(f, start, options);
    const std::uint64_t budget = options.max_evaluations;
    options.checkpoint = path(name);
    for (options.max_evaluations = 7; options.max_evaluations < unbroken.evaluations;
         options.max_evaluations += 23) {
      const Result paused = minimize(f, start, options);
      BOOST_TEST(same(Solver::load(path(name)).result(), paused), name);
    }
    options.max_evaluations = budget;
    BOOST_TEST(same(minimize(f, start, options), unbroken), name);
  }
}

BOOST_AUTO_TEST_CASE(other_outputs_are_another_problem) {
  Options options{.max_evaluations = 9, .checkpoint = path("run"), .outputs = design_shape};
  (void)minimize(design, {2, 2, 2}, options);
  options.feasibility = 1e-3;
  BOOST_TEST(mentions(refusal([&] { Solver({2, 2, 2}, options); }), "feasibility"));
  options.outputs = {Loss::sum_of_abs, 3, 2, 0};
  BOOST_TEST(mentions(refusal([&] { Solver({2, 2, 2}, options); }), "outputs.inequalities"));
  BOOST_TEST(mentions(shell("ldgbm status run").output, "violation"));
}

BOOST_AUTO_TEST_CASE(under_an_unknown_revision_the_outputs_are_kept_and_late_ones_count) {
  const Result unbroken = minimize(design, {2, 2, 2}, {.outputs = design_shape});
  Solver writer({2, 2, 2}, {.checkpoint = path("run"), .outputs = design_shape});
  drive_outputs(writer, design, 1);
  const Batch batch = writer.ask_batch(10);
  BOOST_REQUIRE(batch.size() == 3U);
  writer.tell(batch.ids[1], design(batch.point(1)));
  for (const std::string& bytes : {read("run"), saved(writer)}) {
    write("later", of_unknown_revision(bytes));
    Solver solver = Solver::resume(path("later"));
    BOOST_TEST(same(solver.result(), writer.result()));
    drive_outputs(solver, design);
    BOOST_TEST(solver.status() == Status::converged);
    BOOST_TEST(std::abs(solver.result().value - unbroken.value) < 1e-5);
    BOOST_TEST(same(loaded(of_unknown_revision(read("later"))).result(), solver.result()));

    solver.tell(batch.ids[0], Numbers{0, 0, 0, 1, 0});  // lower, but not feasible
    BOOST_TEST(solver.result().value > 1);
    solver.tell(batch.ids[2], Numbers{0, 0, 1, -1, 0});
    BOOST_TEST(numbers(Solver::load(path("later")).result().x) == numbers(batch.point(2)));
    BOOST_TEST(Solver::load(path("later")).result().outputs(3) == -1);
  }
}

BOOST_AUTO_TEST_CASE(a_damaged_state_is_refused_or_runs_but_never_crashes) {
  Random random(5);
  std::size_t accepted = 0;
  std::vector<OutputRun> runs = output_runs();
  std::ranges::copy(discrete_runs(), std::back_inserter(runs));
  std::ranges::copy(runs_with_starts(), std::back_inserter(runs));
  for (const auto& [name, f, start, options] : runs) {
    Solver solver(start, options);
    for (int stage = 0; stage < 6 && !solver.done(); ++stage) {
      drive_outputs(solver, f, 25);
      const std::string bytes = saved(solver);
      for (int round = 0; round < 8; ++round) {
        std::string mutant = bytes;
        const std::size_t word = random.below(mutant.size() / 8);
        mutant.replace(8 * word, 8, 8, std::array{'\0', '\xff', '\x7f'}[random.below(3)]);
        accepted += exercise_checkpoint(mutant) ? 1 : 0;
      }
    }
  }
  BOOST_TEST(accepted > 50U);
}

BOOST_AUTO_TEST_CASE(no_word_of_a_state_on_a_grid_can_crash_it) {
  const auto [name, f, start, options] = discrete_runs().back();
  Solver solver(start, options);
  drive_outputs(solver, f, 10);
  const std::string bytes = saved(solver);
  std::size_t accepted = 0;
  for (std::size_t at = 0; at < bytes.size(); at += 8)
    accepted += exercise_checkpoint(std::string(bytes).replace(at, 8, 8, '\x7f')) ? 1 : 0;
  BOOST_TEST(accepted > 50U);
}

BOOST_AUTO_TEST_SUITE_END()
}  // namespace ldgbm::test

#include "checkpoint/fixtures.hpp"
#include "support/sandbox.hpp"

namespace ldgbm::test {
BOOST_FIXTURE_TEST_SUITE(known_suite, Sandbox)

BOOST_AUTO_TEST_CASE(a_known_point_is_never_asked_or_counted) {
  for (const Method method : all_methods) {
    Solver first({3, -2, 1}, {.method = method});
    const std::vector<Numbers> paid = drive(first, kinked, 60);
    Solver second({3, -2, 1}, {.method = method, .max_evaluations = 300});
    for (const Numbers& x : paid) second.add_known(x, kinked(x));
    BOOST_TEST((second.result().value == first.result().value && second.result().evaluations == 0));
    const std::vector<Numbers> asked = drive(second, kinked);
    BOOST_TEST(second.result().evaluations == asked.size());
    BOOST_TEST(second.result().value < first.result().value);
    BOOST_TEST(
        std::ranges::none_of(asked, [&](const Numbers& x) { return std::ranges::count(paid, x) > 0; }));
  }
}

BOOST_AUTO_TEST_CASE(a_whole_run_that_is_known_asks_only_what_is_new) {
  // With x0 at the minimum, the second run would ask the very points of the first.
  Solver first({1, 1});
  Solver second({1, 1});
  for (const Numbers& x : drive(first, l1)) second.add_known(x, l1(x));
  BOOST_TEST(drive(second, l1).empty());
  BOOST_TEST(second.status() == Status::converged);
  BOOST_TEST(same(loaded(saved(second)).result(), second.result()));
}

BOOST_AUTO_TEST_CASE(the_start_is_the_best_that_the_run_could_have_asked) {
  const auto limited = [](Point x) { return Numbers{l1(x), 2 - x[1]}; };
  Solver solver(
      {9, 9},
      {.lower = {1.5, 0}, .outputs = {.inequalities = 1}, .domains = {Domain::real(), Domain::integer()}});
  // Outside the bounds, off the grid, infeasible, the best, and a worse one.
  for (const Numbers& x : std::vector<Numbers>{{1, 2}, {1.5, 2.1}, {1.5, 1}, {2, 3}, {4, 4}})
    solver.add_known(x, limited(x));
  solver.add_known({1.5, 3}, not_a_number);
  BOOST_TEST(numbers(solver.result().x) == (Numbers{2, 3}));
  BOOST_TEST(solver.result().failed_evaluations == 0U);
  const std::vector<Numbers> asked = drive_outputs(solver, limited);
  BOOST_TEST((std::ranges::count(asked, Numbers{9, 9}) + std::ranges::count(asked, Numbers{1.5, 3}) == 0));
  BOOST_TEST(numbers(solver.result().x) == (Numbers{1.5, 2}));
}

BOOST_AUTO_TEST_CASE(a_known_value_may_meet_the_target_and_a_known_failure_spares_the_start) {
  Solver met({5, 5}, {.target_value = 0.5});
  met.add_known({1, 1.25}, 0.25);
  BOOST_TEST((!met.ask() && met.status() == Status::target_reached));
  Solver failed({5, 5});
  failed.add_known({5, 5}, not_a_number);
  BOOST_TEST((!failed.ask() && failed.status() == Status::failed));
}

BOOST_AUTO_TEST_CASE(they_survive_a_kill_and_may_be_added_again_after_it) {
  const auto open = [&](const std::filesystem::path& checkpoint) {
    Solver solver({2, 2, 2}, {.checkpoint = checkpoint, .outputs = design_shape, .starts = 2});
    for (const Numbers& x : std::vector<Numbers>{{1, 1, 1}, {1, 1, 0.5}}) solver.add_known(x, design(x));
    return solver;
  };
  Solver unbroken = open({});
  const std::vector<Numbers> points = drive_outputs(unbroken, design);
  std::vector<Numbers> resumed;
  for (const std::size_t count : {0U, 1U, 10U, 10'000U}) {
    Solver solver = open(path("run"));
    std::ranges::copy(drive_outputs(solver, design, count), std::back_inserter(resumed));
    BOOST_TEST(same(Solver::load(path("run")).result(), solver.result()));
    BOOST_TEST(same(loaded(of_unknown_revision(saved(solver))).result(), solver.result()));
  }
  BOOST_TEST((resumed == points));
}

BOOST_AUTO_TEST_CASE(mistakes_are_refused_and_change_nothing) {
  Solver solver({2, 2, 2}, {.outputs = design_shape});
  const Numbers five = design(Numbers{1, 1, 1});
  BOOST_TEST(mentions(refusal([&] { solver.add_known({1, 1}, five); }), "the known point is 2"));
  BOOST_TEST(mentions(refusal([&] { solver.add_known({1, 1, infinity}, five); }), "must be finite"));
  BOOST_TEST(mentions(refusal([&] { solver.add_known({1, 1, 1}, 3.0); }), "must be 5"));
  BOOST_TEST(drive_outputs(solver, design, 1).at(0) == (Numbers{2, 2, 2}));
  BOOST_TEST(mentions(refusal([&] { solver.add_known({1, 1, 1}, five); }), "before the first ask"));
}

BOOST_AUTO_TEST_SUITE_END()
}  // namespace ldgbm::test

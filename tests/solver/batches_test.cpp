#include <map>

#include "support/common.hpp"

namespace ldgbm::test {
BOOST_AUTO_TEST_SUITE(batches_suite)

BOOST_AUTO_TEST_CASE(any_order_of_asking_and_telling_gives_the_serial_run) {
  Random random(1);
  const Numbers start = random_numbers(12, random);
  for (const Method method : all_methods) {
    const Options options{
        .method = method, .max_evaluations = 1500, .line_points = method == Method::ldgbm_plus ? 5U : 1U};
    Solver serial(start, options);
    const std::vector<Numbers> expected = drive(serial, kinked);

    Solver solver(start, options);
    std::vector<std::pair<std::uint64_t, double>> waiting;
    std::size_t most_waiting = 0;
    while (!solver.done()) {
      const Batch batch = solver.ask_batch(random.below(9));
      for (std::size_t i = 0; i < batch.size(); ++i) {
        BOOST_REQUIRE(numbers(batch.point(i)) == expected.at(batch.ids[i] - 1));
        waiting.emplace_back(batch.ids[i], kinked(batch.point(i)));
      }
      most_waiting = std::max(most_waiting, waiting.size());
      if (waiting.empty()) continue;
      std::swap(waiting[random.below(waiting.size())], waiting.back());
      solver.tell(waiting.back().first, waiting.back().second);
      waiting.pop_back();
    }
    BOOST_TEST(same(solver.result(), serial.result()), to_string(method));
    BOOST_TEST(most_waiting >= 10U);
  }
}

BOOST_AUTO_TEST_CASE(ask_is_empty_while_it_must_wait_and_done_says_which) {
  Solver solver({1.0, 2.0});
  BOOST_TEST(numbers(solver.result().x) == (Numbers{1, 2}));
  BOOST_TEST(solver.ask().has_value());
  BOOST_TEST(!solver.ask().has_value());
  BOOST_TEST(!solver.done());
  solver.cancel();
  BOOST_TEST(solver.done());
  solver.tell(1, 4);  // a late value is not lost
  BOOST_TEST(solver.result().value == 4);
}

BOOST_AUTO_TEST_CASE(outstanding_points_count_against_the_budget_and_the_lower_id_wins_a_tie) {
  Solver solver(Numbers(20, 0.0), {.method = Method::ldgbm, .max_evaluations = 6});
  drive(solver, l1, 1);
  const Batch batch = solver.ask_batch(100);
  BOOST_REQUIRE_EQUAL(batch.size(), 5U);
  for (const std::size_t i : {3U, 1U, 4U, 2U}) solver.tell(batch.ids[i], -1);
  BOOST_TEST(!solver.done());
  BOOST_TEST(numbers(solver.result().x) == numbers(batch.point(1)));
  solver.tell(batch.ids[0], 0);
  BOOST_TEST(solver.status() == Status::budget_exhausted);
}

BOOST_AUTO_TEST_CASE(a_point_that_is_given_back_is_asked_again_and_changes_nothing) {
  const Numbers x0{-0.5, 2, 0.1, 0.3};
  Solver solver(x0);
  Random random(1);
  while (!solver.done()) {
    const Batch batch = solver.ask_batch(3);
    const std::size_t lost = random.below(batch.size());
    solver.give_back(batch.ids[lost]);
    const Request again = solver.ask().value();
    BOOST_REQUIRE((again.id == batch.ids[lost] && numbers(again.x) == numbers(batch.point(lost))));
    solver.give_back(batch.ids[0]);  // and its worker answers after all
    for (std::size_t i = 0; i < batch.size(); ++i) solver.tell(batch.ids[i], kinked(batch.point(i)));
  }
  BOOST_TEST(same(solver.result(), minimize(kinked, x0)));
  BOOST_TEST(mentions(refusal([&] { solver.give_back(1); }), "already told"));
}

BOOST_AUTO_TEST_SUITE_END()
}  // namespace ldgbm::test

#include "support/programs.hpp"

namespace ldgbm::test {
BOOST_FIXTURE_TEST_SUITE(queue_suite, WithProgram)

BOOST_AUTO_TEST_CASE(concurrent_tells_give_the_run_of_the_library) {
  const Outcome run = shell(R"sh(
ldgbm init run --x0 3,4,5,6,7,8 --max-evaluations 60
while ldgbm ask run --count 100 >points; do
  while read -r id x; do
    (echo "$x" >"x$id"; ldgbm tell run "$id" "$(./l1 "x$id")" --history log.csv) &
  done <points
  wait
done
ldgbm status run --json)sh");
  BOOST_TEST(
      same(Solver::load(path("run")).result(), minimize(l1, {3, 4, 5, 6, 7, 8}, {.max_evaluations = 60})));
  BOOST_TEST(mentions(run.output, "budget_exhausted"));
  BOOST_TEST(shell("tail -n +2 log.csv | cut -d, -f2 | sort -u | wc -l; wc -l <log.csv").output ==
             "60\n61\n");
}

BOOST_AUTO_TEST_CASE(each_ask_gives_new_points_and_its_exit_code_says_why_not) {
  shell("ldgbm init run --x0 1,2,3 --method ldgbm --max-evaluations 4");
  BOOST_TEST(shell("ldgbm ask run").output == "1 1 2 3\n");
  BOOST_TEST(shell("ldgbm ask run").code == 4);
  BOOST_TEST(shell("ldgbm tell run 1 -1.5D+01").code == 0);
  BOOST_TEST(shell("ldgbm tell run 1 0").code == 2);
  BOOST_TEST(shell("ldgbm tell run 2 0").code == 2);
  BOOST_TEST(shell("(ldgbm ask run; ldgbm ask run --count 9) | cut -d' ' -f1").output == "2\n3\n4\n");
  BOOST_TEST(mentions(shell("ldgbm tell run 3 1,5").errors, "1,5"));
  BOOST_TEST(shell("ldgbm tell run 3 -nan && ldgbm ask run --again --count 9 | cut -d' ' -f1").output ==
             "2\n4\n");
  BOOST_TEST(shell("ldgbm tell run 4 -.5 && ldgbm tell run 2 0 && ldgbm ask run").code == 5);
  BOOST_TEST(shell("ldgbm status run --json").number("value") == -15);
  BOOST_TEST(shell("ldgbm init run --x0 1,2").code == 2);
  BOOST_TEST(shell("ldgbm init run --x0 1,2,3 --method ldgbm && ldgbm ask run --json").number("id") == 5);
  BOOST_TEST(shell("ldgbm ask none").code == 3);
}

BOOST_AUTO_TEST_CASE(a_tell_appends_a_few_bytes_even_to_a_large_file) {
  Random random(1);
  const Numbers start = random_numbers(300, random);
  Solver serial(start);
  drive(serial, kinked, 3000);
  serial.save(path("run"));
  BOOST_TEST(read("run").size() > 50'000U);
  for (std::size_t told = 0; told < 320;) {  // across the end of an iteration
    const Batch batch = Solver::resume(path("run")).ask_batch(1000);
    for (std::size_t i = 0; i < batch.size(); ++i, ++told) {
      const std::string before = read("run");
      const double value = kinked(batch.point(i));
      if (i % 100 == 0)
        BOOST_REQUIRE_EQUAL(shell(concat("ldgbm tell run ", batch.ids[i], " ", value)).code, 0);
      else
        Solver::resume(path("run")).tell(batch.ids[i], value);
      const std::string after = read("run");
      BOOST_REQUIRE(after.starts_with(before) && after.size() < before.size() + 200);
    }
    drive(serial, kinked, batch.size());
  }
  BOOST_TEST(same(Solver::load(path("run")).result(), serial.result()));
}

BOOST_AUTO_TEST_SUITE_END()
}  // namespace ldgbm::test

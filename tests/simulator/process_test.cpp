#include <ldgbm/simulator/process.hpp>

#include "support/common.hpp"
#include "support/sandbox.hpp"

namespace ldgbm::test {
BOOST_FIXTURE_TEST_SUITE(process_suite, Sandbox)

using simulator::run_process;

BOOST_AUTO_TEST_CASE(a_hanging_program_is_killed_with_all_its_children) {
  simulator::adopt_orphans();
  script("hang",
         "trap '' TERM; echo $$ >pids; sleep 600 & echo $! >>pids; setsid sleep 600 & echo $! >>pids; wait");
  BOOST_TEST(mentions(run_process({{path("hang")}, path(""), 2}).failure, "time-out"));
  BOOST_TEST(shell("wc -l <pids; for pid in $(cat pids); do ls -d /proc/$pid; done").output == "3\n");
}

BOOST_AUTO_TEST_CASE(a_child_left_behind_does_not_hold_up_the_value) {
  simulator::adopt_orphans();
  script("leave", "sleep 600 & echo $! >pid; echo 7");
  const simulator::Exit exit = run_process({{path("leave")}, path("")});
  BOOST_TEST(exit.output.text() == "7\n");
  BOOST_TEST(shell("test -d /proc/$(cat pid)").code == 1);
}

BOOST_AUTO_TEST_CASE(a_hundred_megabytes_on_each_stream_take_bounded_memory) {
  script("flood", "yes 'step 12345' | head -c 100000000 | tee /dev/stderr; echo; echo 'cost = 2.5'");
  const simulator::Exit exit = run_process({{path("flood")}});
  BOOST_TEST(exit.output.text().size() < 2'200'000U);
  BOOST_TEST(simulator::ValueReader("cost =", 0).read(exit.output).value == 2.5);
  BOOST_TEST(simulator::ValueReader().read(exit.output).failure.size() < 1000U);
}

BOOST_AUTO_TEST_CASE(each_way_to_fail_is_described) {
  script("exits", "exit 3");
  script("crashes", "kill -SEGV $$");
  write("plain", "echo 1\n");
  BOOST_TEST(run_process({{path("exits")}}).failure == "exited with status 3");
  BOOST_TEST(mentions(run_process({{path("crashes")}}).failure, "signal 11"));
  BOOST_TEST(mentions(refusal([&] { (void)simulator::find_program(path("plain")); }), "not executable"));
  BOOST_TEST(mentions(refusal([] { (void)simulator::find_program("no-such-program"); }), "not found"));
  shell("chmod +x plain");
  BOOST_TEST(mentions(run_process({{path("plain")}}).failure, "#!"));
}

BOOST_AUTO_TEST_SUITE_END()
}  // namespace ldgbm::test

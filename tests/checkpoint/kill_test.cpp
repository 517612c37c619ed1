#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include <atomic>
#include <csignal>
#include <thread>

#include "support/common.hpp"
#include "support/sandbox.hpp"

namespace ldgbm::test {
BOOST_FIXTURE_TEST_SUITE(kill_suite, Sandbox)

constexpr std::uint64_t budget = 4000;

/// Shared with the child, and so outlives it.
struct Witness {
  std::array<std::atomic<bool>, budget + 1> told;
  std::atomic<std::uint64_t> started;
  std::atomic<std::uint64_t> repeated;
};

[[noreturn]] void work(const Numbers& start, const Options& options, Witness& witness) try {
  Solver solver(start, options);
  while (const auto request = solver.ask()) {
    ++witness.started;
    if (witness.told[request->id]) ++witness.repeated;
    if (request->id % 4 == 0) std::this_thread::sleep_for(std::chrono::microseconds(50));
    solver.tell(request->id, kinked(request->x));
    witness.told[request->id] = true;
  }
  ::_exit(0);
} catch (...) {
  ::_exit(1);
}

BOOST_AUTO_TEST_CASE(two_hundred_kills_change_nothing_and_repeat_no_finished_evaluation) {
  Random random(1);
  const Numbers start = random_numbers(40, random);
  void* const memory =
      ::mmap(nullptr, sizeof(Witness), PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
  int kills = 0;
  for (std::size_t run = 0; run < all_methods.size() || kills < 200; ++run) {
    Witness& witness = *new (memory) Witness{};
    Options options{.method = all_methods[run % all_methods.size()], .max_evaluations = budget};
    const Result expected = minimize(kinked, start, options);
    options.checkpoint = path(concat("run", run));
    for (int status = -1; status != 0; kills += WIFSIGNALED(status) ? 1 : 0) {
      // Some die while loading or writing a snapshot, and the rest after some evaluations.
      const std::uint64_t goal = witness.started + (random.below(4) == 0 ? 0 : random.below(200));
      const pid_t child = ::fork();
      if (child == 0) work(start, options, witness);
      siginfo_t ended{};
      while (witness.started < goal && ::waitid(P_PID, child, &ended, WEXITED | WNOHANG | WNOWAIT) == 0 &&
             ended.si_pid == 0)
        std::this_thread::sleep_for(std::chrono::microseconds(20));
      std::this_thread::sleep_for(std::chrono::microseconds(random.below(1500)));
      ::kill(child, SIGKILL);
      ::waitpid(child, &status, 0);
      BOOST_REQUIRE(status == 0 || WTERMSIG(status) == SIGKILL);
    }
    BOOST_TEST(same(Solver::load(options.checkpoint).result(), expected), to_string(options.method));
    BOOST_TEST(witness.repeated.load() == 0U);
  }
  ::munmap(memory, sizeof(Witness));
}

BOOST_AUTO_TEST_SUITE_END()
}  // namespace ldgbm::test

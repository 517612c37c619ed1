#include <unistd.h>

#include <atomic>
#include <condition_variable>
#include <filesystem>
#include <mutex>
#include <thread>

#include "support/common.hpp"

namespace ldgbm::test {
BOOST_AUTO_TEST_SUITE(parallel_suite)

const Numbers start{-0.5, 2, 0.1, 0.3, -1, 0.6, 0.2, 0.9, -0.4, 1.5};

BOOST_AUTO_TEST_CASE(the_number_of_workers_never_changes_the_run) {
  for (const Method method : all_methods) {
    const Options options{
        .method = method, .max_evaluations = 1000, .line_points = method == Method::ldgbm_plus ? 8U : 1U};
    const Result serial = minimize(kinked, start, options);
    for (const std::size_t workers : {1U, 8U}) {
      Solver solver(start, options);
      BOOST_TEST(same(run_parallel(solver, kinked, workers), serial));
    }
  }
  Solver solver(start);
  BOOST_TEST(mentions(refusal([&] { run_parallel(solver, kinked, 0); }), "workers is 0"));
}

// One evaluation of the first gradient returns only once the other ten are done, by the one other worker.
BOOST_AUTO_TEST_CASE(a_slow_evaluation_leaves_no_worker_idle) {
  std::mutex mutex;
  std::condition_variable changed;
  int calls = 0;
  bool overtaken = false;
  const auto f = [&](Point x) {
    std::unique_lock guard(mutex);
    changed.notify_all();
    if (++calls == 2)
      overtaken = changed.wait_for(guard, std::chrono::minutes(1), [&] { return calls == 12; });
    return kinked(x);
  };
  Solver solver(start, {.method = Method::ldgbm, .max_evaluations = 12});
  run_parallel(solver, f, 2);
  BOOST_TEST(overtaken);
}

BOOST_AUTO_TEST_CASE(an_exception_reaches_the_caller_with_the_run_intact) {
  const auto path = std::filesystem::temp_directory_path() / concat("ldgbm-parallel-", ::getpid());
  std::atomic<std::uint64_t> calls = 0;
  const auto f = [&](Point x) { return ++calls == 100 ? throw std::domain_error("no") : kinked(x); };
  Solver solver(start, {.checkpoint = path});
  BOOST_CHECK_THROW(run_parallel(solver, f, 4), std::domain_error);
  BOOST_TEST(solver.progress().evaluations == calls - 1);
  BOOST_TEST(same(run_parallel(solver, f, 3), minimize(kinked, start)));
  BOOST_TEST(solver.progress().evaluations == calls - 1);
  std::filesystem::remove(path);
}

BOOST_AUTO_TEST_CASE(line_points_cut_the_rounds_of_32_workers_24_times) {
  Random random(1);
  Solver solver(random_numbers(200, random),
                {.target_value = -199 * std::sqrt(2.0) * 0.999, .line_points = 32});
  std::uint64_t rounds = 0;
  for (; !solver.done(); ++rounds) {
    const Batch batch = solver.ask_batch(32);
    for (std::size_t i = 0; i < batch.size(); ++i) solver.tell(batch.ids[i], kinked(batch.point(i)));
  }
  BOOST_TEST(solver.status() == Status::target_reached);
  BOOST_TEST(solver.progress().evaluations >= 24 * rounds);
}

BOOST_AUTO_TEST_CASE(outputs_give_the_serial_run_too) {
  const Options options{.line_points = 4, .outputs = design_shape};
  const Result serial = minimize(design, {2, 2, 2}, options);
  BOOST_TEST(serial.status == Status::converged);
  for (const std::size_t workers : {1U, 5U}) {
    Solver solver({2, 2, 2}, options);
    BOOST_TEST(same(run_parallel(solver, design, workers), serial));
  }
  Solver solver({2, 2, 2}, options);
  BOOST_TEST(mentions(refusal([&] { run_parallel(solver, numbers, 2); }), "the length of the outputs is 3"));
}

BOOST_AUTO_TEST_SUITE_END()
}  // namespace ldgbm::test

// Our own costs, each beside a yardstick from the same run: ldgbm-timing
// [solver|outputs|dense|sparse|discrete|checkpoint|workers|spawn]
#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <chrono>
#include <iostream>
#include <map>
#include <thread>

#include "algebra_timing.hpp"
#include "ldgbm/bench/model_trial.hpp"
#include "ldgbm/ldgbm.hpp"
#include "ldgbm/linalg/kernels.hpp"
#include "ldgbm/problems/models.hpp"
#include "ldgbm/simulator/process.hpp"
#include "ldgbm/simulator/scratch.hpp"
#include "ldgbm/support/file.hpp"
#include "ldgbm/support/text.hpp"
#include "nlopt_run.hpp"

namespace ldgbm::bench {
namespace {

using namespace std::chrono_literals;
using problems::Point;
using problems::Problem;
using support::concat;
using support::rounded;
using Clock = std::chrono::steady_clock;

double seconds_since(Clock::time_point start) {
  return std::chrono::duration<double>(Clock::now() - start).count();
}

template <class Action>
double seconds_of(Action action) {
  const Clock::time_point start = Clock::now();
  action();
  return seconds_since(start);
}

/// Records the values of one run of `solve(f)`. Returns a function that feeds them back, so that f costs
/// nothing, and gives the time for each evaluation in the second half, by when a bundle is full.
template <class Solve>
std::function<double()> replayer(const Problem& problem, Solve solve) {
  std::vector<double> values;
  solve([&](Point x) { return values.emplace_back(problem.f(x)); });
  return [values, solve] {
    const std::size_t half = values.size() / 2;
    std::size_t next = 0;
    Clock::time_point start;
    solve([&](Point) {
      if (next == half) start = Clock::now();
      return values[next++];
    });
    return 1e9 * seconds_since(start) / static_cast<double>(values.size() - half);
  };
}

void time_solvers() {
  std::cout << "Own time for each evaluation, ns (chained-mifflin2, jittered; " << linalg::kernels().name
            << ")\n| n | Subplex | ldgbm | ldgbm_plus |\n|---|---|---|---|\n";
  for (const std::size_t n : {100U, 1000U, 10'000U}) {
    const Problem problem = problems::jittered(problems::find("chained-mifflin2", n), 1);
    const std::size_t budget = (n == 100 ? 500 : 160) * n;
    std::vector replays{replayer(problem, [&](auto f) {
      std::size_t count = 0;
      run_nlopt(NLOPT_LN_SBPLX, problem.start, f, [&] { return ++count >= budget; });
    })};
    for (const Method method : {Method::ldgbm, Method::ldgbm_plus})
      replays.push_back(replayer(problem, [&, method](auto f) {
        (void)minimize(f, problem.start, {.method = method, .max_evaluations = budget, .tolerance = 0});
      }));
    // In turns, and the best of many, so that other load on the machine falls on none.
    std::vector least(replays.size(), std::numeric_limits<double>::infinity());
    for (const Clock::time_point start = Clock::now(); seconds_since(start) < 5;)
      for (std::size_t k = 0; k < replays.size(); ++k) least[k] = std::min(least[k], replays[k]());
    std::cout << "| " << n;
    for (const double time : least)
      std::cout << " | " << std::round(time) << " (" << rounded(time / least.front(), 2) << ")";
    std::cout << " |" << std::endl;
  }
}

void time_outputs() {
  std::cout << "Own time for each evaluation with outputs, ms, over a whole run of a dense fit\n"
               "| n | terms | sum_of_squares | sum_of_abs | max_abs |\n|---|---|---|---|---|\n";
  for (const auto& [n, terms] : {std::pair(100U, 1000U), {100U, 10'000U}, {1000U, 2000U}}) {
    std::cout << "| " << n << " | " << terms;
    for (const Loss loss : {Loss::sum_of_squares, Loss::sum_of_abs, Loss::max_abs}) {
      const problems::Model fit = problems::coupled(problems::sparse_fit(n, {loss, terms}, 1));
      double in_model = 0;
      const auto f = [&](Point x) {
        const Clock::time_point start = Clock::now();
        problems::Numbers outputs = fit.outputs(x);
        in_model += seconds_since(start);
        return outputs;
      };
      Result result;
      const double in_all = seconds_of([&] { result = minimize(f, fit.start, {.outputs = fit.shape}); });
      std::cout << " | " << rounded(1e3 * (in_all - in_model) / static_cast<double>(result.evaluations), 2)
                << std::flush;
    }
    std::cout << " |" << std::endl;
  }
}

// The grid is so coarse that the continuous answer is far from any of its points, which makes the trees
// large.
void time_discrete() {
  constexpr std::size_t n = 30;
  std::cout << "Time for each evaluation with 30 discrete variables, ms, over a whole run of a fit with 60 "
               "terms; and without the "
               "domains\n| told | sum_of_squares | sum_of_abs | max_abs |\n|---|---|---|---|\n";
  for (const bool folded : {false, true}) {
    std::cout << (folded ? "| one value" : "| the outputs");
    for (const Loss loss : {Loss::sum_of_squares, Loss::sum_of_abs, Loss::max_abs}) {
      problems::Model fit = problems::sparse_fit(n, {loss, 2 * n}, 1);
      if (folded) fit = problems::as_one_value(fit);
      for (double& entry : fit.start) entry = std::round(entry);
      const auto milliseconds = [&fit] {
        const Trial trial = run_trial({fit}, {}, {});
        return rounded(1e3 * trial.seconds / static_cast<double>(trial.evaluations), 2);
      };
      const std::string real = milliseconds();
      fit.domains.assign(n, Domain::multiples_of(0.25));
      std::cout << " | " << milliseconds() << "; " << real << std::flush;
    }
    std::cout << " |" << std::endl;
  }
}

void time_checkpoints() {
  std::cout << "Cost of the automatic checkpoint on a 1 ms objective\n";
  for (const std::size_t n : {10U, 1000U}) {
    const Problem problem = problems::jittered(problems::find("chained-mifflin2", n), 1);
    const auto f = [&](Point x) {
      for (const Clock::time_point end = Clock::now() + 1ms; Clock::now() < end;) {
      }
      return problem.f(x);
    };
    const simulator::Scratch folder(".", "ldgbm-");  // here, because the temporary folder may be in memory
    Options options{.max_evaluations = 5000, .tolerance = 0};
    const double without = seconds_of([&] { (void)minimize(f, problem.start, options); });
    options.checkpoint = folder / "run.ldgbm";
    const double with = seconds_of([&] { (void)minimize(f, problem.start, options); });
    std::cout << "n = " << n << ": " << rounded(100 * (with / without - 1), 2) << " %" << std::endl;
  }
}

void time_workers() {
  std::cout << "Time to the paper's tolerance at n = 200, sleeping 5 ms for each value\n";
  for (const char* name : {"chained-lq", "chained-cb3-2"}) {
    const Problem problem = problems::jittered(problems::find(name, 200), 1);
    const auto f = [&](Point x) {
      std::this_thread::sleep_for(5ms);
      return problem.f(x);
    };
    const auto time = [&](std::size_t workers, std::size_t line_points) {
      Solver solver(problem.start, {.target_value = problem.solved_below(), .line_points = line_points});
      return seconds_of([&] { run_parallel(solver, f, workers); });
    };
    const double many = time(32, 32);
    const double serial = time(1, 1);
    std::cout << name << ": 32 workers with line_points = 32 are " << rounded(time(1, 32) / many)
              << " times faster than one, and " << rounded(serial / many)
              << " times faster than one with the default; with the default they are "
              << rounded(serial / time(32, 1)) << " times faster" << std::endl;
  }
}

void spawn_and_wait(std::vector<std::string> arguments) {
  std::vector<char*> pointers(arguments.size() + 1);
  for (std::size_t k = 0; k < arguments.size(); ++k) pointers[k] = arguments[k].data();
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, "/dev/null", O_WRONLY, 0);
  pid_t pid = 0;
  if (::posix_spawn(&pid, pointers[0], &actions, nullptr, pointers.data(), environ) == 0)
    ::waitpid(pid, nullptr, 0);
  posix_spawn_file_actions_destroy(&actions);
}

// The objective, `cut`, prints the first of 100 coordinates.
void time_spawning() {
  constexpr int evaluations = 1000;
  const simulator::Scratch folder;
  std::string start;
  for (int j = 0; j < 100; ++j) start += "0.5 ";
  support::write_file(folder / "point", start + "\n");
  const std::string cut = simulator::find_program("cut");
  double bare = std::numeric_limits<double>::infinity();
  double ours = bare;
  for (int repeat = 0; repeat < 3; ++repeat) {
    bare = std::min(bare, seconds_of([&] {
                      for (int k = 0; k < evaluations; ++k)
                        spawn_and_wait({cut, "-d", " ", "-f1", folder / "point"});
                    }));
    simulator::Exit exit;
    ours = std::min(ours, seconds_of([&] {
                      exit = simulator::run_process(
                          {{LDGBM_PROGRAM, "minimize", "--x0", start, "--method", "ldgbm",
                            "--max-evaluations", concat(evaluations), "--", cut, "-d", " ", "-f1"}});
                    }));
    if (exit.output.text().find("budget_exhausted") == std::string::npos)
      throw std::runtime_error("the run ended early: " + exit.output.text());
  }
  std::cout << "An external evaluation takes " << rounded(ours / bare) << " times a bare spawn and wait of "
            << rounded(1e6 * bare / evaluations) << " us" << std::endl;
}

}  // namespace
}  // namespace ldgbm::bench

int main(int count, char** words) try {
  using namespace ldgbm::bench;
  const std::map<std::string, void (*)()> parts{{"solver", time_solvers},    {"outputs", time_outputs},
                                                {"discrete", time_discrete}, {"checkpoint", time_checkpoints},
                                                {"dense", time_dense},       {"sparse", time_sparse},
                                                {"workers", time_workers},   {"spawn", time_spawning}};
  if (count > 2 || (count == 2 && !parts.contains(words[1]))) {
    std::cerr << "usage: ldgbm-timing [solver|outputs|dense|sparse|discrete|checkpoint|workers|spawn]\n";
    return 2;
  }
  for (const auto& [name, part] : parts)
    if (count == 1 || name == words[1]) part();
  return 0;
} catch (const std::exception& error) {
  std::cerr << "ldgbm-timing: " << error.what() << '\n';
  return 1;
}

#include "algebra_timing.hpp"

#include <malloc.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <ctime>
#include <iostream>
#include <sstream>

#include "ldgbm/linalg/symmetric.hpp"
#include "ldgbm/problems/sparse.hpp"
#include "ldgbm/solver.hpp"
#include "ldgbm/support/random.hpp"
#include "ldgbm/support/text.hpp"

namespace ldgbm::bench {
namespace {

using problems::Numbers;
using support::rounded;

/// The solver's own processor time.
struct Costs {
  double seconds = 0;
  double longest = 0;  ///< of one `tell`
  double evaluations = 0;
  double memory = 0;      ///< the growth of the process, in MB
  double checkpoint = 0;  ///< at the end, in MB
};

Costs run_timed(Solver& solver, const problems::Model& model) {
  Costs costs;
  while (const auto request = solver.ask()) {
    const Numbers outputs = model.outputs(request->x);
    const std::clock_t start = std::clock();
    solver.tell(request->id, outputs);
    const double seconds = static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC;
    costs.seconds += seconds;
    costs.longest = std::max(costs.longest, seconds);
    ++costs.evaluations;
  }
  return costs;
}

/// A fit of n residuals under n curved inequalities, all of which depend on every variable.
problems::Model dense_design(std::size_t n) {
  support::Random random(1);
  linalg::Table slopes(n, n);
  Numbers targets(n);
  Numbers limits(n);
  for (std::size_t i = 0; i < n; ++i) {
    for (double& slope : slopes[i]) slope = random.uniform(-1, 1) * std::sqrt(3 / static_cast<double>(n));
    targets[i] = random.uniform(-2, 2);
    limits[i] = random.uniform(0.2, 1);
  }
  const auto outputs = [=](problems::Point x) {
    const Vector u = linalg::product(slopes, x);
    Numbers y(2 * n);
    for (std::size_t i = 0; i < n; ++i) {
      y[i] = x[i] - targets[i] + 0.1 * std::sin(u(i));
      y[n + i] = u(i) + 0.1 * u(i) * u(i) - limits[i];
    }
    return y;
  };
  return {"dense", {Loss::sum_of_squares, n, n}, outputs, Numbers(n, 0.1)};
}

double peak_megabytes() {
  rusage usage{};
  ::getrusage(RUSAGE_SELF, &usage);
  return static_cast<double>(usage.ru_maxrss) / 1024;
}

Costs chain_costs(std::size_t n) {
  const double before = peak_megabytes();
  const problems::Problem problem = problems::jittered(problems::find("chained-lq", n), 1);
  const problems::Model model = problems::shuffled(problems::in_terms(problem).value(), 1);
  Solver solver(model.start, {.target_value = problem.solved_below(), .outputs = model.shape});
  Costs costs = run_timed(solver, model);
  costs.memory = peak_megabytes() - before;
  std::ostringstream saved;
  solver.save(saved);
  costs.checkpoint = static_cast<double>(saved.tellp()) / (1024 * 1024);
  return costs;
}

/// In a process of its own, whose peak memory is then that of this run.
Costs chain_costs_apart(std::size_t n) {
  ::malloc_trim(0);  // or it would reuse pages that earlier measurements have freed, unseen
  std::array<int, 2> ends{};
  const pid_t child = ::pipe(ends.data()) == 0 ? ::fork() : -1;
  if (child < 0) throw std::runtime_error("no process could be started");
  Costs costs;
  if (child == 0) {
    costs = chain_costs(n);
    ::_exit(::write(ends[1], &costs, sizeof costs) > 0 ? 0 : 1);
  }
  ::close(ends[1]);
  const bool told = ::read(ends[0], &costs, sizeof costs) > 0;
  ::close(ends[0]);
  ::waitpid(child, nullptr, 0);
  if (!told) throw std::runtime_error("a run has failed");
  return costs;
}

}  // namespace

void time_dense() {
  std::cout << "Own time for a dense fit with as many inequalities as variables, s\n"
               "| n | algebra | evaluations | in all | longest step |\n|---|---|---|---|---|\n";
  const std::size_t usual = linalg::least_blocked;
  for (const std::size_t n : {450U, 1000U}) {
    const problems::Model model = dense_design(n);
    double plain = 0;
    for (const std::size_t least : {n + 1, usual}) {
      linalg::least_blocked = least;
      Solver solver(model.start, {.outputs = model.shape});
      const Costs costs = run_timed(solver, model);
      if (least > n) plain = costs.seconds;
      std::cout << "| " << n << " | " << (least > n ? "as for small problems" : "as it is") << " | "
                << costs.evaluations << " | " << rounded(costs.seconds) << " ("
                << rounded(costs.seconds / plain, 2) << ") | " << rounded(costs.longest, 2) << " |"
                << std::endl;
    }
  }
}

void time_sparse() {
  std::cout << "chained-lq in its terms, jittered and shuffled, to the paper's tolerance; with the ratios to "
               "the row above\n"
               "| n | evaluations | own time, s | memory, MB | checkpoint, MB |\n|---|---|---|---|---|"
            << std::endl;
  Costs last;
  for (const std::size_t n : {1000U, 10'000U, 100'000U}) {
    const Costs costs = chain_costs_apart(n);
    std::cout << "| " << n << " | " << costs.evaluations;
    for (double Costs::*part : {&Costs::seconds, &Costs::memory, &Costs::checkpoint}) {
      std::cout << " | " << rounded(costs.*part);
      if (last.*part > 0) std::cout << " (" << rounded(costs.*part / last.*part) << ")";
    }
    std::cout << " |" << std::endl;
    last = costs;
  }
}

}  // namespace ldgbm::bench

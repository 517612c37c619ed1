// hand_over_probe FOLDER TURN TURNS: takes runs of every kind one turn further from their checkpoints, and
// logs a digest of each point. The last turn finishes them.
#include <bit>
#include <fstream>
#include <iostream>

#include "support/output_runs.hpp"

int main(int count, char** arguments) try {
  using namespace ldgbm;
  if (count != 4) throw std::invalid_argument("usage: hand_over_probe FOLDER TURN TURNS");
  const std::uint64_t turn = std::stoul(arguments[2]);
  const bool last = turn == std::stoul(arguments[3]);
  for (const test::OutputRun& run : test::runs_of_every_kind()) {
    const std::string name = support::concat(arguments[1], "/", run.name);
    Solver solver = turn == 1 ? Solver(run.start, run.options) : Solver::load(name + ".ldgbm");
    const std::uint64_t stride = run.options.max_evaluations == 2000 ? 33 : 2;
    std::ofstream log(name + ".points", std::ios::app | std::ios::binary);
    for (const Trial& trial : solver.trials()) {
      if (!last && trial.id > stride * turn * turn) break;
      std::uint64_t digest = 0;
      for (const double entry : trial.x) digest = support::mix(digest + std::bit_cast<std::uint64_t>(entry));
      log << trial.id << ' ' << digest << '\n';
      trial.tell(run.f(trial.x));
    }
    if (last) log << solver.result().message << '\n';
    solver.save(name + ".ldgbm");
  }
  return 0;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}

#include "standings.hpp"

#include <iostream>

#include "ldgbm/bench/table.hpp"
#include "ldgbm/support/text.hpp"
#include "peers.hpp"

namespace ldgbm::bench {
namespace {

using support::concat;
using support::rounded;

/// Evaluations to the tolerance, over the cases that we and one of the rivals solved.
std::string ratio_to_fewest(const Trials& ours, std::span<const Trials> rivals) {
  GeometricMean mean;
  for (std::size_t k = 0; k < ours.size(); ++k) {
    std::uint64_t fewest = 0;
    for (const Trials& rival : rivals)
      if (rival[k].solved && (fewest == 0 || rival[k].to_tolerance < fewest)) fewest = rival[k].to_tolerance;
    if (ours[k].solved) mean.add_ratio(ours[k].to_tolerance, fewest);
  }
  return rounded(mean.value(), 2);
}

void print_own_stops(const Trials& ours) {
  GeometricMean gradients;
  std::size_t stopped = 0;
  double to_goal = 0;
  for (const Trial& trial : ours) {
    if (trial.solved) to_goal += static_cast<double>(trial.to_tolerance) / static_cast<double>(trial.n + 1);
    if (trial.ending != "converged" && trial.ending != "stalled") continue;
    gradients.add_ratio(trial.evaluations, trial.n + 1);
    ++stopped;
  }
  const Summary summary = summarise(ours);
  if (summary.solved > 0)
    std::cout << concat("Ours reached the goal after ",
                        rounded(to_goal / static_cast<double>(summary.solved), 2),
                        " (n + 1) evaluations, as an arithmetic mean.\n");
  if (stopped == 0) return;
  std::cout << concat("Ours stopped by itself on ", stopped, ", after ", rounded(gradients.value(), 2),
                      " (n + 1) evaluations. It said converged on ", summary.converged, ", of which ",
                      summary.false_claims, " outside the tolerance.\n");
}

}  // namespace

plot::Series data_profile(const Trials& trials, std::uint64_t most_gradients) {
  std::vector<double> costs;
  const auto budget = static_cast<double>(most_gradients);
  for (const Trial& trial : trials) {
    const double cost = static_cast<double>(trial.to_tolerance) / static_cast<double>(trial.n + 1);
    if (trial.solved && cost <= budget) costs.push_back(std::max(1.0, cost));
  }
  std::ranges::sort(costs);
  plot::Series series{trials.front().solver, {{1, 0}}};
  for (const double cost : costs)
    series.points.emplace_back(
        cost, static_cast<double>(series.points.size()) / static_cast<double>(trials.size()));
  series.points.emplace_back(budget, series.points.back().second);
  return series;
}

void print_standings(const std::vector<Trials>& results) {
  const auto cost = [](const Trial& trial) {
    return trial.solved ? trial.to_tolerance : std::numeric_limits<std::uint64_t>::max();
  };
  std::vector<const Trial*> winners;
  for (std::size_t k = 0; k < results.front().size(); ++k)
    winners.push_back(
        &(*std::ranges::min_element(results, {}, [&](const Trials& trials) { return cost(trials[k]); }))[k]);
  std::cout << "| solver | solved | fewest evaluations | ended by the time cap | ours over its evaluations "
               "|\n|---|---|---|---|---|\n";
  for (const Trials& trials : results) {
    const auto won = [&](const Trial* winner) {
      return winner->solved && winner->solver == trials.front().solver;
    };
    std::cout << concat("| ", trials.front().solver, " | ", std::ranges::count(trials, true, &Trial::solved),
                        " | ", std::ranges::count_if(winners, won), " | ",
                        std::ranges::count(trials, "time_cap", &Trial::ending), " | ",
                        ratio_to_fewest(results.front(), {&trials, 1}), " |\n");
  }
  std::vector<Trials> libraries(results.begin() + 1, results.end());
  std::erase_if(libraries, [](const Trials& trials) {
    return trials.front().solver == one_value || trials.front().solver == one_start;
  });
  std::cout << "\nOurs over the fewest of the peers: " << ratio_to_fewest(results.front(), libraries) << '\n';
  print_own_stops(results.front());
  std::cout << "\nWhere a peer needs fewer evaluations:\n";
  for (std::size_t k = 0; const Trial& ours : results.front())
    if (const Trial& winner = *winners[k++]; &winner != &ours)
      std::cout << concat("  ", ours.name, ", n = ", ours.n, ": ", winner.solver, " ", winner.to_tolerance,
                          ", ours ", ours.solved ? concat(ours.to_tolerance) : "unsolved", "\n");
}

}  // namespace ldgbm::bench

// Compares the default method with other solvers, and draws their data profiles (Moré and Wild, 2009).
#include <CLI/CLI.hpp>
#include <iostream>

#include "ldgbm/bench/progress_line.hpp"
#include "ldgbm/bench/table.hpp"
#include "ldgbm/plot/figure.hpp"
#include "ldgbm/support/file.hpp"
#include "ldgbm/support/text.hpp"
#include "peers.hpp"

namespace ldgbm::bench {
namespace {

using support::concat;
using Trials = std::vector<Trial>;

struct Contest {
  std::string name;
  std::vector<problems::Problem> cases;
  int digits = 0;
};

std::vector<Contest> contests(std::size_t max_n) {
  std::vector<Contest> all{{"the paper's cases", case_set("paper", 1)},
                           {"variants", {}},
                           {"6-digit values", case_set("paper", 1), 6}};
  for (const std::string_view set : {"jittered", "rotated", "families"})
    for (const auto& problem : case_set(set, 1))
      if (problem.n() > 20 || set == "families") all[1].cases.push_back(problem);
  std::erase_if(all[2].cases, [](const auto& problem) { return problem.n() > 200; });
  for (Contest& contest : all)
    std::erase_if(contest.cases, [=](const auto& problem) { return problem.n() > max_n; });
  std::erase_if(all, [](const Contest& contest) { return contest.cases.empty(); });
  return all;
}

/// The share of the cases solved within each budget, counted in gradients of n + 1 evaluations.
plot::Series data_profile(const Trials& trials, const Rules& rules) {
  std::vector<double> costs;
  const auto budget = static_cast<double>(rules.budget);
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
  std::cout << "| solver | solved | fewest evaluations | ended by the time cap |\n|---|---|---|---|\n";
  for (const Trials& trials : results) {
    const auto won = [&](const Trial* winner) {
      return winner->solved && winner->solver == trials.front().solver;
    };
    std::cout << concat("| ", trials.front().solver, " | ", std::ranges::count(trials, true, &Trial::solved),
                        " | ", std::ranges::count_if(winners, won), " | ",
                        std::ranges::count(trials, "time_cap", &Trial::ending), " |\n");
  }
  std::cout << "\nWhere a peer needs fewer evaluations:\n";
  for (std::size_t k = 0; const Trial& ours : results.front())
    if (const Trial& winner = *winners[k++]; &winner != &ours)
      std::cout << concat("  ", ours.name, ", n = ", ours.n, ": ", winner.solver, " ", winner.to_tolerance,
                          ", ours ", ours.solved ? concat(ours.to_tolerance) : "unsolved", "\n");
}

int run(int count, char** words) {
  CLI::App app("Compares ldgbm with NLopt's and pagmo's solvers.");
  Rules rules{.time_cap = 3, .stop_when_solved = true};
  std::size_t max_n = 1000;
  std::string picture = "profiles.svg";
  std::string table = "peers.csv";
  app.add_option("--time-cap", rules.time_cap, "Seconds of processor time for each run")
      ->check(CLI::PositiveNumber)
      ->capture_default_str();
  app.add_option("--max-n", max_n, "Only cases with at most this many variables")->check(CLI::Range(2, 1000));
  app.add_option("--plot", picture, "The data profiles, as .svg or .png")->capture_default_str();
  app.add_option("--csv", table, "Every run")->capture_default_str();
  CLI11_PARSE(app, count, words);

  std::string csv = "contest," + csv_header();
  std::vector<plot::Panel> panels;
  ProgressLine line;
  for (const Contest& contest : contests(max_n)) {
    rules.digits = contest.digits;
    const std::string title = concat(contest.name, " (", contest.cases.size(), ")");
    panels.push_back({title, "evaluations / (n + 1)", "share solved", true, false, true});
    std::vector<Trials> results;
    for (const Contender& contender : contenders()) {
      Trials& trials = results.emplace_back();
      for (const problems::Problem& problem : contest.cases) {
        line.show_bar(trials.size(), contest.cases.size(), concat(contender.name, " on ", contest.name));
        trials.push_back(contender.run(problem, rules));
        csv += contest.name + "," + csv_row(trials.back());
      }
      panels.back().series.push_back(data_profile(trials, rules));
      support::write_file(table, csv);
    }
    line.clear();
    std::cout << "## " << title << "\n\n";
    print_standings(results);
    std::cout << std::endl;
  }
  plot::draw(panels, picture);
  return 0;
}

}  // namespace
}  // namespace ldgbm::bench

int main(int count, char** words) {
  try {
    return ldgbm::bench::run(count, words);
  } catch (const std::exception& error) {
    std::cerr << "ldgbm-peers: " << error.what() << '\n';
    return 1;
  }
}

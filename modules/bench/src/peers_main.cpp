// Compares the default method with other solvers, and draws their data profiles (Moré and Wild, 2009).
#include <CLI/CLI.hpp>
#include <iostream>

#include "ldgbm/bench/mixed.hpp"
#include "ldgbm/bench/multimodal.hpp"
#include "ldgbm/bench/progress_line.hpp"
#include "ldgbm/bench/table.hpp"
#include "ldgbm/bench/verdicts.hpp"
#include "ldgbm/plot/figure.hpp"
#include "ldgbm/support/file.hpp"
#include "ldgbm/support/text.hpp"
#include "peers.hpp"
#include "standings.hpp"

namespace ldgbm::bench {
namespace {

using support::concat;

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

void print_verdicts(std::uint64_t first, std::uint64_t count, std::size_t max_n) {
  std::cout
      << "| set | cases | solved | of those, stalled | false verdicts | ended within 200 (n + 1) | not ended "
         "| stop, in n + 1 |\n|---|---|---|---|---|---|---|---|\n";
  std::string false_ones;
  for (const std::string_view set : verdict_set_names) {
    const Verdicts found = verdicts_on(set, first, count);
    std::cout << concat("| ", set, " | ", count, " | ", found.solved, " | ", found.stalled, " | ",
                        found.false_ones.size(), " | ", found.quick, " | ", found.unended, " | ",
                        support::rounded(found.cost, 2), " |")
              << std::endl;
    for (const std::string& name : found.false_ones) false_ones += concat("false: ", name, "\n");
  }
  std::cout << '\n' << false_ones << "The most of the gap that is left on 5 trees of pipes\n";
  for (const std::size_t n : {40U, 150U, 450U}) {
    double most = 0;
    for (std::uint64_t k = first; n <= max_n && k < first + 5; ++k)
      most = std::max(most, gap_left_on_pipes(n, k));
    if (n <= max_n) std::cout << "n = " << n << ": " << support::rounded(most, 2) << std::endl;
  }
}

/// Holds contests, and keeps their table and their profiles.
class Tournament {
 public:
  explicit Tournament(std::string table) : table_(std::move(table)) {}

  template <class Case>
  void hold(const std::string& name, const std::vector<Case>& cases,
            const std::vector<Entrant<Case>>& entrants, const Rules& rules, std::uint64_t most_gradients) {
    const std::string title = concat(name, " (", cases.size(), ")");
    panels_.push_back({title, "evaluations / (n + 1)", "share solved", true, false, true});
    std::vector<Trials> results;
    for (const Entrant<Case>& entrant : entrants) {
      Trials& trials = results.emplace_back();
      for (const Case& task : cases) {
        line_.show_bar(trials.size(), cases.size(), concat(entrant.name, " on ", name));
        trials.push_back(entrant.run(task, rules));
        csv_ += name + "," + csv_row(trials.back());
      }
      panels_.back().series.push_back(data_profile(trials, most_gradients));
      support::write_file(table_, csv_);
    }
    line_.clear();
    std::cout << "## " << title << "\n\n";
    print_standings(results);
    std::cout << std::endl;
  }

  void draw(const std::string& picture) const { plot::draw(panels_, picture); }

 private:
  std::string table_;
  std::string csv_ = "contest," + csv_header();
  std::vector<plot::Panel> panels_;
  ProgressLine line_;
};

int run(int count, char** words) {
  CLI::App app("Compares ldgbm with NLopt's and pagmo's solvers.");
  Rules rules{.time_cap = 3, .stop_when_solved = true};
  std::size_t max_n = 1000;
  std::vector<std::string> sets;
  std::uint64_t seed = 1;
  bool rough = false;
  bool smooth = false;
  bool mixed = false;
  std::uint64_t draws = 0;
  std::uint64_t verdicts = 0;
  std::string picture = "profiles.svg";
  std::string table = "peers.csv";
  app.add_option("--time-cap", rules.time_cap, "Seconds of processor time for each run")
      ->check(CLI::PositiveNumber)
      ->capture_default_str();
  app.add_option("--max-n", max_n, "Only cases with at most this many variables")->check(CLI::Range(2, 1000));
  app.add_option("--plot", picture, "The data profiles, as .svg or .png")->capture_default_str();
  app.add_option("--csv", table, "Every run")->capture_default_str();
  app.add_option("--outputs", sets, "These sets of problems with outputs instead, separated by commas")
      ->delimiter(',')
      ->check(CLI::IsMember(std::vector<std::string>(model_set_names.begin(), model_set_names.end())));
  app.add_option("--seed", seed, "Above 1, variants of those sets")->check(CLI::PositiveNumber);
  app.add_flag("--rough", rough, "Only our own method, on rough simulators");
  app.add_flag("--smooth", smooth, "Smooth functions of one value instead, without a box and in one");
  app.add_flag("--discrete", mixed, "Problems with discrete variables instead");
  app.add_option("--multimodal", draws, "So many draws of each problem with many minima instead")
      ->check(CLI::PositiveNumber);
  app.add_option("--verdicts", verdicts,
                 "Only our own method, on so many cases of each set that tests verdicts")
      ->check(CLI::PositiveNumber);
  CLI11_PARSE(app, count, words);
  if (verdicts > 0) {
    print_verdicts((seed - 1) * verdicts + 1, verdicts, max_n);
    return 0;
  }

  if (rough) {
    std::cout << "The share of the gap left on 100 rough simulators\n";
    using enum problems::RoughLimit;
    for (const auto& [limit, name] :
         {std::pair(none, "no constraint"), {measured, "a constraint"}, {flag, "a 0/1 constraint"}})
      std::cout << name << ": " << support::rounded(rough_gap(limit, 100), 2) << std::endl;
    return 0;
  }
  Tournament tournament(table);
  for (const std::string& set : sets) {
    std::vector<ModelCase> cases = model_set(set, seed);
    std::erase_if(cases, [=](const ModelCase& task) { return task.model.n() > max_n; });
    if (cases.empty()) throw std::invalid_argument(concat("the set ", set, " has no case that small"));
    tournament.hold(set, cases, model_contenders(), rules, cases.front().budget);
  }
  for (const bool in_a_box : smooth ? std::vector{false, true} : std::vector<bool>()) {
    std::vector<ModelCase> cases = smooth_set(in_a_box, seed);
    std::erase_if(cases, [=](const ModelCase& task) { return task.model.n() > max_n; });
    tournament.hold(in_a_box ? "smooth in a box" : "smooth", cases, smooth_contenders(in_a_box), rules,
                    cases.front().budget);
  }
  for (const std::string_view set : std::span(mixed_set_names).first(mixed ? mixed_set_names.size() : 0)) {
    std::vector<ModelCase> cases = mixed_set(set, seed);
    std::erase_if(cases, [=](const ModelCase& task) { return task.model.n() > max_n; });
    if (!cases.empty())
      tournament.hold(std::string(set), cases,
                      mixed_contenders(!set.starts_with("counts") && set != "unlike"), rules,
                      cases.front().budget);
  }
  std::vector<ModelCase> drawn;
  for (std::uint64_t k = 1; k <= draws; ++k)
    std::ranges::copy_if(multimodal_set((seed - 1) * draws + k), std::back_inserter(drawn),
                         [=](const ModelCase& task) { return task.model.n() <= max_n; });
  if (draws > 0) tournament.hold("many minima", drawn, global_contenders(), rules, drawn.front().budget);
  for (const Contest& contest :
       sets.empty() && !smooth && !mixed && draws == 0 ? contests(max_n) : std::vector<Contest>()) {
    rules.digits = contest.digits;
    tournament.hold(contest.name, contest.cases, contenders(), rules, rules.budget);
  }
  tournament.draw(picture);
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

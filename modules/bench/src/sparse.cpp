#include "ldgbm/bench/sparse.hpp"

#include <iomanip>
#include <sstream>

#include "ldgbm/problems/sparse.hpp"
#include "ldgbm/support/text.hpp"

namespace ldgbm::bench {
namespace {

std::vector<TermsCase> sparse_set(std::uint64_t seed) {
  std::vector<TermsCase> cases;
  for (const std::size_t n : {1000U, 10'000U})
    for (const problems::Problem& problem : problems::scalable_problems(n))
      if (const auto model = problems::in_terms(problems::jittered(problem, seed)))
        cases.push_back({problem.id, problems::shuffled(*model, seed)});
  support::Random random(seed, 38);
  for (const problems::Structure structure : problems::all_structures) {
    for (const Loss loss : {Loss::sum, Loss::sum_of_squares, Loss::sum_of_abs, Loss::max, Loss::max_abs}) {
      problems::Model model = problems::sparse_problem(structure, loss, 1100 + random.below(3900), seed);
      cases.push_back({model.name, std::move(model)});
    }
  }
  return cases;
}

}  // namespace

std::vector<TermsCase> terms_set(std::string_view name, std::uint64_t seed) {
  if (name == "sparse") return sparse_set(seed);
  std::vector<TermsCase> cases;
  for (const problems::Problem& problem : case_set(name, seed))
    if (const auto model = problems::in_terms(problem)) cases.push_back({problem.id, *model});
  return cases;
}

Trial run_trial(const TermsCase& task, const Options& options, const Rules& rules) {
  const problems::Model& model = task.model;
  const ModelCase conditions{
      .model = model, .goal = model.optimum + model.accuracy, .budget = rules.budget, .digits = rules.digits};
  Trial trial = run_trial(conditions, options, rules);
  trial.name = model.name.substr(0, model.name.find("/jittered")) + "/terms";
  trial.id = trial.name;  // which has no row in the paper's tables
  return trial;
}

std::string format_terms_table(std::span<const Trial> trials) {
  std::ostringstream table;
  const auto add_row = [&table](const std::string& name, const std::string& ending, const auto&... numbers) {
    table << std::left << std::setw(37) << name << std::right;
    ((table << std::setw(10) << numbers), ...);
    table << "  " << ending << '\n';
  };
  add_row("told the terms", "", "", "first", "at its");
  add_row("case", "ending", "n", "within", "stop", "error", "cpu s");
  std::size_t solved = 0;
  std::size_t converged = 0;
  std::size_t false_claims = 0;
  for (const Trial& trial : trials) {
    add_row(trial.name, trial.ending, trial.n,
            trial.to_tolerance > 0 ? support::concat(trial.to_tolerance) : "fail", trial.evaluations,
            support::rounded(trial.error, 2), std::round(trial.seconds * 100) / 100);
    solved += trial.solved ? 1 : 0;
    converged += trial.ending == "converged" ? 1 : 0;
    false_claims += trial.ending == "converged" && !trial.solved ? 1 : 0;
  }
  table << "solved " << solved << " of " << trials.size() << ", and said converged on " << converged
        << ", of which " << false_claims << " outside the tolerance\n";
  return table.str();
}

}  // namespace ldgbm::bench

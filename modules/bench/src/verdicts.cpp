#include "ldgbm/bench/verdicts.hpp"

#include <cmath>

#include "ldgbm/bench/table.hpp"
#include "ldgbm/support/text.hpp"

namespace ldgbm::bench {
namespace {

constexpr std::uint64_t verdict_budget = 3000;
constexpr std::uint64_t quick_budget = 200;
constexpr std::uint64_t smooth_budget = 500;
constexpr std::uint64_t generated_smooth = 140;

/// A problem whose every local minimum has the optimal value, from each of the generators in turn.
problems::Model with_one_minimum(std::uint64_t k) {
  constexpr std::size_t largest = 12;
  constexpr std::size_t kinked_size = 5;
  constexpr std::uint64_t generators = 6;
  constexpr std::uint64_t redraw = generators * 1'000'003;
  problems::Model model;
  if (k % generators == 0) model = problems::generated_design(k);
  if (k % generators == 1) model = problems::generated_sizing(k);
  if (k % generators == 2) {
    const std::vector<problems::Model> kinds = problems::kinked_designs(kinked_size, k);
    model = kinds[k / generators % kinds.size()];
  }
  if (k % generators == 3) model = problems::linear_program(k, problems::Ending::minimum);
  if (k % generators == 4) model = problems::smooth_problem(k);
  if (k % generators == 5) model = model_of(problems::generated(k));
  // Ripples make other minima, a sentinel is no longer one in other units, a second offset leaves x no
  // digits, and rounding would move a start on the edge of failures into them.
  const auto has = [&](const char* word) { return model.name.find(word) != std::string::npos; };
  if (model.n() > largest || has("ripples") || has("sentinel") || has("offset") || has("corner") ||
      has("edge"))
    return with_one_minimum(k + redraw);
  model.accuracy = std::max(model.accuracy, 1e-4 * std::max(1.0, std::abs(model.optimum)));
  return model;
}

}  // namespace

ModelCase verdict_case(std::string_view set, std::uint64_t k) {
  using enum problems::Ending;
  if (std::ranges::find(verdict_set_names, set) == verdict_set_names.end())
    throw std::invalid_argument(support::concat("there is no set '", set, "' of verdicts"));
  const problems::Model model = set == "distant"        ? problems::distant_problem(k)
                                : set == "restated"     ? problems::restated(with_one_minimum(k), k)
                                : set == "distant-fits" ? problems::distant_fit(k)
                                : set == "degenerate"   ? problems::linear_program(k, minimum)
                                : set == "conflicting"  ? problems::linear_program(k, infeasible)
                                                        : problems::linear_program(k, unbounded);
  return {model, model.optimum + model.accuracy, verdict_budget};
}

Verdicts verdicts_on(std::string_view set, std::uint64_t first, std::uint64_t count) {
  const std::string_view truth = set == "conflicting" ? "infeasible" : set == "unbounded" ? set : "converged";
  Verdicts verdicts;
  GeometricMean cost;
  for (std::uint64_t k = first; k < first + count; ++k) {
    const Trial trial = run_trial(verdict_case(set, k), {}, {});
    const bool solved = truth == "converged" ? trial.solved : trial.ending == truth;
    const bool ended = trial.ending != "budget_exhausted";
    verdicts.solved += solved ? 1 : 0;
    verdicts.stalled += solved && trial.ending == "stalled" ? 1 : 0;
    verdicts.unended += ended ? 0 : 1;
    verdicts.quick += ended && trial.evaluations <= quick_budget * (trial.n + 1) ? 1 : 0;
    if (ended && trial.ending != "stalled" && !(solved && trial.ending == truth))
      verdicts.false_ones.push_back(trial.name);
    cost.add_ratio(trial.evaluations, trial.n + 1);
  }
  verdicts.cost = cost.value();
  return verdicts;
}

std::vector<ModelCase> smooth_set(bool in_a_box, std::uint64_t seed) {
  std::vector<ModelCase> cases = model_set("squares", seed);
  for (ModelCase& task : cases) {
    task.model = problems::as_one_value(in_a_box ? problems::in_a_box(task.model) : task.model);
    task.budget = smooth_budget;
  }
  for (std::uint64_t k = 1; k <= generated_smooth; ++k) {
    const problems::Model model = problems::smooth_problem((seed - 1) * generated_smooth + k, in_a_box);
    cases.push_back({model, model.optimum + model.accuracy, smooth_budget});
  }
  return cases;
}

double gap_left_on_pipes(std::size_t n, std::uint64_t seed) {
  constexpr std::uint64_t budget = 10;
  const problems::Model model = problems::pipe_tree(n, seed);
  return share_of_gap_left({model, model.optimum, budget});
}

}  // namespace ldgbm::bench

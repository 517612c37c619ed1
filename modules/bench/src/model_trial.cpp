#include "ldgbm/bench/model_trial.hpp"

#include <stdexcept>

#include "ldgbm/core/loss.hpp"
#include "ldgbm/solver.hpp"
#include "ldgbm/support/text.hpp"

namespace ldgbm::bench {
namespace {

using problems::Model;
using problems::Numbers;

// The shares of the gap from the start that More and Wild let remain, and their noise.
constexpr double exact_gap = 1e-5;
constexpr double noisy_gap = 1e-3;
constexpr double fit_noise = 1e-3;

// Errors that count as solved, over the larger of 1 and the optimum.
constexpr double design_error = 1e-4;
constexpr double kinked_error = 1e-3;

constexpr std::uint64_t design_budget = 200;
constexpr std::uint64_t kinked_budget = 2000;
constexpr std::uint64_t generated_designs = 50;

std::vector<ModelCase> fits(Loss loss, double noise, std::uint64_t seed) {
  std::vector<ModelCase> cases;
  for (Model model : problems::more_wild(loss)) {
    if (seed > 1) model = problems::jittered(model, seed);
    const double gap = methods::loss_of(model.shape, model.outputs(model.start)) - model.optimum;
    cases.push_back(
        {.model = model, .goal = model.optimum + (noise > 0 ? noisy_gap : exact_gap) * gap, .noise = noise});
  }
  return cases;
}

ModelCase design(const Model& model, double error = design_error, std::uint64_t budget = design_budget) {
  return {model, model.optimum + error * std::max(1.0, std::abs(model.optimum)), budget};
}

}  // namespace

ModelMeter::ModelMeter(std::string solver, const ModelCase& task, const Rules& rules)
    : task_(task),
      axes_(task.model.domains.begin(), task.model.domains.end()),
      referee_({std::move(solver), task.model.name, task.model.name, task.model.n()}, rules,
               task.budget * (task.model.n() + 1)) {}

Numbers ModelMeter::operator()(problems::Point x) {
  const Model& model = task_.model;
  const bool possible = !over() && linalg::max_abs(x) < linalg::infinity;
  const Numbers exact = possible ? model.outputs(x) : Numbers(model.shape.size(), linalg::infinity);
  Numbers told = exact;
  for (double& output : told) {
    if (task_.noise > 0) output *= 1 + random_.uniform(-task_.noise, task_.noise);
    if (task_.digits > 0) output = problems::printed(output, task_.digits);
  }
  bool counts = linalg::max_abs(told) < linalg::infinity &&
                methods::violation_of(model.shape, told) <= task_.feasibility;
  for (std::size_t j = 0; j < axes_.size(); ++j) counts = counts && axes_[j].nearest(x[j]) == x[j];
  const double value = methods::loss_of(model.shape, exact);
  referee_.count(x, counts ? methods::loss_of(model.shape, told) : linalg::infinity,
                 (value - model.optimum) / (1 + std::abs(model.optimum)), value <= task_.goal);
  return told;
}

Model model_of(const problems::Problem& problem) {
  const auto outputs = [f = problem.f](problems::Point x) { return Numbers{f(x)}; };
  return {.name = problem.name,
          .shape = {},
          .outputs = outputs,
          .start = problem.start,
          .optimum = problem.optimum,
          .accuracy = problem.solved_below() - problem.optimum};
}

Options options_for(const ModelCase& task, Options options) {
  options.outputs = task.model.shape;
  options.lower = linalg::copy_of(task.model.lower);
  options.upper = linalg::copy_of(task.model.upper);
  options.feasibility = task.feasibility;
  options.domains = task.model.domains;
  return options;
}

Trial run_trial(const ModelCase& task, const Options& options, const Rules& rules) {
  ModelMeter meter(std::string(to_string(options.method)), task, rules);
  Solver solver(task.model.start, options_for(task, options));
  while (const auto request = meter.over() ? std::nullopt : solver.ask())
    solver.tell(request->id, meter(request->x));
  return meter.finish(to_string(solver.status()));
}

double share_of_gap_left(const ModelCase& task) {
  const Model& model = task.model;
  const double at_start = methods::loss_of(model.shape, model.outputs(model.start));
  return run_trial(task, {}, {}).error * (1 + std::abs(model.optimum)) / (at_start - model.optimum);
}

double rough_gap(problems::RoughLimit limit, std::uint64_t simulators) {
  constexpr std::uint64_t budget = 40;
  constexpr double least_share = 1e-6;
  double sum = 0;
  for (std::uint64_t seed = 1; seed <= simulators; ++seed) {
    const Model model = problems::rough_simulator(seed, limit);
    sum += std::log(std::clamp(share_of_gap_left({model, model.optimum, budget}), least_share, 1.0));
  }
  return std::exp(sum / static_cast<double>(simulators));
}

std::vector<ModelCase> model_set(std::string_view name, std::uint64_t seed) {
  if (std::ranges::find(model_set_names, name) == model_set_names.end())
    throw std::invalid_argument(support::concat("there is no set '", name, "' of problems with outputs"));
  const double noise = name.starts_with("noisy") ? fit_noise : 0;
  if (name.ends_with("squares")) return fits(Loss::sum_of_squares, noise, seed);
  if (name.ends_with("abs")) return fits(Loss::sum_of_abs, noise, seed);
  if (name == "max") return fits(Loss::max_abs, noise, seed);

  std::vector<ModelCase> cases;
  if (name == "designs" || name == "sizings") {
    const auto generate = name == "designs" ? problems::generated_design : problems::generated_sizing;
    for (std::uint64_t k = 1; k <= generated_designs; ++k)
      cases.push_back(design(generate((seed - 1) * generated_designs + k)));
  } else if (name == "kinked") {
    for (const std::size_t n : {8U, 20U, 50U, 200U})
      for (const Model& model : problems::kinked_designs(n, seed))
        cases.push_back(design(model, kinked_error, kinked_budget));
  } else {
    for (Model model : problems::textbook_designs()) {
      if (seed > 1) model = problems::jittered(model, seed);
      if (name == "mixed-units") model = problems::in_mixed_units(model, seed + cases.size());
      if (name == "redundant") model = problems::with_redundant_constraints(model);
      cases.push_back(design(model));
      if (name == "six-digits") cases.back().digits = 6;
    }
  }
  return cases;
}

}  // namespace ldgbm::bench

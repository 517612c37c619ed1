#include "ldgbm/bench/multimodal.hpp"

#include "ldgbm/problems/multimodal.hpp"

namespace ldgbm::bench {
namespace {

// The error that counts as solved, over the larger of 1 and the optimum.
constexpr double multimodal_error = 1e-4;
constexpr std::uint64_t multimodal_budget = 500;

}  // namespace

std::vector<ModelCase> multimodal_set(std::uint64_t seed) {
  std::vector<ModelCase> cases;
  for (const auto draw : {problems::multimodal_fits, problems::arrangements, problems::multimodal_classics})
    for (const problems::Model& model : draw(seed))
      cases.push_back({.model = model,
                       .goal = model.optimum + multimodal_error * std::max(1.0, std::abs(model.optimum)),
                       .budget = multimodal_budget,
                       .starts = multimodal_budget * (model.n() + 1)});
  return cases;
}

Trial run_with_starts(const ModelCase& task, const Rules& rules) {
  return run_trial(task, {.starts = task.starts}, rules);
}

}  // namespace ldgbm::bench

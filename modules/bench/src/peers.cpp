#include "peers.hpp"

#include <cmath>
#include <pagmo/algorithms/cmaes.hpp>
#include <pagmo/population.hpp>
#include <pagmo/problem.hpp>

#include "nlopt_run.hpp"

namespace ldgbm::bench {
namespace {

using problems::Problem;

Contender nlopt_peer(const std::string& name, nlopt_algorithm algorithm) {
  return {name, [=](const Problem& problem, const Rules& rules) {
            Meter meter(name, problem, rules);
            run_nlopt(
                algorithm, problem.start, [&](problems::Point x) { return finite(meter(x)); },
                [&] { return meter.over(); });
            return meter.finish("stopped");
          }};
}

struct RunOver {};

/// pagmo needs bounds, but only takes the first step size from them: 0.5 max(1, |x0_j|).
struct PagmoProblem {
  Meter* meter = nullptr;
  std::vector<double> start{0};

  [[nodiscard]] pagmo::vector_double fitness(const pagmo::vector_double& x) const {
    if (meter->over()) throw RunOver();
    return {finite((*meter)(x))};
  }

  [[nodiscard]] std::pair<pagmo::vector_double, pagmo::vector_double> get_bounds() const {
    std::pair bounds(start, start);
    for (std::size_t j = 0; j < start.size(); ++j) {
      bounds.first[j] -= 0.5 * std::max(1.0, std::abs(start[j]));
      bounds.second[j] += 0.5 * std::max(1.0, std::abs(start[j]));
    }
    return bounds;
  }
};

Trial run_cma_es(const Problem& problem, const Rules& rules) {
  Meter meter("CMA-ES", problem, rules);
  pagmo::population population{pagmo::problem(PagmoProblem{&meter, problem.start})};
  const double value = meter(problem.start);
  const auto size = 4 + static_cast<std::size_t>(3 * std::log(problem.n()));  // Hansen's default
  while (population.size() < size) population.push_back(problem.start, {value});
  try {
    pagmo::cmaes(std::numeric_limits<unsigned>::max() - 1, -1, -1, -1, -1, 0.5, 0, 1e-12, false, false, 1)
        .evolve(population);
  } catch (const RunOver&) {  // the only way to stop it from outside
  }
  return meter.finish("stopped");
}

}  // namespace

std::vector<Contender> contenders() {
  return {{"ldgbm_plus",
           [](const Problem& problem, const Rules& rules) { return run_trial(problem, {}, rules); }},
          nlopt_peer("Subplex", NLOPT_LN_SBPLX),
          nlopt_peer("PRAXIS", NLOPT_LN_PRAXIS),
          nlopt_peer("NEWUOA", NLOPT_LN_NEWUOA),
          nlopt_peer("BOBYQA", NLOPT_LN_BOBYQA),
          nlopt_peer("Nelder-Mead", NLOPT_LN_NELDERMEAD),
          {"CMA-ES", run_cma_es}};
}

std::vector<ModelContender> smooth_contenders(bool in_a_box) {
  std::vector<ModelContender> all{
      {"ldgbm_plus", [](const ModelCase& task, const Rules& rules) { return run_trial(task, {}, rules); }}};
  for (const auto& peer :
       {std::pair("BOBYQA", NLOPT_LN_BOBYQA), {"NEWUOA", NLOPT_LN_NEWUOA}, {"Subplex", NLOPT_LN_SBPLX}}) {
    if (in_a_box && peer.second == NLOPT_LN_NEWUOA) continue;
    all.push_back({peer.first, [peer](const ModelCase& task, const Rules& rules) {
                     ModelMeter meter(peer.first, task, rules);
                     run_nlopt(
                         peer.second, task.model.start,
                         [&](problems::Point x) { return finite(meter(x).front()); },
                         [&] { return meter.over(); }, task.model.lower, task.model.upper);
                     return meter.finish("stopped");
                   }});
  }
  return all;
}

}  // namespace ldgbm::bench

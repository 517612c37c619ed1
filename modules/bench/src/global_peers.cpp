// The peers for problems with many local minima. Each knows the bounds, and sees one value.
#include <pagmo/algorithms/cmaes.hpp>
#include <pagmo/algorithms/de.hpp>
#include <pagmo/algorithms/sade.hpp>
#include <pagmo/population.hpp>
#include <pagmo/problem.hpp>

#include "ldgbm/bench/multimodal.hpp"
#include "ldgbm/core/loss.hpp"
#include "nlopt_run.hpp"
#include "peers.hpp"

namespace ldgbm::bench {
namespace global {

using problems::Numbers;

// A population has converged, and is replaced, once its values or points agree to this.
constexpr double restart_tolerance = 1e-7;

// Of differential evolution. The usual 10 n has too few generations within the budget.
constexpr std::size_t evolved_population = 20;

struct Spent {};

/// The loss of a model, for pagmo.
struct Loss {
  const problems::Model* model = nullptr;
  ModelMeter* meter = nullptr;

  [[nodiscard]] double operator()(problems::Point x) const {
    return finite(methods::loss_of(model->shape, (*meter)(x)));
  }
  [[nodiscard]] Numbers fitness(const Numbers& x) const {
    if (meter->over()) throw Spent();
    return {(*this)(x)};
  }
  [[nodiscard]] std::pair<Numbers, Numbers> get_bounds() const { return {model->lower, model->upper}; }
};

/// `evolve` gets the problem and the number of the restart, from 1.
template <class Evolve>
ModelContender restarted(const std::string& name, Evolve evolve) {
  return {name, [=](const ModelCase& task, const Rules& rules) {
            ModelMeter meter(name, task, rules);
            const pagmo::problem problem(Loss{&task.model, &meter});
            try {
              for (unsigned restart = 1; !meter.over(); ++restart) evolve(problem, restart);
            } catch (const Spent&) {  // the only way to stop it from outside
            }
            return meter.finish("stopped");
          }};
}

constexpr unsigned endless = 1'000'000;

/// Each restart doubles the population, as in Auger and Hansen (2005).
void cma_es(const pagmo::problem& problem, unsigned restart) {
  const auto size = (4 + static_cast<std::size_t>(3 * std::log(problem.get_nx()))) << (restart - 1);
  pagmo::cmaes(endless, -1, -1, -1, -1, 0.3, restart_tolerance, restart_tolerance, false, true, restart)
      .evolve(pagmo::population(problem, size, restart));
}

void differential_evolution(const pagmo::problem& problem, unsigned restart) {
  pagmo::de(endless, 0.8, 0.9, 2, restart_tolerance, restart_tolerance, restart)
      .evolve(pagmo::population(problem, evolved_population, restart));
}

void self_adaptive_evolution(const pagmo::problem& problem, unsigned restart) {
  pagmo::sade(endless, 2, 1, restart_tolerance, restart_tolerance, false, restart)
      .evolve(pagmo::population(problem, evolved_population, restart));
}

ModelContender nlopt_global(const std::string& name, nlopt_algorithm algorithm) {
  return {name, [=](const ModelCase& task, const Rules& rules) {
            ModelMeter meter(name, task, rules);
            const problems::Model& model = task.model;
            run_nlopt(
                algorithm, model.start, Loss{&model, &meter}, [&] { return meter.over(); }, model.lower,
                model.upper);
            return meter.finish("stopped");
          }};
}

Trial renamed(Trial trial, const char* name) {
  trial.solver = name;
  return trial;
}

}  // namespace global

std::vector<ModelContender> global_contenders() {
  using namespace global;
  const auto folded = [](ModelCase task, const Rules& rules) {
    task.model = problems::as_one_value(task.model);
    return renamed(run_with_starts(task, rules), one_value);
  };
  const auto once = [](const ModelCase& task, const Rules& rules) {
    return renamed(run_trial(task, {}, rules), one_start);
  };
  return {{"ldgbm_plus", run_with_starts},
          {one_value, folded},
          {one_start, once},
          restarted("CMA-ES with restarts", cma_es),
          restarted("differential evolution", differential_evolution),
          restarted("self-adaptive evolution", self_adaptive_evolution),
          nlopt_global("DIRECT", NLOPT_GN_DIRECT),
          nlopt_global("DIRECT-L", NLOPT_GN_DIRECT_L),
          nlopt_global("CRS2", NLOPT_GN_CRS2_LM),
          nlopt_global("MLSL with BOBYQA", NLOPT_G_MLSL_LDS),
          nlopt_global("ISRES", NLOPT_GN_ISRES),
          nlopt_global("ESCH", NLOPT_GN_ESCH)};
}

}  // namespace ldgbm::bench

// The peers for problems with discrete variables.
#include <pagmo/algorithms/gaco.hpp>
#include <pagmo/algorithms/ihs.hpp>
#include <pagmo/population.hpp>
#include <pagmo/problem.hpp>

#include "ldgbm/bench/mixed.hpp"
#include "ldgbm/core/loss.hpp"
#include "ldgbm/solver.hpp"
#include "ldgbm/solver/domains.hpp"
#include "nlopt_run.hpp"
#include "peers.hpp"

namespace ldgbm::bench {
namespace mixed {

using problems::Model;
using problems::Numbers;

// The size of their populations. With 100 (n + 1) evaluations, larger ones have too few generations.
constexpr unsigned population_size = 20;

struct OutOfBudget {};

/// A bounded model as pagmo wants it: the real variables first, and then each discrete one as a place in its
/// list.
class PagmoModel {
 public:
  PagmoModel() = default;
  PagmoModel(const Model& model, ModelMeter& meter) : model_(&model), meter_(&meter), lists_(model.n()) {
    for (const bool discrete : {false, true}) {
      for (std::size_t j = 0; j < model.n(); ++j) {
        const methods::Axis axis(model.domains[j]);
        if (axis.discrete() != discrete) continue;
        order_.push_back(j);
        if (discrete) lists_[j].push_back(axis.ceil(model.lower[j]));
        while (discrete && axis.next(lists_[j].back(), 1) <= model.upper[j])
          lists_[j].push_back(axis.next(lists_[j].back(), 1));
      }
    }
  }

  [[nodiscard]] Numbers start() const {
    Numbers z;
    for (const std::size_t j : order_) {
      const auto place = std::ranges::find(lists_[j], model_->start[j]) - lists_[j].begin();
      z.push_back(lists_[j].empty() ? model_->start[j] : static_cast<double>(place));
    }
    return z;
  }

  /// The loss, the equalities and the inequalities.
  [[nodiscard]] Numbers fitness(const Numbers& z) const {
    if (meter_->over()) throw OutOfBudget();
    Numbers x(z.size());
    for (std::size_t k = 0; const std::size_t j : order_) {
      const double entry = z[k++];
      x[j] = lists_[j].empty() ? entry : lists_[j].at(static_cast<std::size_t>(entry));
    }
    const Numbers y = (*meter_)(x);
    const Outputs& shape = model_->shape;
    Numbers all{finite(methods::loss_of(shape, y))};
    for (std::size_t k = 0; k < shape.constraints(); ++k)
      all.push_back(finite(y[shape.terms + (k + shape.inequalities) % shape.constraints()]));
    return all;
  }

  [[nodiscard]] std::pair<Numbers, Numbers> get_bounds() const {
    std::pair<Numbers, Numbers> bounds;
    for (const std::size_t j : order_) {
      bounds.first.push_back(lists_[j].empty() ? model_->lower[j] : 0);
      bounds.second.push_back(lists_[j].empty() ? model_->upper[j]
                                                : static_cast<double>(lists_[j].size() - 1));
    }
    return bounds;
  }
  [[nodiscard]] std::size_t get_nix() const {
    return order_.size() - static_cast<std::size_t>(std::ranges::count(lists_, Numbers()));
  }
  [[nodiscard]] std::size_t get_nec() const { return model_->shape.equalities; }
  [[nodiscard]] std::size_t get_nic() const { return model_->shape.inequalities; }

 private:
  const Model* model_ = nullptr;
  ModelMeter* meter_ = nullptr;
  std::vector<Numbers> lists_;
  std::vector<std::size_t> order_;
};

/// `make` gets the number of evaluations.
template <class Make>
ModelContender pagmo_peer(const std::string& name, Make make) {
  return {name, [=](const ModelCase& task, const Rules& rules) {
            ModelMeter meter(name, task, rules);
            const PagmoModel model(task.model, meter);
            pagmo::problem problem(model);
            problem.set_c_tol(task.feasibility);
            try {
              pagmo::population population(problem, 0, 1);
              population.push_back(model.start());
              while (population.size() < population_size)
                population.push_back(population.random_decision_vector());
              make(static_cast<unsigned>(task.budget * (task.model.n() + 1))).evolve(population);
            } catch (const OutOfBudget&) {  // the only way to stop it from outside
            }
            return meter.finish("stopped");
          }};
}

/// Our method with every variable real, and then again in the real ones, with the others rounded. It is
/// allowed to ask between the values of a grid.
Trial run_rounding(const ModelCase& task, const Rules& rules) {
  ModelMeter meter("rounding", task, rules);
  const auto solve = [&meter](const Start& start, const Options& options) {
    Solver solver(start, options);
    while (const auto request = meter.over() ? std::nullopt : solver.ask())
      solver.tell(request->id, meter(request->x));
    return solver.result().x;
  };
  Options options =
      options_for(relaxed(task), {.max_evaluations = task.budget * (task.model.n() + 1) * 2 / 3});
  Vector x = solve(task.model.start, options);
  for (std::size_t j = 0; j < x.size(); ++j) {
    const Domain& domain = task.model.domains[j];
    if (domain != Domain::real())
      x(j) = options.lower(j) = options.upper(j) =
          solver::nearest_in(domain, x(j), options.lower(j), options.upper(j));
  }
  solve(x, options);
  return meter.finish("stopped");
}

}  // namespace mixed

std::vector<ModelContender> mixed_contenders(bool bounded) {
  using namespace mixed;
  std::vector<ModelContender> all{model_contenders().front()};
  if (!bounded) {
    all.push_back({"without domains", [](const ModelCase& task, const Rules& rules) {
                     Trial trial = run_trial(relaxed(task), {}, rules);
                     trial.solver = "without domains";
                     return trial;
                   }});
    return all;
  }
  all.push_back({"rounding", run_rounding});
  all.push_back(pagmo_peer("GACO", [](unsigned budget) {
    const unsigned generations = budget / population_size;
    pagmo::gaco colony(generations, population_size / 2, 1, 0, 0.01, 1);
    colony.set_seed(1);
    return colony;
  }));
  all.push_back(pagmo_peer("IHS", [](unsigned budget) {
    pagmo::ihs harmony(budget);
    harmony.set_seed(1);
    return harmony;
  }));
  return all;
}

}  // namespace ldgbm::bench

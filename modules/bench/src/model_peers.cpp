#include <map>
#include <numeric>

#include "ldgbm/core/loss.hpp"
#include "ldgbm/solver.hpp"
#include "nlopt_run.hpp"
#include "peers.hpp"

namespace ldgbm::bench {
namespace {

using problems::Numbers;
using problems::Point;

/// The step that balances the errors of forward differences, for a user who knows those of the outputs.
double spacing_for(const ModelCase& task) {
  return std::sqrt(std::max({linalg::epsilon, task.noise, task.digits > 0 ? std::pow(10, -task.digits) : 0}));
}

/// A model as a smooth problem in z = (x, t): each absolute value or maximum becomes a level t, with
/// constraints that keep it above its terms. Each x is paid for once, whatever t is.
class SmoothForm {
 public:
  SmoothForm(const ModelCase& task, ModelMeter& meter)
      : model_(task.model), meter_(meter), spacing_(spacing_for(task)) {}

  [[nodiscard]] std::size_t levels() const {
    return loss() == Loss::sum_of_abs ? terms() : sides() > 0 ? 1 : 0;
  }
  [[nodiscard]] std::size_t inequalities() const { return sides() * terms() + model_.shape.inequalities; }

  Numbers start() {
    Numbers z = model_.start;
    const Numbers& y = outputs(z);
    for (std::size_t i = 0; i < levels(); ++i)
      z.push_back(levels() > 1 ? std::abs(y[i]) : methods::loss_of(model_.shape, y));
    return z;
  }

  /// Writes those of the objective, the inequalities and the equalities that start at `first`, and their
  /// forward differences unless `slopes` is null.
  void write(Point z, std::size_t first, std::span<double> values, double* slopes) {
    std::copy_n(functions(z).data() + first, values.size(), values.begin());
    for (std::size_t j = 0; slopes != nullptr && j < z.size(); ++j) {
      Numbers moved(z.begin(), z.end());
      const double step = spacing_ * std::max(1.0, std::abs(z[j]));
      moved[j] += j < model_.upper.size() && z[j] + step > model_.upper[j] ? -step : step;
      const Numbers there = functions(moved);
      for (std::size_t i = 0; i < values.size(); ++i)
        slopes[i * z.size() + j] = (there[first + i] - values[i]) / (moved[j] - z[j]);
    }
  }

 private:
  [[nodiscard]] Loss loss() const { return model_.shape.loss; }
  [[nodiscard]] std::size_t terms() const { return model_.shape.terms; }
  [[nodiscard]] std::size_t sides() const {
    return loss() == Loss::max ? 1 : loss() == Loss::sum || loss() == Loss::sum_of_squares ? 0 : 2;
  }

  const Numbers& outputs(Point x) {
    Numbers& y = paid_[Numbers(x.begin(), x.end())];
    if (y.empty()) y = meter_(x);
    for (double& output : y) output = finite(output);
    return y;
  }

  Numbers functions(Point z) {
    const Numbers& y = outputs(z.first(model_.n()));
    const Point t = z.subspan(model_.n());
    Numbers all{t.empty() ? methods::loss_of(model_.shape, y) : std::accumulate(t.begin(), t.end(), 0.0)};
    for (std::size_t side = 0; side < sides(); ++side)
      for (std::size_t i = 0; i < terms(); ++i) all.push_back((side == 0 ? y[i] : -y[i]) - t[i % t.size()]);
    all.insert(all.end(), y.begin() + static_cast<std::ptrdiff_t>(terms()), y.end());
    return all;
  }

  const problems::Model& model_;
  ModelMeter& meter_;
  double spacing_;
  std::map<Numbers, Numbers> paid_;
};

Trial run_on_smooth_form(const std::string& name, nlopt_algorithm algorithm, const ModelCase& task,
                         const Rules& rules) {
  ModelMeter meter(name, task, rules);
  SmoothForm form(task, meter);
  Numbers z = form.start();
  const auto optimiser = make_nlopt(algorithm, z.size());

  // NLopt may go on for long among points that are paid for, so the clock is read at every call.
  using Block = std::function<void(Point, std::span<double>, double*)>;
  const std::clock_t start = std::clock();
  const auto block = [&](std::size_t first) -> Block {
    return [&, first](Point at, std::span<double> values, double* slopes) {
      const bool possible = linalg::max_abs(at) < linalg::infinity;
      if (possible) form.write(at, first, values, slopes);
      if (!possible || meter.over() || seconds_since(start) > rules.time_cap)
        nlopt_force_stop(optimiser.get());
    };
  };
  std::array blocks{block(0), block(1), block(1 + form.inequalities())};
  const nlopt_func objective = [](unsigned n, const double* at, double* slopes, void* data) {
    double value = 0;
    (*static_cast<Block*>(data))({at, n}, {&value, 1}, slopes);
    return value;
  };
  const nlopt_mfunc constraints = [](unsigned m, double* values, unsigned n, const double* at, double* slopes,
                                     void* data) {
    (*static_cast<Block*>(data))({at, n}, {values, m}, slopes);
  };
  nlopt_set_min_objective(optimiser.get(), objective, blocks.data());
  const Numbers allowed(form.inequalities() + task.model.shape.equalities, task.feasibility);
  nlopt_add_inequality_mconstraint(optimiser.get(), static_cast<unsigned>(form.inequalities()), constraints,
                                   &blocks[1], allowed.data());
  nlopt_add_equality_mconstraint(optimiser.get(), static_cast<unsigned>(task.model.shape.equalities),
                                 constraints, &blocks[2], allowed.data());
  Numbers lower = task.model.lower;
  Numbers upper = task.model.upper;
  lower.resize(z.size(), -linalg::infinity);
  upper.resize(z.size(), linalg::infinity);
  nlopt_set_lower_bounds(optimiser.get(), lower.data());
  nlopt_set_upper_bounds(optimiser.get(), upper.data());
  double value = 0;
  nlopt_optimize(optimiser.get(), z.data(), &value);
  return meter.finish("stopped");
}

ModelContender smooth_peer(const std::string& name, nlopt_algorithm algorithm) {
  return {name, [=](const ModelCase& task, const Rules& rules) {
            return run_on_smooth_form(name, algorithm, task, rules);
          }};
}

Trial run_on_penalty(double weight, const ModelCase& task, const Rules& rules) {
  const Outputs& shape = task.model.shape;
  ModelMeter meter(one_value, task, rules);
  Options options = options_for(task);
  options.outputs = {};
  Solver solver(task.model.start, options);
  while (const auto request = meter.over() ? std::nullopt : solver.ask()) {
    const Numbers y = meter(request->x);
    double value = methods::loss_of(shape, y);
    for (std::size_t i = shape.terms; i < y.size(); ++i) value += weight * methods::excess_of(shape, i, y[i]);
    solver.tell(request->id, value);
  }
  return meter.finish(to_string(solver.status()));
}

/// The default method, told the loss and a penalty with the weight that proves best.
Trial run_on_one_value(const ModelCase& task, const Rules& rules) {
  Trial best = run_on_penalty(10, task, rules);
  if (task.model.shape.constraints() == 0) return best;
  for (const double weight : {3.0, 1.0, 100.0, 1e4}) {
    ModelCase shorter = task;
    if (best.solved) shorter.budget = best.to_tolerance / (task.model.n() + 1) + 1;
    const Trial trial = run_on_penalty(weight, shorter, rules);
    if (trial.solved && (!best.solved || trial.to_tolerance < best.to_tolerance)) best = trial;
  }
  return best;
}

}  // namespace

std::vector<ModelContender> model_contenders() {
  const auto ours = [](const ModelCase& task, Rules rules) {
    rules.stop_when_solved = false;  // its own stop is measured too
    return run_trial(task, {}, rules);
  };
  return {{"ldgbm_plus", ours},
          {one_value, run_on_one_value},
          smooth_peer("SLSQP", NLOPT_LD_SLSQP),
          smooth_peer("COBYLA", NLOPT_LN_COBYLA)};
}

}  // namespace ldgbm::bench

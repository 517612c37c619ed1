// Each problem is a list of local functions, with a point that is to be its minimum. They get constants, and
// each variable a term of its own, such that the optimality conditions hold there with multipliers drawn at
// random.
#include "ldgbm/problems/sparse.hpp"

#include <numeric>

#include "draft.hpp"
#include "ldgbm/core/loss.hpp"
#include "ldgbm/support/text.hpp"
#include "terms.hpp"

namespace ldgbm::problems {
namespace {

using support::Random;
using Variables = std::vector<std::size_t>;

/// A function of a few variables. At a kink, the mean of the slopes to both sides must be a subgradient.
struct Local {
  Variables variables;
  std::function<double(Point)> f;
  double offset = 0;
  bool kinked = false;

  [[nodiscard]] Numbers own(Point x) const {
    Numbers part(variables.size());
    for (std::size_t k = 0; k < part.size(); ++k) part[k] = x[variables[k]];
    return part;
  }
};

struct Plan {
  Numbers solution;
  std::vector<Local> residuals{};  ///< without one for each variable, which is added to all
  std::vector<Local> inequalities{};
  std::vector<Local> equalities{};
  double anchor = 1;  ///< the weight of that one
  Numbers lower{};
};

Numbers smooth_field(std::size_t side, Random& random) {
  const Numbers waves = draw_numbers(4, 6 / static_cast<double>(side), random);
  Numbers field;
  for (std::size_t row = 0; row < side; ++row)
    for (std::size_t column = 0; column < side; ++column) {
      const auto [a, b] = std::pair(static_cast<double>(row), static_cast<double>(column));
      field.push_back(std::sin(waves[0] * a + waves[1] * b) + 0.5 * std::cos(waves[2] * a + waves[3] * b));
    }
  return field;
}

std::size_t side_for(std::size_t n) { return static_cast<std::size_t>(std::sqrt(static_cast<double>(n))); }

/// Diffusion with a cubic reaction, by the five-point stencil.
Plan mesh(std::size_t n, Random& random) {
  const std::size_t side = side_for(n);
  Plan plan{.solution = smooth_field(side, random), .anchor = 0.3};
  const double reaction = random.uniform(0.05, 0.3);
  for (std::size_t row = 1; row + 1 < side; ++row)
    for (std::size_t j = row * side + 1; j + 1 < (row + 1) * side; ++j)
      plan.residuals.push_back({{j, j - 1, j + 1, j - side, j + side}, [reaction](Point u) {
                                  return u[0] - 0.25 * (u[1] + u[2] + u[3] + u[4]) +
                                         reaction * u[0] * square(u[0]);
                                }});
  return plan;
}

/// A survey: the distances between stations and some of their neighbours, and a rough fix of each.
Plan network(std::size_t n, Random& random) {
  const std::size_t side = side_for(n / 2);
  Plan plan{.solution = {}, .anchor = 0.2};
  constexpr double pitch = 5;
  for (std::size_t k = 0; k < side * side; ++k)
    for (const std::size_t place : {k % side, k / side})
      plan.solution.push_back(pitch * (static_cast<double>(place) + random.uniform(-0.2, 0.2)));
  for (std::size_t k = 0; k < side * side; ++k)
    for (const std::size_t other : {k + 1, k + side, k + side + 1, k + 2 * side + 1})
      if (other < side * side && other % side >= k % side && random.uniform() < 0.8)
        plan.residuals.push_back({{2 * k, 2 * k + 1, 2 * other, 2 * other + 1}, [](Point p) {
                                    return std::sqrt(square(p[0] - p[2]) + square(p[1] - p[3]));
                                  }});
  return plan;
}

/// A signal or an image that is constant in pieces, with the jumps between neighbours.
Plan total_variation(std::size_t n, bool with_kinks, Random& random) {
  const std::size_t side = random.below(2) == 0 ? side_for(n) : 0;
  Plan plan{side > 0 ? smooth_field(side, random) : Numbers(n)};
  for (std::size_t j = 1; side == 0 && j < n; ++j)
    plan.solution[j] = random.below(20) == 0 ? random.uniform(-2, 2) : plan.solution[j - 1];
  for (double& level : plan.solution) level = std::round(3 * level) / 3;
  const double weight = random.uniform(0.3, 1);
  const auto jump = [=](Point u) { return weight * (with_kinks ? std::abs(u[0] - u[1]) : u[0] - u[1]); };
  for (std::size_t j = 1; j < plan.solution.size(); ++j) {
    if (side == 0 || j % side > 0)
      plan.residuals.push_back({.variables = {j, j - 1}, .f = jump, .kinked = with_kinks});
    if (side > 0 && j >= side)
      plan.residuals.push_back({.variables = {j, j - side}, .f = jump, .kinked = with_kinks});
  }
  return plan;
}

/// A damped pendulum that tracks a path. Each step has an angle, a speed and a torque with a lower bound.
Plan control(std::size_t n, Random& random) {
  const double h = random.uniform(0.1, 0.3);
  const double pace = random.uniform(0.02, 0.1);
  const auto next_angle = [h](double angle, double speed) { return angle + h * speed; };
  const auto next_speed = [h](double angle, double speed, double torque) {
    return speed + h * (torque - std::sin(angle) - speed);
  };
  constexpr double least_torque = -0.4;
  Plan plan{{0.3, 0, 0}};
  for (std::size_t j = 3; j + 3 <= n; j += 3) {
    const Numbers last(plan.solution.end() - 3, plan.solution.end());
    plan.solution.insert(plan.solution.end(),
                         {next_angle(last[0], last[1]), next_speed(last[0], last[1], last[2]),
                          std::max(least_torque, 0.6 * std::sin(pace * static_cast<double>(j)))});
    plan.equalities.push_back({{j, j - 3, j - 2}, [=](Point s) { return s[0] - next_angle(s[1], s[2]); }});
    plan.equalities.push_back(
        {{j + 1, j - 3, j - 2, j - 1}, [=](Point s) { return s[0] - next_speed(s[1], s[2], s[3]); }});
  }
  plan.lower.assign(plan.solution.size(), -std::numeric_limits<double>::infinity());
  for (std::size_t j = 2; j < plan.lower.size(); j += 3) plan.lower[j] = least_torque;
  return plan;
}

/// A convex inequality for each variable, with two others nearby.
Plan constrained(std::size_t n, Random& random) {
  Plan plan{draw_numbers(n, 1, random)};
  for (std::size_t j = 0; j < n; ++j) {
    const Numbers c = draw_numbers(3, 1, random);
    const std::size_t third = (j + 2 + random.below(8)) % n;
    plan.inequalities.push_back({{j, (j + 1) % n, third}, [c](Point u) {
                                   return 0.3 * square(u[0] - c[0]) + 0.2 * square(u[1] - u[2]) +
                                          c[1] * u[1] + std::exp(0.5 * c[2] * u[2]) + u[0];
                                 }});
  }
  return plan;
}

/// Gives the outputs their values and multipliers at the solution, and collects the gradient of the
/// Lagrangian.
class Balance {
 public:
  explicit Balance(const Numbers& solution) : solution_(solution), gradient_(solution.size()) {}

  void set(Local& local, double value, double multiplier) {
    constexpr double step = 1e-6;
    Numbers own = local.own(solution_);
    local.offset = value - local.f(own);
    for (std::size_t k = 0; k < own.size(); ++k) {
      const double centre = std::exchange(own[k], own[k] + step);
      const double ahead = local.f(own);
      own[k] = centre - step;
      gradient_[local.variables[k]] += multiplier * (ahead - local.f(own)) / (2 * step);
      own[k] = centre;
    }
  }
  [[nodiscard]] double gradient(std::size_t j) const { return gradient_[j]; }

 private:
  const Numbers& solution_;
  Numbers gradient_;
};

constexpr double misfit = 0.1;  // the size of a residual at the solution

/// A residual's value and multiplier there, in units in which a multiplier is at most 1.
std::pair<double, double> draw_residual(Loss loss, Random& random) {
  const double draw = random.uniform(-1, 1);
  const double side = loss == Loss::max ? 1 : std::copysign(1.0, draw);
  const bool on_the_kink = random.below(2) == 0;
  if (loss == Loss::sum_of_abs)
    return on_the_kink ? std::pair(0.0, 0.5 * draw) : std::pair(misfit * draw, side);
  if (methods::is_maximum(loss))
    return on_the_kink ? std::pair(misfit * side, 0.5 * std::abs(draw) * side)
                       : std::pair(misfit * draw, 0.0);
  return {misfit * draw, 2 * misfit * draw};
}

/// The terms of one variable, whose multipliers cancel a slope of the rest.
void add_anchors(std::size_t j, double solution, double slope, double weight, Loss loss,
                 std::vector<Local>& terms) {
  const auto add = [&](double factor, double value) {
    terms.push_back({{j}, [=](Point u) { return factor * (u[0] - solution); }, value});
  };
  if (loss == Loss::sum_of_abs) return add(std::max(weight, 1.2 * std::abs(slope)), 0);
  if (!methods::is_maximum(loss)) return add(weight, -slope / (2 * weight));
  const double downhill = std::copysign(weight, -slope);
  add(downhill, slope != 0 ? misfit : 0);
  if (loss == Loss::max) add(-downhill, slope != 0 ? -misfit : 0);
}

Plan plan_for(Structure structure, Loss loss, std::size_t n, Random& random) {
  switch (structure) {
    case Structure::mesh:
      return mesh(n, random);
    case Structure::network:
      return network(n, random);
    case Structure::total_variation:
      return total_variation(n, loss == Loss::sum, random);
    case Structure::control:
      return control(n, random);
    case Structure::constrained:
      break;
  }
  return constrained(n, random);
}

}  // namespace

Model sparse_problem(Structure structure, Loss loss, std::size_t n, std::uint64_t seed) {
  constexpr std::array names{"mesh", "network", "total-variation", "control", "constrained"};
  Random random(seed, 40 + 8 * static_cast<std::uint64_t>(structure) + static_cast<std::uint64_t>(loss));
  Plan plan = plan_for(structure, loss, n, random);
  const Numbers& solution = plan.solution;
  Balance balance(solution);
  for (Local& local : plan.residuals) {
    const auto [value, multiplier] =
        local.kinked ? std::pair(local.f(local.own(solution)), 1.0) : draw_residual(loss, random);
    balance.set(local, value, multiplier);
  }
  for (Local& local : plan.inequalities) {
    const bool binds = random.below(3) == 0;
    const double size = random.uniform(0.05, 0.5);
    balance.set(local, binds ? 0 : -size, binds ? size : 0);
  }
  for (Local& local : plan.equalities) balance.set(local, 0, random.uniform(-0.2, 0.2));

  std::vector<Local> outputs = std::move(plan.residuals);
  for (std::size_t j = 0; j < solution.size(); ++j) {
    const double held = !plan.lower.empty() && plan.lower[j] == solution[j] ? random.uniform(0, 0.2) : 0;
    add_anchors(j, solution[j], balance.gradient(j) - held, plan.anchor, loss, outputs);
  }
  const Outputs shape{loss, outputs.size(), plan.inequalities.size(), plan.equalities.size()};
  outputs.insert(outputs.end(), plan.inequalities.begin(), plan.inequalities.end());
  outputs.insert(outputs.end(), plan.equalities.begin(), plan.equalities.end());

  // Under a plain sum, each smooth residual is told as its square.
  const auto evaluate = [outputs = std::move(outputs), shape](Point x) {
    Numbers y;
    for (const Local& local : outputs) {
      const double value = local.f(local.own(x)) + local.offset;
      y.push_back(shape.loss == Loss::sum && y.size() < shape.terms && !local.kinked ? square(value) : value);
    }
    return y;
  };
  Model model{support::concat(names.at(static_cast<std::size_t>(structure)), "/", to_string(loss)),
              shape,
              evaluate,
              solution,
              methods::loss_of(shape, evaluate(solution)),
              plan.lower};
  for (std::size_t j = 0; j < solution.size(); ++j) {
    model.start[j] += random.uniform(-1, 1);
    if (!plan.lower.empty()) model.start[j] = std::max(model.start[j], plan.lower[j]);
  }
  model.accuracy = 1e-3 * (1 + std::abs(model.optimum));
  return shuffled(std::move(model), seed);
}

Model shuffled(Model model, std::uint64_t seed) {
  Random random(seed, 39);
  Variables places(model.n());  // of the old variables among the new
  std::iota(places.begin(), places.end(), 0);
  for (std::size_t j = 1; j < places.size(); ++j) std::swap(places[j], places[random.below(j + 1)]);
  for (Numbers* entries : {&model.start, &model.lower, &model.upper}) {
    const Numbers old = *entries;
    for (std::size_t j = 0; j < old.size(); ++j) (*entries)[places[j]] = old[j];
  }
  model.outputs = [outputs = std::move(model.outputs), places](Point x) {
    Numbers old(x.size());
    for (std::size_t j = 0; j < old.size(); ++j) old[j] = x[places[j]];
    return outputs(old);
  };
  return model;
}

}  // namespace ldgbm::problems

#include "pools.hpp"

#include <bit>
#include <cmath>

#include "ldgbm/bench/mixed.hpp"
#include "ldgbm/bench/multimodal.hpp"
#include "ldgbm/bench/verdicts.hpp"
#include "ldgbm/linalg/dense.hpp"
#include "ldgbm/problems/sparse.hpp"

namespace ldgbm::bench {
namespace {

using problems::Model;
using problems::Numbers;
using problems::Point;
using Cases = std::vector<ModelCase>;

// A pool draws on so many seeds of the sets with outputs, and on so many problems of a generator.
constexpr std::uint64_t set_seeds = 4;
constexpr std::uint64_t generated_problems = 1200;
constexpr std::uint64_t levelling_fits = 200;
constexpr std::uint64_t enclosed_problems = 40;
constexpr std::uint64_t escaping_designs = 250;
constexpr std::uint64_t rough_simulators = 60;
constexpr std::uint64_t distant_problems = 400;
constexpr std::uint64_t multimodal_draws = 12;

// Larger problems would take most of the time.
constexpr std::size_t largest_distant = 5;
constexpr std::size_t largest_enclosed = 12;
constexpr std::size_t largest_kinked = 20;
constexpr std::size_t largest_generated = 50;
constexpr std::size_t largest_published = 50;
// But some safeguards act only in long descents, so a few problems have this size.
constexpr std::size_t large_size = 120;
constexpr std::size_t sparse_size = 300;

constexpr std::uint64_t value_budget = 1500;
constexpr std::uint64_t sparse_budget = 5;
constexpr double pool_accuracy = 1e-4;

// A rough simulator is solved with this share of the gap left.
constexpr double rough_share = 1e-3;
constexpr std::uint64_t rough_budget = 100;

ModelCase case_of(const problems::Problem& problem, int digits = 0) {
  return {
      .model = model_of(problem), .goal = problem.solved_below(), .budget = value_budget, .digits = digits};
}

/// The solver is told only the loss.
ModelCase folded(ModelCase task) {
  task.model = problems::as_one_value(task.model);
  task.budget = value_budget / 3;
  return task;
}

/// One point in ten fails, by a hash of its bits.
ModelCase flaky(ModelCase task) {
  task.model.outputs = [f = task.model.outputs, start = task.model.start](Point x) {
    std::uint64_t hash = 0;
    for (const double entry : x) hash = support::mix(hash + std::bit_cast<std::uint64_t>(entry));
    Numbers y = f(x);
    if (hash % 10 == 0 && !std::ranges::equal(x, start)) y.front() = linalg::infinity;
    return y;
  };
  return task;
}

/// Each constraint levels off at a few times its size at the start, which leaves the solution as it is.
ModelCase saturating(ModelCase task) {
  Model& model = task.model;
  model.outputs = [f = model.outputs, first = model.outputs(model.start),
                   terms = model.shape.terms](Point x) {
    Numbers y = f(x);
    for (std::size_t i = terms; i < y.size(); ++i)
      y[i] = (1 + std::abs(first[i])) * std::tanh(y[i] / (1 + std::abs(first[i])));
    return y;
  };
  return task;
}

/// The same problem stretched about its start, so that the answer lies up to 1e8 times as far away.
problems::Problem distant(problems::Problem problem, std::uint64_t seed) {
  const double stretch = std::pow(10, support::Random(seed).uniform(2, 8));
  problem.f = [f = problem.f, start = problem.start, stretch](Point x) {
    Numbers near = start;
    for (std::size_t j = 0; j < x.size(); ++j) near[j] += (x[j] - start[j]) / stretch;
    return f(near);
  };
  return problem;
}

/// A linear function that fails outside an ellipsoid, so that its minimum lies on a curved hidden constraint.
problems::Problem enclosed(std::uint64_t seed) {
  support::Random random(seed);
  Numbers axes(2 + random.below(largest_enclosed - 1));
  Numbers slopes = axes;
  Numbers start = axes;
  double squares = 0;
  for (std::size_t j = 0; j < axes.size(); ++j) {
    axes[j] = random.uniform(0.5, 2);
    slopes[j] = random.uniform(-1, 1);
    start[j] = axes[j] * random.uniform(-1, 1) / static_cast<double>(axes.size());
    squares += std::pow(axes[j] * slopes[j], 2);
  }
  const auto f = [axes, slopes](Point x) {
    double radius = 0;
    for (std::size_t j = 0; j < x.size(); ++j) radius += std::pow(x[j] / axes[j], 2);
    return radius > 1 ? linalg::infinity : linalg::dot(x, slopes);
  };
  return {.id = "enclosed", .name = "enclosed", .f = f, .start = start, .optimum = -std::sqrt(squares)};
}

ModelCase boxed(ModelCase task) {
  task.model = problems::in_a_box(task.model);
  return task;
}

ModelCase levelling(std::uint64_t seed) {
  return {problems::levelling_fit(seed), pool_accuracy, value_budget / 3};
}

void add_distant(bool with_outputs, std::uint64_t seed, Cases& cases) {
  for (std::uint64_t k = 0; k < distant_problems; ++k)
    for (const char* set : {"distant", "restated"})
      if (ModelCase task = verdict_case(set, seed * distant_problems + k);
          (task.model.shape.size() > 1) == with_outputs)
        cases.push_back(std::move(task));
}

Cases with_one_value(std::uint64_t seed) {
  Cases cases;
  for (std::uint64_t k = 0; k < generated_problems; ++k) {
    const problems::Problem problem = problems::generated(seed * generated_problems + k);
    if (problem.n() <= largest_generated) cases.push_back(case_of(problem));
    if (problem.n() <= largest_distant && k % 2 == 0) cases.push_back(case_of(distant(problem, seed + k)));
  }
  for (const char* set : {"jittered", "rotated", "families"})
    for (const problems::Problem& problem : case_set(set, seed))
      for (const int digits : {0, 6})
        if (problem.n() <= largest_published) cases.push_back(case_of(problem, digits));
  for (const problems::Problem& problem : problems::scalable_problems(large_size)) {
    cases.push_back(case_of(problems::jittered(problem, seed)));
    cases.push_back(case_of(problems::jittered(problem, seed), 6));
    cases.push_back(case_of(problems::rotated(problem, seed)));
  }
  for (const char* set : {"squares", "abs", "max", "noisy-squares"})
    for (const ModelCase& task : model_set(set, seed)) cases.push_back(folded(task));
  for (std::uint64_t k = 0; k < levelling_fits; ++k)
    cases.push_back(folded(levelling(seed * levelling_fits + k)));
  add_distant(false, seed, cases);
  std::ranges::copy(smooth_set(false, seed), std::back_inserter(cases));
  for (std::uint64_t k = 0; k < enclosed_problems; ++k)
    cases.push_back(case_of(enclosed(seed * enclosed_problems + k)));
  return cases;
}

Cases with_outputs(std::uint64_t seed) {
  Cases cases;
  for (std::uint64_t k = 0; k < set_seeds; ++k) {
    for (const std::string_view set : model_set_names) {
      for (const ModelCase& task : model_set(set, seed * set_seeds + k)) {
        if (set == "kinked" && task.model.n() > largest_kinked) continue;
        cases.push_back(task);
        if (set == "textbook" || set == "designs") cases.push_back(saturating(task));
        if (set == "textbook" || set == "abs") cases.push_back(flaky(task));
        if ((set == "textbook" || set == "kinked") && task.model.shape.equalities == 0) {
          cases.push_back(task);
          cases.back().feasibility = 0;
        }
        if (set.ends_with("squares")) {
          cases.push_back(task);
          cases.back().model = problems::in_mixed_units(task.model, seed + cases.size());
        }
      }
    }
  }
  for (std::uint64_t k = 0; k < levelling_fits; ++k) cases.push_back(levelling(seed * levelling_fits + k));
  add_distant(true, seed, cases);
  for (std::uint64_t k = 0; k < escaping_designs; ++k) {
    const Model model = problems::escaping_design(seed * escaping_designs + k);
    cases.push_back({model, model.optimum + pool_accuracy * std::abs(model.optimum), value_budget / 3});
  }
  return cases;
}

Cases rough_ones(std::uint64_t seed) {
  Cases cases;
  using enum problems::RoughLimit;
  for (std::uint64_t k = 0; k < rough_simulators; ++k) {
    for (const problems::RoughLimit limit : {none, measured, flag}) {
      const Model model = problems::rough_simulator(seed * rough_simulators + k, limit);
      const double gap = model.outputs(model.start).front() - model.optimum;
      cases.push_back({model, model.optimum + rough_share * gap, rough_budget});
    }
  }
  for (const char* set : {"squares", "abs", "noisy-squares"})
    for (const ModelCase& task : model_set(set, seed)) cases.push_back(boxed(folded(task)));
  for (const ModelCase& task : smooth_set(true, seed))
    if (task.model.name.starts_with("ripples")) cases.push_back(task);
  return cases;
}

Cases on_grids(std::uint64_t seed) {
  Cases cases;
  for (const std::string_view set : mixed_set_names)
    std::ranges::copy(mixed_set(set, seed), std::back_inserter(cases));
  return cases;
}

Cases with_many_minima(std::uint64_t seed) {
  Cases cases;
  for (std::uint64_t k = 0; k < multimodal_draws; ++k)
    std::ranges::copy(multimodal_set(seed * multimodal_draws + k), std::back_inserter(cases));
  return cases;
}

Cases with_sparse_outputs(std::uint64_t seed) {
  Cases cases;
  const auto add = [&cases](const Model& model) {
    for (const int digits : {0, 6})
      cases.push_back({.model = model,
                       .goal = model.optimum + model.accuracy,
                       .budget = sparse_budget,
                       .feasibility = pool_accuracy,
                       .digits = digits});
  };
  for (std::uint64_t k = seed * set_seeds; k < (seed + 1) * set_seeds; ++k)
    for (const problems::Problem& problem : problems::scalable_problems(sparse_size))
      if (const auto model = problems::in_terms(problems::jittered(problem, k))) add(*model);
  for (const problems::Structure structure : problems::all_structures)
    for (const Loss loss : {Loss::sum, Loss::sum_of_squares, Loss::sum_of_abs, Loss::max, Loss::max_abs})
      add(problems::sparse_problem(structure, loss, sparse_size, seed));
  return cases;
}

}  // namespace

Cases cases_of(Pool pool, std::uint64_t seed) {
  if (pool == Pool::sparse) return with_sparse_outputs(seed);
  if (pool == Pool::discrete) return on_grids(seed);
  if (pool == Pool::multimodal) return with_many_minima(seed);
  return pool == Pool::one_value ? with_one_value(seed)
         : pool == Pool::outputs ? with_outputs(seed)
                                 : rough_ones(seed);
}

}  // namespace ldgbm::bench

#pragma once

#include "ldgbm/bench/trial.hpp"
#include "ldgbm/core/axis.hpp"
#include "ldgbm/problems/models.hpp"
#include "ldgbm/support/random.hpp"

/// Trials on problems with several outputs.
namespace ldgbm::bench {

/// A model, and the conditions of a run on it.
struct ModelCase {
  problems::Model model;
  double goal = 0;             ///< the highest loss that counts as solved
  std::uint64_t budget = 100;  ///< times n + 1 evaluations
  double feasibility = 1e-6;
  double noise = 0;  ///< each output is multiplied by 1 + u, with u uniform within plus and minus this
  int digits = 0;    ///< that the solver sees of each output; 0 for all
  std::uint64_t starts = 1;  ///< that it deserves
};

/// As Meter. A run is judged by the true outputs at the point that it was told is the lowest feasible one. A
/// point off the grid is paid for, but never is that one.
class ModelMeter {
 public:
  /// The `rules` give all but the budget and the digits.
  ModelMeter(std::string solver, const ModelCase& task, const Rules& rules);

  /// The outputs to tell the solver.
  problems::Numbers operator()(problems::Point x);

  [[nodiscard]] bool over() const { return referee_.over(); }
  [[nodiscard]] Trial finish(std::string_view ending) { return referee_.finish(ending); }

 private:
  const ModelCase& task_;
  std::vector<methods::Axis> axes_;
  Referee referee_;
  support::Random random_{1, 0};
};

[[nodiscard]] problems::Model model_of(const problems::Problem& problem);

/// `options`, with the model's outputs and bounds and the case's feasibility.
[[nodiscard]] Options options_for(const ModelCase& task, Options options = {});

[[nodiscard]] Trial run_trial(const ModelCase& task, const Options& options, const Rules& rules);

/// The share of the gap from the start to the optimum that the default method leaves.
[[nodiscard]] double share_of_gap_left(const ModelCase& task);

/// The geometric mean of the share of the gap that is left after 40 (n + 1) evaluations, over the first rough
/// simulators. A share counts as 1e-6 at least.
[[nodiscard]] double rough_gap(problems::RoughLimit limit, std::uint64_t simulators);

/// docs/benchmarks.md describes them.
inline constexpr std::array<std::string_view, 12> model_set_names{
    "squares",     "abs",       "max",        "noisy-squares", "noisy-abs", "textbook",
    "mixed-units", "redundant", "six-digits", "designs",       "sizings",   "kinked"};

/// A seed above 1 moves the published starts, and draws other generated problems. Throws
/// std::invalid_argument for another name.
[[nodiscard]] std::vector<ModelCase> model_set(std::string_view name, std::uint64_t seed);

}  // namespace ldgbm::bench

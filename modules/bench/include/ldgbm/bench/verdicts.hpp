#pragma once

#include "ldgbm/bench/model_trial.hpp"

/// The sets that put verdicts to the test, and those of smooth functions. docs/benchmarks.md describes them.
namespace ldgbm::bench {

inline constexpr std::array<std::string_view, 6> verdict_set_names{
    "distant", "restated", "distant-fits", "degenerate", "conflicting", "unbounded"};

/// Case k of the endless set of that name, for k >= 1. Throws std::invalid_argument for another name.
[[nodiscard]] ModelCase verdict_case(std::string_view set, std::uint64_t k);

/// How the runs on a set have ended.
struct Verdicts {
  std::size_t solved = 0;                 ///< for a problem with no minimum, those that said why it has none
  std::size_t stalled = 0;                ///< of those that were solved
  std::size_t unended = 0;                ///< within their budgets
  std::size_t quick = 0;                  ///< those that ended within 200 (n + 1) evaluations
  double cost = 0;                        ///< at the stop, as a geometric mean in n + 1 evaluations
  std::vector<std::string> false_ones{};  ///< the cases with a false `converged`, `infeasible` or `unbounded`
};

/// Of the default method, on `count` cases from the `first`.
[[nodiscard]] Verdicts verdicts_on(std::string_view set, std::uint64_t first, std::uint64_t count);

/// More and Wild's sums of squares and 140 generated functions, all told as one value. A seed above 1 moves
/// the published starts, and draws other functions.
[[nodiscard]] std::vector<ModelCase> smooth_set(bool in_a_box, std::uint64_t seed);

/// The share of the gap from the start that the best feasible point leaves after 10 (n + 1) evaluations.
[[nodiscard]] double gap_left_on_pipes(std::size_t n, std::uint64_t seed);

}  // namespace ldgbm::bench

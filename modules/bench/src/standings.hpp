#pragma once

#include "ldgbm/bench/trial.hpp"
#include "ldgbm/plot/figure.hpp"

namespace ldgbm::bench {

/// One solver's, on all the cases of a contest.
using Trials = std::vector<Trial>;

/// The share of the cases solved within each budget, counted in gradients of n + 1 evaluations.
[[nodiscard]] plot::Series data_profile(const Trials& trials, std::uint64_t most_gradients);

/// A table of the solvers, of which ours is the first, and the cases where it loses.
void print_standings(const std::vector<Trials>& results);

}  // namespace ldgbm::bench

#pragma once

#include "ldgbm/bench/model_trial.hpp"

/// Trials on problems with many local minima.
namespace ldgbm::bench {

/// One draw of each problem. docs/benchmarks.md describes them.
[[nodiscard]] std::vector<ModelCase> multimodal_set(std::uint64_t seed);

/// The default method, with as many starts as the budget allows.
[[nodiscard]] Trial run_with_starts(const ModelCase& task, const Rules& rules);

}  // namespace ldgbm::bench

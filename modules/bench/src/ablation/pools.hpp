#pragma once

#include <vector>

#include "ldgbm/bench/model_trial.hpp"

namespace ldgbm::bench {

/// The kinds of problem on which a part of the default method can act.
enum class Pool { one_value, outputs, rough, discrete, multimodal, sparse };

/// Generated problems, and published ones from moved starts. Each seed gives others.
[[nodiscard]] std::vector<ModelCase> cases_of(Pool pool, std::uint64_t seed);

}  // namespace ldgbm::bench

#pragma once

#include "ldgbm/bench/model_trial.hpp"

/// Trials on problems with discrete variables.
namespace ldgbm::bench {

/// docs/benchmarks.md describes them.
inline constexpr std::array<std::string_view, 7> mixed_set_names{
    "published", "enumerated", "fits", "fits-as-one-value", "counts", "counts-as-one-value", "unlike"};

/// Each seed draws other problems and other starts. Throws std::invalid_argument for another name.
[[nodiscard]] std::vector<ModelCase> mixed_set(std::string_view name, std::uint64_t seed);

/// The same case with every variable real.
[[nodiscard]] ModelCase relaxed(ModelCase task);

}  // namespace ldgbm::bench

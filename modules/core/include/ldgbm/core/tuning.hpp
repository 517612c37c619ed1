#pragma once

#include <cstddef>
#include <cstdint>

/// The numerical parameters of the default method: a struct for each part, in each module's parameters.hpp.
/// They are no options. One set gives every published figure, and a checkpoint replays only under the set
/// that wrote it. So the library only reads them, and only the benchmark ldgbm-ablation writes them, between
/// runs.
namespace ldgbm::methods::tuning {

template <class Part>
inline Part values{};

}  // namespace ldgbm::methods::tuning

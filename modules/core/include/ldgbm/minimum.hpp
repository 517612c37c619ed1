#pragma once

#include <cstddef>
#include <cstdint>

#include "ldgbm/vector.hpp"

namespace ldgbm {

/// The most minima that a run lists. Beyond that it forgets the highest.
inline constexpr std::size_t max_minima = 50;

/// A feasible point at which a local search has ended.
struct Minimum {
  Vector x;
  double value = 0;
  std::uint64_t count = 1;  ///< the starts that led to it
};

}  // namespace ldgbm

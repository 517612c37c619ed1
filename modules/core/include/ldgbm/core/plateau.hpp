#pragma once

#include <optional>
#include <vector>

#include "ldgbm/core/sample.hpp"

/// A variable that a model clips, or that saturates, has no effect on a whole half line. A search that has
/// stepped out there ends at a minimum in the other variables, from which no slope leads back.
namespace ldgbm::methods::plateau {

/// A variable has no effect if moving it by this share of its reach changes nothing by more than its blur.
inline constexpr double near_share = 0.1;
/// Without noise, the blur is this share of f, or of what an output changes by over a size.
inline constexpr double blur_share = 1e-3;

/// Where a search has ended.
struct Rest {
  Sample at;           ///< with f alone for its outputs, unless those are modelled
  Vector noise_level;  ///< for each of them
  Vector scale;
  Vector typical_x;                   ///< the scale, or the distance from the origin if that is more
  std::vector<std::size_t> suspects;  ///< the variables that are not known to have an effect
};

/// The point of rest, with each variable that is on a plateau moved to just beyond its shore. Nothing if
/// there is none, or f fails there.
Generator<std::optional<Start>> find_plateau_edge(const Rest& rest, const Problem& problem);

}  // namespace ldgbm::methods::plateau

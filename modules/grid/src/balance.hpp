#pragma once

#include "lattice.hpp"

namespace ldgbm::methods::grid {

/// The size of a variable is only a guess at its scale: a year is large, and a count may start at 1. So after
/// a poll along the axes, this gives a factor on each scale that brings the variable's effect nearer to those
/// of the others.
[[nodiscard]] Vector balancing_factors(const Lattice& lattice, const Sample& centre,
                                       const std::vector<Sample>& poll, double radius);

}  // namespace ldgbm::methods::grid

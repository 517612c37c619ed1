#pragma once

#include "ldgbm/core/incumbent.hpp"

namespace ldgbm::methods::grid {

/// The evidence for a point on a grid.
struct PollFindings {
  std::size_t neighbours = 0;    ///< one step away in one discrete variable
  std::size_t failed = 0;        ///< of those
  double least_rise = infinity;  ///< of f, among the feasible ones
  bool level = true;             ///< whether no move has changed any output

  void transfer(checkpoint::Archive& archive) { archive(neighbours, failed, least_rise, level); }
};

/// Asks every such neighbour of a point. A move goes on by longer steps while it gains, or while f changes by
/// no more than `slack`: one step may be too short to show anything. The caller sees whether a point was
/// better.
Generator<PollFindings> poll_neighbours(const Problem& problem, Incumbent from, double slack);

}  // namespace ldgbm::methods::grid

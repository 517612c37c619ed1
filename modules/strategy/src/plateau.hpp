#pragma once

#include <optional>

#include "ldgbm/core/local_solver.hpp"

namespace ldgbm::methods::strategy {

/// A variable that a model clips, or that saturates, has no effect on a whole half line. A local solver that
/// has stepped out there ends at a minimum in the other variables, from which no gradient leads back.
///
/// Returns the point where it has ended, with each variable that is on such a plateau moved to just beyond
/// the plateau's edge. Nothing if there is none, or if f fails there.
Generator<std::optional<Start>> find_plateau_edge(const Sensitivity& sensitivity, const Problem& problem);

/// A constraint may be level in each variable alone, and come within reach only when all are far smaller.
/// This asks such points, in one batch, for the observations to find.
Generator<> shrink_towards_zero(const Sensitivity& sensitivity, const Problem& problem);

}  // namespace ldgbm::methods::strategy

#pragma once

#include "contents.hpp"

namespace ldgbm::solver {

/// Format 1 does not say how a run ended: release 1.0 found that out by replaying it. For a method that has
/// changed since, this reads the ending off the values, and the evidence and warm start off the saved state.
void recover_standing(Contents& run, const Boundary& boundary);

}  // namespace ldgbm::solver

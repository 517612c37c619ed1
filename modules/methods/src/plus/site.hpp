#pragma once

#include "line_search.hpp"
#include "proposal.hpp"
#include "stencil.hpp"

namespace ldgbm::methods::plus {

struct SitePlan {
  bool smooth;      ///< f is like a quadratic here
  bool cheap;       ///< a gradient is
  double nearness;  ///< see Pace
};

/// Where to take the next gradient, after `line` was searched from x along the proposal.
[[nodiscard]] Site choose_site(const Line& line, const Vector& x, const Proposal& proposal, const Box& box,
                               const SitePlan& plan);

}  // namespace ldgbm::methods::plus

#pragma once

#include "../gradient/difference_steps.hpp"
#include "../model/direction.hpp"
#include "line_search.hpp"

namespace ldgbm::methods::bundle {

struct SiteSettings {
  bool smooth;         ///< f is like a quadratic here
  bool cheap;          ///< a gradient is
  double first_trial;  ///< see StepControl
};

/// Where to take the next gradient, after `line` was searched from x along the direction.
[[nodiscard]] Site choose_site(const Line& line, const Vector& x, const Direction& direction, const Box& box,
                               const SiteSettings& settings);

}  // namespace ldgbm::methods::bundle

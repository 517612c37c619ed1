#pragma once

#include "planner.hpp"

namespace ldgbm::methods::composite {

/// What came of trying a plan.
struct Stride {
  Reading first;  ///< where the plan led; it may have failed
  Reading best;   ///< the lowest point tried, which may be higher than the start
  Plan plan;      ///< that led there
  double gain = 0;
  double ratio = 0;  ///< of the gain to the expected one
};

/// All that trying a plan needs.
struct StrideSetting {
  const Planner& planner;
  const Merit& merit;
  const Reading& from;
  const Box& box;
  View sizes;
  bool fresh;  ///< whether the Jacobian was taken at `from`
  std::size_t line_points;
  int corrections;  ///< at most
};

/// Tries the plan. If it gains too little, plans again with what the linear outputs missed added to them,
/// which follows a curved constraint or kink for one evaluation.
Generator<Stride> take_stride(const StrideSetting& setting, const Plan& planned);

/// Looks for a lower point short of a poor step, by a few values.
Generator<Stride> search_back(const StrideSetting& setting, Stride stride);

/// The share of a poor first step that promises most, if what it missed grows with the square of its length.
[[nodiscard]] double best_share(const StrideSetting& setting, const Reading& first);

}  // namespace ldgbm::methods::composite

#pragma once

#include "ldgbm/core/derivatives.hpp"
#include "ldgbm/uncertainty/estimate.hpp"

namespace ldgbm::uncertainty {

/// Where a run has ended, in the user's variables.
struct Fit {
  methods::Sample at;
  Outputs shape;
  methods::Box box;           ///< with every bound
  std::vector<bool> on_grid;  ///< for each variable; those are not moved
  methods::StepGuide guide;   ///< with a length for each variable
  Vector multipliers;         ///< of the constraints, if they are known
  double feasibility = 0;
  double noise = 0;  ///< as the user stated it, or 0
  std::uint64_t seed = 1;

  [[nodiscard]] bool movable(std::size_t j) const { return !on_grid[j] && box.width(j) > 0; }
  /// The most evaluations that `analyse` asks.
  [[nodiscard]] std::size_t cost() const;
};

/// For each term, or none: its standard deviation; or 0 if the residuals must give that; or NaN if the term
/// is a gap in the data.
using Sigmas = Vector;

/// Measures the noise, takes a Jacobian by central differences, and works out the errors. It must be shown
/// outputs. `sigmas` is called after the last yield.
[[nodiscard]] methods::Generator<Estimate> analyse(Fit fit, std::function<Sigmas()> sigmas);

}  // namespace ldgbm::uncertainty

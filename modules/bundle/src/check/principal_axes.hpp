#pragma once

#include <vector>

#include "ldgbm/core/box.hpp"

namespace ldgbm::methods::bundle {

/// A direction in which f is known to rise.
struct Rise {
  Vector gradient;
  double error;  ///< a part of it that is no longer than this may be nothing
};

struct PrincipalAxes {
  linalg::Table axes;                ///< orthonormal rows; none if they are the variables' own
  std::vector<double> steepness;     ///< along each, the largest slope of any rise
  std::vector<std::size_t> sources;  ///< for each, the rise that gave it; the number of rises if none did
};

/// Axes that take the steepest rise, then the steepest of what is left at right angles to it, and so on: a QR
/// factorisation with pivoting. So the last axes run along the valleys that lie across the variables' own.
/// A variable that is `held`, or in no rise, keeps its own axis.
[[nodiscard]] PrincipalAxes principal_axes(std::vector<Rise> rises, const std::vector<bool>& held);

}  // namespace ldgbm::methods::bundle

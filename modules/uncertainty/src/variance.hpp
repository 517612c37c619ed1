#pragma once

#include <optional>

#include "decomposition.hpp"
#include "ldgbm/outputs.hpp"

namespace ldgbm::uncertainty {

/// How much the data scatter, in the sense that the covariance is J⁺ diag(variances) J⁺'.
struct Variance {
  Vector variances;  ///< of each residual
  double degrees_of_freedom = linalg::infinity;
  double scatter = 0;  ///< see Estimate
  double offset = 0;   ///< about how many standard errors the minimum is away

  /// Half the width of an interval, in standard errors.
  [[nodiscard]] double interval_factor() const;
};

/// For squares or absolute values. A sigma of 0 is not known, and all such residuals share one variance.
/// Nothing if there are too few of them for that. `noise` is that of a typical residual.
[[nodiscard]] std::optional<Variance> variance_of(Loss loss, const Vector& residuals, const Vector& sigmas,
                                                  const Decomposition& span, double noise);

}  // namespace ldgbm::uncertainty

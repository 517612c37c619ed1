#pragma once

#include "difference_steps.hpp"
#include "ldgbm/core/derivatives.hpp"
#include "ldgbm/support/random.hpp"

namespace ldgbm::methods::bundle {

/// Takes the gradients, and says how far each can be trusted.
class GradientEstimator {
 public:
  explicit GradientEstimator(std::size_t n);

  struct Estimate {
    Linearisation tangent;
    bool complete = false;  ///< or else evaluations failed too often, and it is of no use
    std::size_t evaluations = 0;
  };

  [[nodiscard]] Generator<Estimate> estimate(const Site& site, const Precision& precision, const Box& box,
                                             support::Random& random) const;

  void record(const Estimate& estimate) { cost_ = static_cast<double>(estimate.evaluations); }

  /// Evaluations for the last gradient.
  [[nodiscard]] double cost() const { return cost_; }

  /// From now on each gradient is taken off the kinks and has a check point, for two more evaluations.
  void use_check_points() { checked_ = true; }
  [[nodiscard]] bool checked() const { return checked_; }

  void transfer(checkpoint::Archive& archive) { archive(cost_, checked_); }

 private:
  [[nodiscard]] double uncertainty(const StencilPoints& points, const GradientEstimate& taken,
                                   const Precision& precision) const;

  double cost_;
  bool checked_;
};

}  // namespace ldgbm::methods::bundle

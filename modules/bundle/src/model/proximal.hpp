#pragma once

#include "ldgbm/core/box.hpp"
#include "ldgbm/linalg/metric.hpp"

namespace ldgbm::methods::bundle {

/// The proximal parameter, as two factors that set the length of the model's steps. D is `overall` times the
/// L-BFGS update of `base` times the identity. So the base acts only on the directions that no pair covers.
class ProximalParameter {
 public:
  explicit ProximalParameter(double base = 1) : base_(base) {}

  [[nodiscard]] double base() const { return base_; }
  [[nodiscard]] double overall() const { return overall_; }

  /// A pair with this s's / s'u is about to join the metric.
  void learn(double flatness, const linalg::Metric& metric);

  /// Lengthens the steps by about `factor`, through the base as far as the pairs let that have an effect.
  void stretch(double factor, const linalg::Metric& metric);

  void follow_curvature() {
    if (latest_ > 0) base_ = latest_;
    overall_ = 1;
  }

  /// Multiplies the whole of D.
  void enlarge(double factor, const linalg::Metric& metric) {
    (metric.size() == 0 ? base_ : overall_) *= factor;
  }

  void transfer(checkpoint::Archive& archive) { archive(base_, overall_, flattest_, latest_); }

 private:
  double base_;
  double overall_ = 1;
  double flattest_ = 0;  // the largest s's / s'u
  double latest_ = 0;    // and the last
};

}  // namespace ldgbm::methods::bundle

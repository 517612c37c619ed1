#pragma once

#include <cmath>

#include "ldgbm/bundle/parameters.hpp"
#include "ldgbm/checkpoint/archive.hpp"

namespace ldgbm::methods::bundle {

/// Whether f may still be taken for smooth. If it is, the values on a line predict the slope at the best of
/// them. Around a kink the slope is that of one side, and far from that prediction.
class SmoothnessTest {
 public:
  explicit SmoothnessTest(bool presumed) : holds_(presumed) {}

  [[nodiscard]] bool holds() const { return holds_; }
  void give_up() { holds_ = false; }

  /// The slopes along a line: at its start, and as predicted and found at its best point.
  void record(double at_start, double predicted, double found) {
    const double misfit = std::abs((found - predicted) / at_start);
    misfits_ = tuning::quasi_newton.misfit_memory * misfits_ + misfit;
    holds_ = holds_ && misfits_ < tuning::quasi_newton.most_misfits;
  }

  void transfer(checkpoint::Archive& archive) { archive(holds_, misfits_); }

 private:
  bool holds_;
  double misfits_ = 0;
};

}  // namespace ldgbm::methods::bundle

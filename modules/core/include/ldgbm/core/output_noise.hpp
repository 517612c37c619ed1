#pragma once

#include "ldgbm/core/derivatives.hpp"

namespace ldgbm::methods {

/// Values that differ by fewer errors may differ by luck: the lowest of many is a lucky one.
inline constexpr double lucky_errors = 6;

/// The likely error of each output: from noise, from few printed digits, or from the last bits.
class OutputNoise {
 public:
  /// `stated` is a floor for the terms.
  OutputNoise(const Outputs& shape, double stated);

  /// A step too short for any curvature shows the noise as its linearisation error. The step grows until the
  /// outputs with a multiplier have changed. Unless `force`, exact outputs take one evaluation.
  [[nodiscard]] Generator<OutputNoise> measure(const Sample& at, const Jacobian& jacobian, View multipliers,
                                               Vector direction, bool force, const Box& box) const;

  /// Notes the decimal digits of the estimate's outputs, and how finely the doubles of x and y resolve them.
  void note_rounding(const Sample& at, const Jacobian& jacobian, const JacobianEstimate& estimate);

  [[nodiscard]] bool measured() const { return spacing_ > 0; }
  /// Whether it was found to be more than such rounding.
  [[nodiscard]] bool beyond_rounding() const { return beyond_rounding_; }

  [[nodiscard]] double operator[](std::size_t i) const {
    return std::max({i < terms_ ? stated_ : 0, levels_(i), rounding_(i)});
  }

  /// The median of the errors over the sizes of their outputs.
  [[nodiscard]] double relative() const { return relative_; }

  /// The error of the outputs' mixture.
  [[nodiscard]] double of_mixture(View multipliers) const;

  void transfer(checkpoint::Archive& archive) {
    archive(levels_, measured_at_, rounding_, spacing_, relative_, beyond_rounding_);
  }

 private:
  void adopt(Vector levels, const Vector& y, View multipliers);

  std::size_t terms_;
  double stated_;
  Vector levels_;
  Vector measured_at_;  // the outputs then
  Vector rounding_;
  double spacing_ = 0;  // the step that changed them
  double relative_ = 0;
  bool beyond_rounding_ = false;
};

}  // namespace ldgbm::methods

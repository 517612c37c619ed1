#pragma once

#include "ldgbm/core/jacobian.hpp"

namespace ldgbm::methods::sqp {

/// A stress or a rate has a pole where a thickness or a time is 0, which is at or just beyond that variable's
/// lower bound. Once a step has met one, every variable that may not be negative is taken for such a length.
class Poles {
 public:
  Poles(const Box& box, std::size_t n)
      : box_(box), spans_(linalg::filled(n, infinity)), heights_(linalg::zeros(n)) {}

  /// `ratio` is the step's actual over its predicted reduction, and minus infinity if it failed.
  void note_trial(View from, View to, double ratio);

  /// At each new Jacobian.
  void measure(const Sample& at, const Jacobian& jacobian, Vector typical_x);

  /// A length's scale is no more than its value, unless that would leave it without effect.
  void limit_scales(View x, Vector& scales) const;

  /// The share of it that a step may take away, in a trust region of this radius.
  [[nodiscard]] static double loss_within(double radius);
  void limit_steps(View x, double loss, Box& steps) const;

  void transfer(checkpoint::Archive& archive) { archive(met_, spans_, heights_); }

 private:
  [[nodiscard]] bool never_negative(std::size_t j) const { return box_.bounded() && box_.lower(j) >= 0; }

  const Box& box_;
  bool met_ = false;
  Vector spans_;    // for each variable, the least move that changes some output by as much as all of it
  Vector heights_;  // its highest value since it last took part in a step that met a pole
};

}  // namespace ldgbm::methods::sqp

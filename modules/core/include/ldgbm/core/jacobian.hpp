#pragma once

#include "ldgbm/core/sample.hpp"

namespace ldgbm::methods {

/// The slopes of every output at one point.
class Jacobian {
 public:
  Jacobian() = default;
  Jacobian(std::size_t outputs, std::size_t n) : outputs_(outputs), rows_(outputs, n) {}

  [[nodiscard]] std::size_t outputs() const { return outputs_; }
  [[nodiscard]] std::size_t variables() const { return rows_.columns(); }
  [[nodiscard]] View operator[](std::size_t i) const { return rows_[i]; }
  [[nodiscard]] std::span<double> operator[](std::size_t i) { return rows_[i]; }

  /// y + J step
  [[nodiscard]] Vector predict(View y, View step) const;

  /// What that misses at a point near another.
  [[nodiscard]] Vector linearisation_error(const Sample& from, const Sample& to) const {
    return linalg::along(to.y, -1, predict(from.y, linalg::along(to.x, -1, from.x)));
  }

  /// J' multipliers: the gradient of that mixture of the outputs.
  [[nodiscard]] Vector gradient(View multipliers) const;

  /// The length of each output's gradient, with these units for the variables.
  [[nodiscard]] Vector norms(View scales) const;

  /// 2 J'J over the first `terms` outputs: the curvature of the sum of their squares, if they were linear.
  [[nodiscard]] linalg::Table gauss_newton(std::size_t terms) const;

  void transfer(checkpoint::Archive& archive) {
    for (std::size_t i = 0; i < outputs_; ++i) archive(rows_[i]);
  }

 private:
  std::size_t outputs_ = 0;
  linalg::Table rows_;
};

/// The outputs beside a point along each axis, from which its slopes follow.
class Star {
 public:
  /// Moves each variable by its step, and with `both_sides` by the opposite too. A move that fails is tried
  /// again on the other side, and then shorter.
  static Generator<Star> take(const Sample& centre, const Vector& steps, bool both_sides, const Box& box);

  /// The slopes along variable j are 0 if f failed all around.
  void write(Jacobian& jacobian) const;
  [[nodiscard]] bool complete() const;
  [[nodiscard]] std::vector<View> outputs() const;

 private:
  struct Arm {
    double step = 0;
    View y{};  ///< lasts until the iteration ends
  };

  explicit Star(const Sample& centre) : centre_(centre), arms_(centre.x.size()) {}

  Sample centre_;
  std::vector<std::vector<Arm>> arms_;  // up to two for each variable
};

}  // namespace ldgbm::methods

#pragma once

#include "ldgbm/core/problem.hpp"

namespace ldgbm::methods {

/// The gradients of all outputs at one point, one in each row.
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

  /// y(to) - y(from) - J (to - from)
  [[nodiscard]] Vector linearisation_error(const Sample& from, const Sample& to) const {
    return linalg::along(to.y, -1, predict(from.y, linalg::along(to.x, -1, from.x)));
  }

  /// J' multipliers: the gradient of that mixture of the outputs.
  [[nodiscard]] Vector gradient(View multipliers) const;

  /// The length of each output's gradient, with these scales for the variables.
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

}  // namespace ldgbm::methods

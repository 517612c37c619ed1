#pragma once

#include <optional>

#include "ldgbm/core/jacobian.hpp"

namespace ldgbm::methods::sqp {

/// The Hessian of the Lagrangian, by damped BFGS (Nocedal and Wright, section 18.3) on secant pairs of the
/// Jacobian. For a sum of squares it is the part that Gauss-Newton leaves out.
class Hessian {
 public:
  Hessian(std::size_t outputs, std::size_t n);

  /// Notes the Jacobian at x. The multipliers matter only if there is no room for each output's own changes.
  void mark(const Vector& x, const Jacobian& jacobian, const Vector& multipliers);

  /// The step from the mark to x, or 0 if there is none.
  [[nodiscard]] Vector step_to(const Vector& x) const;

  /// Learns from the change since the mark, and removes that.
  void learn(const Vector& x, const Jacobian& jacobian);
  void unmark() { mark_.reset(); }
  void forget() { *this = Hessian(outputs_, n_); }

  /// B, positive definite, for the outputs mixed by these multipliers. It is empty until they are seen to
  /// curve upwards.
  [[nodiscard]] linalg::Table matrix(View multipliers, View scales) const;

  /// For each derivative of output i, a positive weight that grows with its share in the last change.
  [[nodiscard]] Vector secant_weights(std::size_t i, View scales) const;

  void transfer(checkpoint::Archive& archive);

 private:
  /// A secant pair: a step, and the change of the Jacobian along it. For the mark, a point and its Jacobian.
  struct Pair {
    Vector step;
    Jacobian change;
  };

  [[nodiscard]] Pair blank() const;
  [[nodiscard]] Jacobian kept_of(const Jacobian& jacobian) const;

  std::size_t outputs_;
  std::size_t n_;
  bool apart_;  // whether each output has its own changes
  std::optional<Pair> mark_;
  Vector mixture_;  // the multipliers at the mark
  std::vector<Pair> pairs_;
};

/// Brings s'Bs towards the curvature that the values along a step s have shown.
void rescale_along(linalg::Table& matrix, const Vector& step, double curvature);

}  // namespace ldgbm::methods::sqp

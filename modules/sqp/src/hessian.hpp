#pragma once

#include <optional>

#include "elements.hpp"

namespace ldgbm::methods::sqp {

/// The Hessian of the Lagrangian, by damped BFGS (Nocedal and Wright, section 18.3) on secant pairs of the
/// Jacobian. For a sum of squares it is the part that Gauss-Newton leaves out. In a sparse problem the short
/// outputs have Elements instead, and BFGS with a limited memory serves the rest.
class Hessian {
 public:
  Hessian(std::size_t outputs, std::size_t n, Pattern pattern = {});

  /// Notes the Jacobian at x. The multipliers matter only if there is no room for each output's own changes.
  void mark(const Vector& x, const Jacobian& jacobian, const Vector& multipliers);

  /// The step from the mark to x, or 0 if there is none.
  [[nodiscard]] Vector step_to(const Vector& x) const;

  /// Learns from the change since the mark, and removes that. The differences were `spacing` scales long.
  void learn(const Vector& x, const Jacobian& jacobian, View scales, double spacing);
  void adopt(Elements measured) {
    elements_ = std::move(measured);
    unmark();
  }
  void unmark() { mark_.reset(); }
  void forget() { *this = Hessian(outputs_, n_, pattern_); }

  /// B, positive semidefinite, for the outputs mixed by these multipliers. It is empty until they are seen to
  /// curve upwards.
  [[nodiscard]] linalg::Curvature matrix(View multipliers, View scales) const;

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
  [[nodiscard]] linalg::Curvature by_bfgs(View multipliers, View scales) const;

  std::size_t outputs_;
  std::size_t n_;
  Pattern pattern_;
  bool apart_;  // whether each output has its own changes
  std::optional<Pair> mark_;
  Vector mixture_;  // the multipliers at the mark
  std::vector<Pair> pairs_;
  std::optional<Elements> elements_;
  Jacobian marked_jacobian_;  // for those
};

/// Brings s'Bs towards the curvature that the values along a step s have shown.
void rescale_along(linalg::Curvature& matrix, const Vector& step, double curvature);

}  // namespace ldgbm::methods::sqp

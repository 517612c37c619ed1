#pragma once

#include "ldgbm/core/incumbent.hpp"
#include "model.hpp"

namespace ldgbm::methods::sqp {

/// Steps along a convex constraint all end just outside it, so a run that is cut short would have nothing to
/// show for them. Whenever the incumbent has fallen far behind the iterate, a few evaluations seek a feasible
/// point near that. They do not change the iterates.
class Recovery {
 public:
  /// Whether it is worth its evaluations, before a new Jacobian.
  [[nodiscard]] bool due(const QuadraticModel& model, const Incumbent& best, const Problem& problem) const;

  /// Steps to well within the linearised constraints, and further for as long as the true ones are violated.
  Generator<> run(const QuadraticModel& model, const Problem& problem);

  /// A Jacobian has been taken.
  void note_jacobian(std::size_t n) { credit_ += static_cast<double>(n); }

  void transfer(checkpoint::Archive& archive) { archive(credit_); }

 private:
  double credit_ = 0;  // the evaluations for Jacobians since the last run
};

}  // namespace ldgbm::methods::sqp

#pragma once

#include <optional>

#include "ldgbm/core/local_solver.hpp"
#include "model.hpp"

/// The checks that come before a verdict on a point with a new Jacobian. None trusts the curvature.
namespace ldgbm::methods::sqp {

struct Criticality {
  enum class Cause {
    none,             ///< it is cleared
    descent,          ///< they lead down
    jacobian_errors,  ///< they may
    dependence        ///< rounding hides whether they do, since they are nearly dependent
  };
  double reduction =
      infinity;  ///< of the merit, that the linearised outputs allow within the typical size of x
  Cause cause = Cause::descent;

  void transfer(checkpoint::Archive& archive) {
    archive(reduction);
    archive.choice(cause, Cause::dependence);
  }
};

/// The criticality measure of Yuan (1985): the reduction of the linearised merit function within a box. Two
/// check points then measure the error of the Jacobian, from curvature, noise or a kink, and the gradient is
/// perturbed both ways by that. The test is passed if the reduction is at most `at_first` as it is, and at
/// most `enough` when perturbed. Otherwise the reduction is only roughly right.
Generator<Criticality> measure_criticality(const QuadraticModel& model, double at_first, double enough,
                                           const Box& box, support::Random& random);

/// That measure as it is, with no evaluation.
[[nodiscard]] double linearised_reduction(const QuadraticModel& model);

/// For a search that has ended `at` a point. If the model's Jacobian holds there, it rules out most suspects.
[[nodiscard]] Sensitivity sensitivity_of(const QuadraticModel& model, const Sample& at, bool jacobian_holds);

/// The multipliers, and the rest if the Jacobian holds there.
[[nodiscard]] Slopes slopes_at(const Iterate& here, bool jacobian_holds);

/// Whether it is noise that has stopped the steps, and not a kink under it.
Generator<bool> limited_by_noise(const QuadraticModel& model, const Box& box, support::Random& random);

}  // namespace ldgbm::methods::sqp

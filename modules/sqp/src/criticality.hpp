#pragma once

#include <optional>

#include "ldgbm/core/plateau.hpp"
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
  double reduction = infinity;  ///< of the merit within a whole reach, that the slopes leave room for
  Cause cause = Cause::descent;

  void transfer(checkpoint::Archive& archive) {
    archive(reduction);
    archive.choice(cause, Cause::dependence);
  }
};

/// Two more points measure the error of the slopes, from curvature, noise or a kink. The linearised outputs
/// are then minimised, tilted both ways by that error. The doubt is cleared if they fall by no more than
/// `at_first` as they are, and by no more than `enough` when tilted. Otherwise the fall is only roughly
/// right.
Generator<Criticality> measure_criticality(const QuadraticModel& model, double at_first, double enough,
                                           const Box& box, support::Random& random);

/// A variable whose slopes say nothing may be in the wrong units, or act in steps. Each is moved further and
/// further until the merit changes by `enough`. Returns a point where it falls so much.
Generator<std::optional<Sample>> probe_insensitive_variables(const Iterate& here, double enough,
                                                             const Problem& problem, support::Random& random);

/// For a search that has ended `at` a point. If the model's slopes hold there, they rule out most suspects.
[[nodiscard]] plateau::Rest rest_of(const QuadraticModel& model, const Sample& at, bool slopes_hold);

/// Whether it is noise that has stopped the steps, and not a kink under it or something that looks like it.
Generator<bool> limited_by_noise(const QuadraticModel& model, const Box& box, support::Random& random);

}  // namespace ldgbm::methods::sqp

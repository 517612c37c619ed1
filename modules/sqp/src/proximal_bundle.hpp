#pragma once

#include "ldgbm/core/rate_monitor.hpp"
#include "ldgbm/core/report.hpp"
#include "ldgbm/core/tolerance.hpp"
#include "ldgbm/sqp/parameters.hpp"
#include "model.hpp"
#include "output_bundles.hpp"
#include "trial_step.hpp"

namespace ldgbm::methods::sqp {

/// A proximal bundle method (Kiwiel, 1990) for outputs that have kinks inside them. Those are modelled by
/// their cuts, and the smooth ones by their gradients and a BFGS matrix.
class ProximalBundle {
 public:
  ProximalBundle(const Problem& problem, const QuadraticModel& model);

  /// Takes a Jacobian, or a step.
  Generator<> iterate(Tolerance tolerance, Differences& differences, support::Random& random);
  /// Goes on from a lower point, with the cuts that it has.
  void jump(Sample to);
  void change_pattern(const Pattern& pattern);

  /// Whether the cuts have shown the point to be a minimum, as they can if the outputs are convex.
  [[nodiscard]] bool certified() const { return certified_ && convex_; }
  /// Whether they have, or are of no more use here.
  [[nodiscard]] bool ended() const;

  /// Whether the method for one value would cost far more than this.
  [[nodiscard]] bool large() const { return sparse() && at_.x.size() >= tuning::proximal_bundle.least_large; }
  [[nodiscard]] double predicted() const { return predicted_; }
  /// The reduction that the last test could not rule out, or the slack if that is more; infinite before any.
  [[nodiscard]] double bound() const { return certified_bound_; }
  /// Whether a sparse problem has come to its first test. A poll is cheap there, and may spare the rest.
  [[nodiscard]] bool poll_due() const { return sparse() && !polled_ && least_bound_ < infinity; }
  void note_poll() { polled_ = true; }

  [[nodiscard]] const Sample& at() const { return at_; }
  [[nodiscard]] const Merit& merit() const { return merit_; }
  [[nodiscard]] Iterate current() const {
    return {at_, merit_, jacobian_, norms_, multipliers_, scales_.typical_x(at_.x)};
  }

  /// Those of the last criticality test. The multipliers are of the constraints, and empty before the first.
  [[nodiscard]] const Evidence& evidence() const { return evidence_; }
  [[nodiscard]] Vector multipliers() const;

  [[nodiscard]] Report report() const {
    return {.phase = jacobian_due_ ? "jacobian" : "step",
            .activity = "following the kinks inside the outputs",
            .step = length_,
            .predicted = predicted_};
  }

  void transfer(checkpoint::Archive& archive);

 private:
  [[nodiscard]] bool sparse() const { return jacobian_.pattern().sparse(); }
  [[nodiscard]] std::size_t breadth() const;
  Generator<> differentiate(Differences& differences, support::Random& random);
  Generator<> step(Tolerance tolerance);
  void adapt_local_factors(const Solution& solution, const Sample& tried, View scales);
  void try_certificate(double ftol, const linalg::Curvature& squares);
  void set_backoffs(Merit& merit, double ftol) const;

  const Problem& problem_;
  Sample at_;
  Merit merit_;
  Scales scales_;
  OutputNoise noise_;
  double least_spacing_;  // of the differences, for the noise
  Jacobian jacobian_;     // the last
  Vector norms_;
  Vector multipliers_;
  OutputBundles bundles_;
  Hessian hessian_;  // of the smooth outputs

  Vector local_factors_;  // on the proximal parameter, for each variable of a sparse problem
  double proximal_ =
      0;  // a step costs half of this times its squared scaled length; 0 until the first Jacobian
  double predicted_ = 0;  // by the last subproblem
  Vector site_;           // where the next Jacobian is to be taken
  double length_ = 0;     // of the step that led there
  bool jacobian_due_ = true;
  int steps_ = 0;         // since the last
  std::size_t idle_ = 0;  // Jacobians since a reduction that matters, or since `least_bound_` was halved
  double failures_ = 0;
  RateMonitor rate_;

  double least_bound_ = infinity;  // on the reduction, by a criticality test
  double certified_bound_ = infinity;
  bool polled_ = false;
  bool certified_ = false;
  bool convex_ = true;  // as far as that attempt could tell
  Evidence evidence_;
};

}  // namespace ldgbm::methods::sqp

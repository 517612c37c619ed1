#pragma once

#include "accuracy.hpp"
#include "criticality.hpp"
#include "model.hpp"
#include "trial_step.hpp"
#include "watchdog.hpp"

namespace ldgbm::methods::sqp {

/// Steps within a trust region, each planned on the linearised outputs, for as long as those are smooth.
class TrustRegion {
 public:
  /// What should come next.
  enum class Next {
    differentiate,
    step,
    certify,   ///< the model expects little more
    give_up,   ///< many Jacobians have gained nothing
    bundle,    ///< the outputs have kinks
    hand_over  ///< failures defeat the model, or it would be too large
  };

  TrustRegion(const Problem& problem, Offsets offsets);

  Generator<Next> differentiate(Accuracy accuracy, support::Random& random);
  Generator<Next> step(Accuracy accuracy);

  /// The proof has failed: steps go on, and count as progress while the doubt shrinks.
  void note_criticality(const Criticality& criticality);

  /// Goes on from another point, or with another merit. `differentiate` must come next.
  void restart(Sample from, double radius);

  [[nodiscard]] QuadraticModel& model() { return model_; }
  [[nodiscard]] const QuadraticModel& model() const { return model_; }
  /// The least since the last progress; infinite if no proof has been tried.
  [[nodiscard]] const Criticality& criticality() const { return criticality_; }
  [[nodiscard]] std::uint64_t jacobians() const { return jacobians_; }

  /// Those of the last plan from a new Jacobian. The multipliers are empty if it could not meet the
  /// constraints.
  [[nodiscard]] const Evidence& evidence() const { return evidence_; }
  [[nodiscard]] const Vector& multipliers() const { return multipliers_; }

  void transfer(checkpoint::Archive& archive);

 private:
  [[nodiscard]] bool feasible(View y) const {
    return violation_of(problem_.shape, y) <= problem_.feasibility;
  }
  [[nodiscard]] double outside(View y) const;
  Next fall_back();
  void set_backoffs(double goal, double tolerance);
  void note_first_solution(const Solution& solution);
  [[nodiscard]] bool suspects_kink(const TrialStep& trial, double length) const;
  [[nodiscard]] int solves_allowed() const;
  void adapt_radius(const TrialStep& trial, double length, double share);
  Next follow(TrialStep trial, double length);

  const Problem& problem_;
  QuadraticModel model_;
  Watchdog watchdog_;
  double radius_;
  double last_step_ = 1;
  double last_reduction_ = 0;

  // Of the current Jacobian.
  bool fresh_ = false;  // whether it was taken at the point
  bool test_tried_ = false;
  int steps_ = 0;
  std::size_t rejections_ = 0;
  double max_step_ = infinity;  // the radius since the last of those

  std::uint64_t jacobians_ = 0;  // since the restart
  Vector reference_;             // the outputs when progress was last made
  int idle_ = 0;                 // Jacobians since
  Criticality criticality_;
  bool central_ = false;
  double failures_ = 0;  // of recent steps
  std::uint64_t kink_tests_ = 0;

  Evidence evidence_;
  Vector multipliers_;
};

}  // namespace ldgbm::methods::sqp

#pragma once

#include "accuracy.hpp"
#include "footing.hpp"
#include "local_model.hpp"
#include "proof.hpp"
#include "stride.hpp"

namespace ldgbm::methods::composite {

/// Steps within a trust region, each planned on the linearised outputs, for as long as those are smooth.
class Approach {
 public:
  /// What should come next.
  enum class Next {
    differentiate,
    step,
    prove,     ///< the model expects little more
    give_up,   ///< many Jacobians have gained nothing
    bundle,    ///< the outputs have kinks
    hand_over  ///< failures defeat the model, or it would be too large
  };

  Approach(const Setup& setup, Offsets offsets);

  Generator<Next> differentiate(Accuracy accuracy, support::Random& random);
  Generator<Next> step(Accuracy accuracy);

  /// The proof has failed: steps go on, and count as progress while the doubt shrinks.
  void note_doubt(const Doubt& doubt);

  /// Goes on from another point, or with another merit. `differentiate` must come next.
  void restart(Reading from, double radius);

  [[nodiscard]] LocalModel& model() { return model_; }
  [[nodiscard]] const LocalModel& model() const { return model_; }
  /// The least since the last progress; infinite if no proof has been tried.
  [[nodiscard]] const Doubt& doubt() const { return doubt_; }
  [[nodiscard]] std::uint64_t jacobians() const { return jacobians_; }

  /// Those of the last plan from a new Jacobian. The multipliers are empty if it could not meet the
  /// constraints.
  [[nodiscard]] const Evidence& evidence() const { return evidence_; }
  [[nodiscard]] const Vector& multipliers() const { return multipliers_; }

  void transfer(checkpoint::Archive& archive);

 private:
  [[nodiscard]] bool feasible(View y) const { return violation_of(setup_.shape, y) <= setup_.feasibility; }
  [[nodiscard]] double outside(View y) const;
  Next fall_back();
  void set_margins(double goal, double tolerance);
  void note_first_plan(const Plan& plan);
  [[nodiscard]] bool suspects_kink(const Stride& stride, double length) const;
  [[nodiscard]] int plans_allowed() const;
  void adapt_radius(const Stride& stride, double length, double share);
  Next follow(Stride stride, double length);

  const Setup& setup_;
  LocalModel model_;
  Footing footing_;
  double radius_;
  double last_step_ = 1;
  double last_gain_ = 0;

  // Of the current Jacobian.
  bool fresh_ = false;  // whether it was taken at the point
  bool proof_tried_ = false;
  int strides_ = 0;
  std::size_t setbacks_ = 0;
  double leash_ = infinity;  // the radius since the last of those

  std::uint64_t jacobians_ = 0;  // since the restart
  Vector landmark_;              // the outputs when progress was last made
  int idle_ = 0;                 // Jacobians since
  Doubt doubt_;
  bool central_ = false;
  double failures_ = 0;  // of recent steps
  std::uint64_t kink_tests_ = 0;

  Evidence evidence_;
  Vector multipliers_;
};

}  // namespace ldgbm::methods::composite

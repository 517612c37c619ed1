#pragma once

#include "criticality.hpp"
#include "kinks.hpp"
#include "ldgbm/core/report.hpp"
#include "ldgbm/core/tolerance.hpp"
#include "ldgbm/sqp/parameters.hpp"
#include "model.hpp"
#include "trial_step.hpp"
#include "watchdog.hpp"

namespace ldgbm::methods::sqp {

/// The trust-region Sl1QP iteration (Nocedal and Wright, section 18.5), for as long as the outputs are
/// smooth. One Jacobian serves several steps, with Broyden updates between them.
class TrustRegion {
 public:
  /// What should come next.
  enum class Next {
    differentiate,
    step,
    test_criticality,  ///< the model expects little more
    diagnose,          ///< many Jacobians have brought no progress
    restore,           ///< the linearised constraints keep conflicting
    bundle,            ///< the outputs have kinks
    fall_back          ///< failures defeat the model, or it would be too large
  };

  TrustRegion(const Problem& problem, const Start& start, Scaling offsets);

  Generator<Next> differentiate(Tolerance tolerance, Differences& differences, support::Random& random);
  Generator<Next> step(Tolerance tolerance);

  /// The criticality test has failed. Steps go on, and count as progress while its measure shrinks.
  void note_criticality(const Criticality& criticality);

  /// `differentiate` must come next.
  void change_pattern(const Pattern& pattern) {
    model_.change_pattern(pattern);
    idle_ = 0;
  }

  /// Goes on from another point, or with another merit. `differentiate` must come next.
  void restart(Sample from, double radius);

  [[nodiscard]] QuadraticModel& model() { return model_; }
  [[nodiscard]] const QuadraticModel& model() const { return model_; }
  /// The least since the last progress; infinite if no test has been made.
  [[nodiscard]] const Criticality& criticality() const { return criticality_; }
  /// Whether the linearised constraints conflict, and have come no nearer to being met in several Jacobians.
  [[nodiscard]] bool has_strayed() const { return inconsistent_ >= tuning::trust_region.most_inconsistent; }
  [[nodiscard]] std::uint64_t jacobians() const { return jacobians_; }

  /// Those of the first subproblem with the last Jacobian. The multipliers are empty if it could not meet the
  /// constraints.
  [[nodiscard]] const Evidence& evidence() const { return evidence_; }
  [[nodiscard]] const Vector& multipliers() const { return multipliers_; }

  [[nodiscard]] Report report() const {
    return {.activity = "following the gradients of the outputs",
            .step = radius_,
            .predicted = predicted_,
            .noise = model_.error()};
  }

  void transfer(checkpoint::Archive& archive);

 private:
  [[nodiscard]] double outside(View y) const;
  Next return_to_watchdog();
  void set_backoffs(double ftol, double relative);
  void note_first_solution(const Solution& solution);
  [[nodiscard]] bool suspects_kink(const TrialStep& trial, double length) const;
  [[nodiscard]] Vector watched_outputs(const Sample& tried, const Vector& multipliers) const;
  bool rejection_shows_kink(const TrialStep& trial, View multipliers, double length);
  void note_conflict(const Solution& solution);
  [[nodiscard]] int solves_allowed() const;
  [[nodiscard]] Vector damping_within(double radius, const Vector& scales) const;
  void adapt_radius(const TrialStep& trial, double length, double share);
  Next accept_or_reject(TrialStep trial, double length);

  const Problem& problem_;
  QuadraticModel model_;
  Watchdog watchdog_;
  double radius_;
  double damping_ = 1;  // the share that is left of the proximal term of a sparse problem
  double last_step_ = 1;
  double last_reduction_ = 0;
  double predicted_ = Report::unknown;  // by the last subproblem

  // Of the current Jacobian.
  bool fresh_ = false;  // whether it was taken at the point
  bool test_tried_ = false;
  int steps_ = 0;
  std::size_t rejections_ = 0;
  double max_step_ = infinity;  // the radius since the last of those
  Rejection rejected_;          // the last step, if it was

  std::uint64_t jacobians_ = 0;  // since the restart
  Vector reference_;             // the outputs when progress was last made
  int idle_ = 0;                 // Jacobians since
  Criticality criticality_;
  bool central_ = false;
  double failures_ = 0;  // of recent steps
  std::uint64_t kink_tests_ = 0;
  int inconsistent_ = 0;  // Jacobians in a row whose subproblem has come no nearer to meeting the constraints
  double least_left_ = infinity;  // the violation that the best before them left

  Evidence evidence_;
  Vector multipliers_;
};

}  // namespace ldgbm::methods::sqp

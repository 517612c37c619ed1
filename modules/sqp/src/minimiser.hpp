#pragma once

#include "fallback.hpp"
#include "proximal_bundle.hpp"
#include "recovery.hpp"
#include "trust_region.hpp"

namespace ldgbm::methods::sqp {

/// Where the minimisation of a merit function has ended.
struct Minimum {
  Verdict verdict{};
  double value = 0;  ///< of the merit function
  double ftol = 0;
  double slack = 0;  ///< see Outcome
  Evidence evidence{};
  Vector multipliers{};
  Slopes slopes{};
  bool vanished = false;  ///< whether the verdict is that the loss is 0

  void transfer(checkpoint::Archive& archive, const Problem& problem) {
    archive(verdict, value, ftol, slack, evidence, vanished);
    archive.list(multipliers, max_outputs);
    slopes.transfer(archive, problem.dimension(), problem.shape.constraints());
  }
};

/// Minimises one merit function until there is a verdict, by the first of three methods that suits the
/// outputs: the trust-region method, the proximal bundle method, or the method for one value.
class MeritMinimiser {
 public:
  /// `problem` and `start` must outlive it.
  MeritMinimiser(const Problem& problem, const Start& start, Scaling offsets);

  Generator<> iterate(double relative, const Incumbent& best, support::Random& random);

  /// Goes on from another point: to restore feasibility, or else with the penalty parameters times a factor.
  void resume_at(Sample from, bool restoring, double penalty_factor, double relative);
  /// Before it resumes at a point far from here.
  void forget_steps() { trust_region_.model().forget_steps(); }

  [[nodiscard]] bool ended() const { return phase_ == Phase::ended; }
  /// The verdict is empty until it has ended.
  [[nodiscard]] Minimum minimum(double relative) const;
  [[nodiscard]] Report report(double relative) const;

  [[nodiscard]] const Merit& merit() const {
    return fallback_ ? fallback_->merit() : bundle_ ? bundle_->merit() : model().merit();
  }
  [[nodiscard]] const Sample& at() const {
    return fallback_ ? fallback_->lowest() : bundle_ ? bundle_->at() : model().at();
  }

  /// Whether the outputs have proved not to be smooth, or to be very coarse.
  [[nodiscard]] bool rough() const { return bundle_ || fallback_ || model().coarse(); }
  [[nodiscard]] bool has_strayed() const { return trust_region_.has_strayed(); }
  [[nodiscard]] bool has_fallen_back() const { return has_fallen_back_; }
  /// Whether the iterate violates a constraint by more than a step of this scaled length would mend.
  [[nodiscard]] bool outside_by(double distance) const;
  /// Whether the model has the merit function fall many times as far again, whatever the constraints and
  /// bounds.
  [[nodiscard]] bool falls_without_end() const;
  /// Whether the worst constraint is violated, and by its gradient too far from being met to lead there.
  [[nodiscard]] bool levels_off() const;
  [[nodiscard]] bool has_no_slope() const {
    return current().norms(worst_constraint(problem_.shape, at().y)) == 0;
  }
  /// The error of the constraints that y violates, if none is violated by much more than its own.
  [[nodiscard]] std::optional<double> error_that_explains(View y) const;
  [[nodiscard]] Sensitivity sensitivity() const;
  [[nodiscard]] const Sparsity& sparsity() const { return differences_.sparsity(); }

  /// Whether a loss that is never negative is so near 0 that the run is over at once.
  [[nodiscard]] bool loss_vanishes(double value, double relative) const;

  void transfer(checkpoint::Archive& archive);

 private:
  enum class Phase {
    jacobian,
    step,
    recovery,
    criticality_test,
    diagnosis,
    proximal_bundle,
    sensitivity_test,
    fallback,
    ended
  };
  static constexpr std::array phase_names{"jacobian",         "step",      "recovery",
                                          "criticality_test", "diagnosis", "proximal_bundle",
                                          "sensitivity_test", "fallback",  "ended"};

  /// A few steps from a point near one that has passed the criticality test. They slide off a saddle.
  struct PerturbedRestart {
    Sample anchor;
    double rise = 0;  ///< of the merit function, at the perturbed point
    /// What those of the anchor cost. The restart has smaller ones, and gains that for nothing.
    double backoffs = 0;
  };

  [[nodiscard]] const QuadraticModel& model() const { return trust_region_.model(); }
  [[nodiscard]] Iterate current() const { return bundle_ ? bundle_->current() : model().current(); }
  [[nodiscard]] bool jacobian_holds() const { return !bundle_ && !fallback_; }
  /// Whether it is near enough for a run that can get no further.
  [[nodiscard]] bool at_floor(double value, double relative) const;
  [[nodiscard]] double first_size() const;
  [[nodiscard]] double typical_loss() const;
  [[nodiscard]] Tolerance tolerance_for(double relative, bool restoring) const;
  [[nodiscard]] Minimum minimum_here(Verdict verdict, const Tolerance& tolerance) const;

  void follow_pattern();
  Generator<std::optional<Phase>> test_pattern(support::Random& random);
  Phase phase_for(TrustRegion::Next next, const Tolerance& tolerance);
  Generator<Phase> test_criticality(Tolerance tolerance, support::Random& random);
  Generator<Phase> test_sensitivity(Tolerance tolerance, support::Random& random);
  Generator<Phase> diagnose(Tolerance tolerance, support::Random& random);
  Phase follow_perturbed_restart(TrustRegion::Next next, const Tolerance& tolerance);
  Phase jump_to(Sample lower, double relative);
  [[nodiscard]] bool worth_one_value() const;
  Phase fall_back(double relative);
  Phase end_fallback(const Outcome& outcome, const Tolerance& tolerance);
  Phase end(Verdict verdict, const Tolerance& tolerance);

  const Problem& problem_;
  const Start& start_;
  Phase phase_ = Phase::jacobian;
  double first_size_ = 0;  // of the loss at the start: its value, or its gradient's length if that is more
  Differences differences_;
  TrustRegion trust_region_;
  Recovery recovery_;
  std::optional<PerturbedRestart> perturbed_;
  std::optional<ProximalBundle> bundle_;
  std::optional<ScalarFallback> fallback_;
  Vector bundle_multipliers_;     // the last that are known, once it has fallen back
  bool has_fallen_back_ = false;  // on the penalty function, which it then does again after a restoration
  int jumps_ = 0;                 // of insensitive variables
  int slides_ = 0;                // perturbed restarts that have led lower
  Minimum minimum_;
};

}  // namespace ldgbm::methods::sqp

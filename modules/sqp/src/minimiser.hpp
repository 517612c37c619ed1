#pragma once

#include "fallback.hpp"
#include "proximal_bundle.hpp"
#include "trust_region.hpp"

namespace ldgbm::methods::sqp {

/// A verdict on the merit, and what the user is shown with it.
struct Claim {
  Verdict verdict{};
  double value = 0;  ///< the merit then
  double slack = 0;  ///< differences from that which mean nothing
  Evidence evidence{};
  Vector multipliers{};

  void transfer(checkpoint::Archive& archive) {
    archive(verdict.converged, verdict.reason, value, slack, evidence.stationarity, evidence.radius);
    archive.list(multipliers, max_outputs);
  }
};

/// Whether x is a million times as far out as `home`, or as 1.
[[nodiscard]] bool far_beyond(View x, View home);

/// Minimises one merit until there is a verdict: by an approach and its proof, by a bundle descent if the
/// outputs have kinks, or else as one value.
class MeritMinimiser {
 public:
  MeritMinimiser(const Problem& problem, Offsets offsets);

  Generator<> iterate(double tolerance, support::Random& random);

  /// Goes on from another point: to restore feasibility, or else with the weights raised by this factor.
  void resume_at(Sample from, bool restoring, double penalty_factor, double tolerance);

  [[nodiscard]] bool ended() const { return phase_ == Phase::ended; }
  /// Whether the outputs have proved not to be smooth, or to be very coarse.
  [[nodiscard]] bool troubled() const { return bundle_ || fallback_ || model().coarse(); }

  [[nodiscard]] bool handed_over() const { return kinked_; }

  /// The verdict once it has ended, and until then the evidence and multipliers so far.
  [[nodiscard]] Claim claim() const;

  [[nodiscard]] const Merit& merit() const {
    return fallback_ ? fallback_->merit() : bundle_ ? bundle_->merit() : model().merit();
  }
  [[nodiscard]] const Sample& at() const {
    return fallback_ ? fallback_->lowest() : bundle_ ? bundle_->at() : model().at();
  }
  /// Whether the loss is drawing it away for good from a constraint that it misses, and from the haven.
  [[nodiscard]] bool astray(const Record& haven) const;
  /// Whether it misses one whose slopes do not lead back.
  [[nodiscard]] bool stranded() const;
  /// Before it resumes at a point far from here.
  void forget_steps() { trust_region_.model().forget_steps(); }
  /// Whether a loss of this value cannot fall by anything that matters.
  [[nodiscard]] bool at_floor(double value, double tolerance) const;
  [[nodiscard]] plateau::Rest rest() const { return rest_of(model(), at(), !bundle_ && !fallback_); }
  [[nodiscard]] Accuracy accuracy(double tolerance) const;
  [[nodiscard]] std::string activity(double tolerance) const;
  [[nodiscard]] std::uint64_t stand_ins() const {
    return stand_ins_ + (fallback_ ? fallback_->stand_ins() : 0);
  }

  void transfer(checkpoint::Archive& archive);

 private:
  enum class Phase { differentiate, step, certify, give_up, bundle, confirm, fallback, ended };

  [[nodiscard]] const QuadraticModel& model() const { return trust_region_.model(); }
  [[nodiscard]] Iterate current() const;
  [[nodiscard]] bool outside_by(double scales) const;
  [[nodiscard]] Claim claim_here(Verdict verdict, const Accuracy& accuracy) const;
  Phase phase_for(TrustRegion::Next next, const Accuracy& accuracy);
  Generator<Phase> certify(Accuracy accuracy, support::Random& random);
  Generator<Phase> confirm(Accuracy accuracy, support::Random& random);
  Phase go_to(Sample lower, const Accuracy& accuracy);
  Phase follow_excursion(TrustRegion::Next next, const Accuracy& accuracy);
  Generator<Phase> give_up(Accuracy accuracy, support::Random& random);
  Phase hand_over(const Accuracy& accuracy);
  Phase end(Verdict verdict, const Accuracy& accuracy);

  const Problem& problem_;
  Phase phase_ = Phase::differentiate;
  double first_size_ = 0;  // see Accuracy
  TrustRegion trust_region_;
  std::optional<ProximalBundle> bundle_;
  std::optional<ScalarFallback> fallback_;
  Vector bundle_multipliers_;    // those that it left
  bool kinked_ = false;          // whether the loss and the penalty have been handed over before
  std::uint64_t stand_ins_ = 0;  // found in those times
  int leaps_ = 0;                // of numb variables
  Claim claim_;
  Sample anchor_;               // where an excursion left from
  std::optional<double> rise_;  // of the merit at its start, while it lasts
};

}  // namespace ldgbm::methods::sqp

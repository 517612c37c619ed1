#pragma once

#include "approach.hpp"
#include "bundle_descent.hpp"
#include "penalised.hpp"

namespace ldgbm::methods::composite {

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
class Pursuit {
 public:
  Pursuit(const Setup& setup, Offsets offsets);

  Generator<> iterate(double tolerance, support::Random& random);

  /// Goes on from another point: to restore feasibility, or else with the weights raised by this factor.
  void resume_at(Reading from, bool restoring, double weight_factor, double tolerance);

  [[nodiscard]] bool ended() const { return phase_ == Phase::ended; }
  /// Whether the outputs have proved not to be smooth, or to be very coarse.
  [[nodiscard]] bool troubled() const { return bundle_ || penalised_ || model().coarse(); }

  [[nodiscard]] bool handed_over() const { return kinked_; }

  /// The verdict once it has ended, and until then the evidence and multipliers so far.
  [[nodiscard]] Claim claim() const;

  [[nodiscard]] const Merit& merit() const {
    return penalised_ ? penalised_->merit() : bundle_ ? bundle_->merit() : model().merit();
  }
  [[nodiscard]] const Reading& at() const {
    return penalised_ ? penalised_->lowest() : bundle_ ? bundle_->at() : model().at();
  }
  /// Whether the loss is drawing it away for good from a constraint that it misses, and from the haven.
  [[nodiscard]] bool astray(const Record& haven) const;
  /// Whether it misses one whose slopes do not lead back.
  [[nodiscard]] bool stranded() const;
  /// Before it resumes at a point far from here.
  void forget_the_way() { approach_.model().forget_the_way(); }
  /// Whether a loss of this value cannot fall by anything that matters.
  [[nodiscard]] bool at_floor(double value, double tolerance) const;
  [[nodiscard]] plateau::Rest rest() const { return rest_of(model(), at(), !bundle_ && !penalised_); }
  [[nodiscard]] Accuracy accuracy(double tolerance) const;
  [[nodiscard]] std::string activity(double tolerance) const;
  [[nodiscard]] std::uint64_t stand_ins() const {
    return stand_ins_ + (penalised_ ? penalised_->stand_ins() : 0);
  }

  void transfer(checkpoint::Archive& archive);

 private:
  enum class Phase { differentiate, step, prove, give_up, bundle, confirm, penalised, ended };

  [[nodiscard]] const LocalModel& model() const { return approach_.model(); }
  [[nodiscard]] Standpoint standpoint() const;
  [[nodiscard]] bool outside_by(double sizes) const;
  [[nodiscard]] Claim claim_here(Verdict verdict, const Accuracy& accuracy) const;
  Phase phase_for(Approach::Next next, const Accuracy& accuracy);
  Generator<Phase> prove(Accuracy accuracy, support::Random& random);
  Generator<Phase> confirm(Accuracy accuracy, support::Random& random);
  Phase go_to(Reading lower, const Accuracy& accuracy);
  Phase follow_excursion(Approach::Next next, const Accuracy& accuracy);
  Generator<Phase> give_up(Accuracy accuracy, support::Random& random);
  Phase hand_over(const Accuracy& accuracy);
  Phase end(Verdict verdict, const Accuracy& accuracy);

  const Setup& setup_;
  Phase phase_ = Phase::differentiate;
  double first_size_ = 0;  // see Accuracy
  Approach approach_;
  std::optional<BundleDescent> bundle_;
  std::optional<Penalised> penalised_;
  Vector bundle_multipliers_;    // those that it left
  bool kinked_ = false;          // whether the loss and the penalty have been handed over before
  std::uint64_t stand_ins_ = 0;  // found in those times
  int leaps_ = 0;                // of numb variables
  Claim claim_;
  Reading anchor_;              // where an excursion left from
  std::optional<double> rise_;  // of the merit at its start, while it lasts
};

}  // namespace ldgbm::methods::composite

#pragma once

#include "iterate.hpp"

namespace ldgbm::methods::sqp {

/// A constraint has levelled off if, by its gradient, it is this many scales from being met.
inline constexpr double saturated_distance = 10;

/// The watchdog iterate: the last one with a useful Jacobian, and how far steps may go from it before the
/// next. A product, a probability or a ratio levels off. A long step can land on that plateau, where no
/// penalty holds the loss back and no gradient leads home.
class Watchdog {
 public:
  explicit Watchdog(const Sample& start) : at_(start), norms_(linalg::zeros(start.y.size())) {}

  /// Whether a constraint or the loss has got worse on the way here, and has no slope left to mend that.
  [[nodiscard]] bool lost(const Iterate& here) const;

  /// After a Jacobian: either that is the new watchdog iterate, or the steps start again from the old one,
  /// less far.
  void advance(const Iterate& here);
  void retreat();

  /// Nothing is lost before the next `advance`.
  void clear() { norms_.fill(0); }

  void note_step(double length) { walked_ += length; }

  /// How much further steps may go, in scales; and whether that is too little for another.
  [[nodiscard]] double room() const { return range_ - walked_; }
  [[nodiscard]] bool exhausted() const;

  [[nodiscard]] const Sample& at() const { return at_; }

  void transfer(checkpoint::Archive& archive) { archive(at_, norms_, range_, walked_, retreated_); }

 private:
  Sample at_;
  Vector norms_;  // of the Jacobian there
  double range_ = infinity;
  double walked_ = 0;
  bool retreated_ = false;  // since the last `advance`
};

}  // namespace ldgbm::methods::sqp

#pragma once

#include "iterate.hpp"

namespace ldgbm::methods::sqp {

/// A constraint has levelled off if, by its slopes, it is this many sizes from being met.
inline constexpr double saturated_distance = 10;

/// The last point with useful slopes, and how far steps may go from it before the next Jacobian.
///
/// A product, a probability or a ratio levels off. A long step can land on that plateau, where no weight
/// holds the loss back and no slope leads home.
class Watchdog {
 public:
  explicit Watchdog(const Sample& start) : at_(start), norms_(linalg::zeros(start.y.size())) {}

  /// Whether a constraint or the loss has got worse on the way here, and has no slope left to mend that.
  [[nodiscard]] bool lost(const Iterate& here) const;

  /// After a Jacobian: either that is the new footing, or the steps start again from the old one, less far.
  void advance(const Iterate& here);
  void fall_back();

  /// Nothing is lost before the next `advance`.
  void clear() { norms_.fill(0); }

  void note_step(double length) { walked_ += length; }

  /// How much further steps may go, in sizes; and whether that is too little for another.
  [[nodiscard]] double room() const { return range_ - walked_; }
  [[nodiscard]] bool exhausted() const;

  [[nodiscard]] const Sample& at() const { return at_; }

  void transfer(checkpoint::Archive& archive) { archive(at_, norms_, range_, walked_, fell_back_); }

 private:
  Sample at_;
  Vector norms_;  // of the Jacobian there
  double range_ = infinity;
  double walked_ = 0;
  bool fell_back_ = false;  // since the last `advance`
};

}  // namespace ldgbm::methods::sqp

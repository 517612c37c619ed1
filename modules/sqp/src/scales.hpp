#pragma once

#include "ldgbm/core/jacobian.hpp"
#include "ldgbm/core/scaled_steps.hpp"
#include "ldgbm/core/scaling.hpp"
#include "ldgbm/sqp/merit.hpp"
#include "poles.hpp"

namespace ldgbm::methods::sqp {

/// The scaling of the trust region: how far each variable is expected to move. Steps, radii and differences
/// are shares of these distances.
class Scales {
 public:
  Scales(const Problem& problem, const Start& start, Scaling offsets);

  [[nodiscard]] const Vector& scale() const { return offsets_.scale; }

  /// The most of the variable's scale, its distance from its origin, and what recent steps or a weak effect
  /// have added.
  [[nodiscard]] Vector typical_x(const Vector& x) const;

  /// The same, but less for a small variable that has far more effect than the others, or is near a
  /// pole.
  [[nodiscard]] Vector at(const Vector& x) const;

  /// Learns those effects, and raises the scale of a variable that has always had far less than the others.
  void balance(const Sample& here, const Jacobian& jacobian, const Merit& merit);

  /// A variable that has just come a long way keeps a scale to match for a while, also if it has reached 0.
  void note_step(View step);
  void forget_steps() { recent_steps_.fill(0); }

  /// A variable that is its own scale may be a rate or a length, with a pole at 0. It does not get there in
  /// one step.
  void keep_signs(const Vector& x, Box& steps) const;

  [[nodiscard]] Poles& poles() { return poles_; }
  [[nodiscard]] const Poles& poles() const { return poles_; }

  /// Raises each scale to at least that move.
  void widen(View move);

  void transfer(checkpoint::Archive& archive) {
    archive(offsets_.origin, offsets_.scale, limits_, recent_steps_, raised_, best_shares_, poles_);
  }

 private:
  void raise_weak_scales(const Vector& x, const Vector& column_norms, double strongest);

  const Problem& problem_;
  Scaling offsets_;
  Vector limits_;
  Vector recent_steps_;
  Vector raised_;       // not the scale itself, in which the edge of a plateau must still be found
  Vector best_shares_;  // each variable's highest slope so far, over the strongest effect at the time
  Poles poles_;
};

}  // namespace ldgbm::methods::sqp

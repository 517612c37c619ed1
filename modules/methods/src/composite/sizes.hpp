#pragma once

#include "jacobian.hpp"
#include "ldgbm/methods/units.hpp"

namespace ldgbm::methods::composite {

/// How far each variable is expected to move. Steps, radii and differences are shares of these distances.
class Sizes {
 public:
  Sizes(Offsets offsets, const Vector& start);

  [[nodiscard]] const Vector& scale() const { return offsets_.scale; }

  /// The variable's scale, or its distance from its origin if that is more.
  [[nodiscard]] Vector reach(const Vector& x) const;

  /// The same, but less for a small variable that has far more effect than the others.
  [[nodiscard]] Vector at(const Vector& x) const;

  /// Learns those effects.
  void balance(const Vector& x, const Jacobian& jacobian, const Merit& merit);

  /// A variable that has just come a long way keeps a size to match for a while, also if it has reached 0.
  void note_step(View step);
  void forget_steps() { strides_.fill(0); }

  /// A variable that is its own size may be a rate or a length, with a pole at 0. It does not get there in
  /// one step.
  void keep_signs(const Vector& x, Box& steps) const;

  /// Raises each scale to at least that move.
  void widen(View move);

  void transfer(checkpoint::Archive& archive) { archive(offsets_.origin, offsets_.scale, limits_, strides_); }

 private:
  Offsets offsets_;
  Vector limits_;
  Vector strides_;
};

/// The largest share of its size that a step moves a variable by.
[[nodiscard]] double length_of(View step, View sizes);

[[nodiscard]] double euclidean_length_of(View step, View sizes);

/// Each variable's size times `share`, times a random factor from 0.5 to 1, to a random side.
[[nodiscard]] Vector random_steps(double share, Vector sizes, support::Random& random);

/// The same, but none too short to move x.
[[nodiscard]] Vector difference_steps(double share, Vector sizes, const Vector& x, const Box& box,
                                      support::Random& random);

}  // namespace ldgbm::methods::composite

#pragma once

#include <optional>

#include "../gradient/linearisation.hpp"
#include "ldgbm/checkpoint/archive.hpp"

namespace ldgbm::methods::bundle {

/// A scale for each variable, learnt from the pairs: the diagonal that the metric starts from. A variable
/// that travels far while its derivative changes little gets a larger one.
class Diagonal {
 public:
  /// Starts from `scale`, if there are n of them.
  Diagonal(std::size_t n, const Vector& scale);

  /// Takes a pair in the present scales. Now and then returns the factors by which those have just changed.
  [[nodiscard]] std::optional<Vector> learn(const Vector& s, const Vector& u);

  [[nodiscard]] double operator[](std::size_t j) const { return scale_(j); }
  [[nodiscard]] const Vector& all() const { return scale_; }

  /// Turns a gradient into the scaled variables, or a step out of them.
  [[nodiscard]] Vector times(Vector vector) const;
  /// Turns a step into the scaled variables, or a gradient out of them.
  [[nodiscard]] Vector over(Vector vector) const;

  void transfer(checkpoint::Archive& archive) { archive(scale_, travel_, turn_, pairs_); }

 private:
  Vector scale_;
  Vector travel_;  // each variable's recent share of |s|^2
  Vector turn_;    // and of |u|^2
  std::uint64_t pairs_ = 0;
};

}  // namespace ldgbm::methods::bundle

#pragma once

#include <optional>

#include "ldgbm/checkpoint/archive.hpp"
#include "ldgbm/linalg/dense.hpp"

namespace ldgbm::methods::plus {

/// Up to this many variables, the model can afford more than n cuts and pairs, and frequent changes of units.
inline constexpr std::size_t affordable_dimension = 300;

/// A unit for each variable, learnt from the pairs: the diagonal that the metric starts from. A variable that
/// travels far while its slope changes little gets a larger one.
class Diagonal {
 public:
  explicit Diagonal(std::size_t n)
      : units_(linalg::filled(n, 1)), travel_(linalg::zeros(n)), turn_(travel_) {}

  /// Takes a pair in the present units. Now and then returns the factors by which those have just changed.
  [[nodiscard]] std::optional<Vector> learn(const Vector& s, const Vector& u);

  [[nodiscard]] double operator[](std::size_t j) const { return units_(j); }

  /// Turns a gradient into these units, or a step out of them.
  [[nodiscard]] Vector times(Vector vector) const;
  /// Turns a step into these units, or a gradient out of them.
  [[nodiscard]] Vector over(Vector vector) const;

  void transfer(checkpoint::Archive& archive) { archive(units_, travel_, turn_, pairs_); }

 private:
  Vector units_;
  Vector travel_;  // each variable's recent share of |s|^2
  Vector turn_;    // and of |u|^2
  std::uint64_t pairs_ = 0;
};

}  // namespace ldgbm::methods::plus

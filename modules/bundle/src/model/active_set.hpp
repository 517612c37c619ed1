#pragma once

#include <vector>

#include "../gradient/linearisation.hpp"
#include "ldgbm/checkpoint/archive.hpp"
#include "ldgbm/core/box.hpp"

namespace ldgbm::methods::bundle {

/// A bound that takes part in the simplex problem.
struct ActiveBound {
  std::size_t j;
  double side;    ///< 1 for the upper bound, -1 for the lower
  double slack;   ///< its distance from x
  double weight;  ///< its multiplier
};

/// Chooses the bounds that take part: those that held the last step back, and those that a new one crosses.
class ActiveSet {
 public:
  explicit ActiveSet(std::size_t n) : multipliers_(linalg::zeros(n)) {}

  /// The bounds that had a multiplier last time, as seen from x.
  [[nodiscard]] std::vector<ActiveBound> active(const Vector& x, const Box& box) const;

  /// Adds those that the step d crosses. False if there is no new one.
  [[nodiscard]] static bool add_crossed(const Vector& x, const Vector& d, const Box& box,
                                        std::vector<ActiveBound>& bounds);

  void remember(const std::vector<ActiveBound>& bounds);

  void transfer(checkpoint::Archive& archive) { archive(multipliers_); }

 private:
  Vector multipliers_;  // with the sign of the side, for each variable
};

/// Where very many variables are held at their bounds, the model cannot afford a constraint for each. Their
/// entries of the gradient are dropped instead, which leaves a cut that is weaker but still below f within
/// the box.
void project_gradient(const Vector& site, const Box& box, Linearisation& tangent);

}  // namespace ldgbm::methods::bundle

#pragma once

#include <vector>

#include "gradient.hpp"
#include "ldgbm/checkpoint/archive.hpp"
#include "ldgbm/methods/box.hpp"

namespace ldgbm::methods::plus {

/// A bound that takes part in the simplex problem.
struct Face {
  std::size_t j;
  double side;    ///< 1 for the upper bound, -1 for the lower
  double slack;   ///< its distance from x
  double weight;  ///< its multiplier
};

/// Chooses the bounds that take part: those that held the last step back, and those that a new one crosses.
class Faces {
 public:
  explicit Faces(std::size_t n) : pressure_(linalg::zeros(n)) {}

  /// The faces that had weight last time, as seen from x.
  [[nodiscard]] std::vector<Face> pressing(const Vector& x, const Box& box) const;

  /// Adds those that the step d crosses. False if there is no new one.
  [[nodiscard]] static bool add_crossed(const Vector& x, const Vector& d, const Box& box,
                                        std::vector<Face>& faces);

  void remember(const std::vector<Face>& faces);

  void transfer(checkpoint::Archive& archive) { archive(pressure_); }

 private:
  Vector pressure_;  // side times weight, for each variable
};

/// Where very many variables are held at their bounds, the model cannot afford a face for each. Their slopes
/// are dropped instead, which leaves a cut that is weaker but still below f within the box.
void drop_pinned_slopes(const Vector& site, const Box& box, Gradient& gradient);

}  // namespace ldgbm::methods::plus

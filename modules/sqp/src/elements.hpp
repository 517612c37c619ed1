#pragma once

#include "ldgbm/core/evaluate.hpp"
#include "ldgbm/core/jacobian.hpp"

namespace ldgbm::methods::sqp {

/// The Hessian of each short output of a sparse problem, in its own variables. These are the partitioned
/// updates of Griewank and Toint (1982), by the symmetric rank-one formula, which learns k variables in k
/// steps.
class Elements {
 public:
  explicit Elements(Pattern pattern);

  /// Whether output i has one.
  [[nodiscard]] bool cover(std::size_t i) const { return starts_[i + 1] > starts_[i]; }

  /// From two Jacobians that are `step` apart. A step below `resolution` scales shows only their errors.
  void learn(const Jacobian& before, const Jacobian& after, View step, View scales, double resolution);

  /// All of them by second differences towards `corner`, for an evaluation for each pair of colours and two
  /// for each colour. Nothing if one fails.
  [[nodiscard]] static Generator<std::optional<Elements>> measure(Pattern pattern, const Sample& at,
                                                                  Vector corner);

  /// Adds each times its multiplier, without its negative curvature. `sum` may be empty, and stays so if none
  /// curves.
  void add_to(linalg::Curvature& sum, View multipliers, View scales) const;

  void transfer(checkpoint::Archive& archive) { archive(entries_); }

 private:
  Pattern pattern_;
  std::vector<std::size_t> starts_;
  std::vector<double> entries_;  // of each square, row by row
};

}  // namespace ldgbm::methods::sqp

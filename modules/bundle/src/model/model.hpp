#pragma once

#include "../check/certificate.hpp"
#include "diagonal.hpp"
#include "direction.hpp"
#include "memory.hpp"
#include "proximal.hpp"

namespace ldgbm::methods::bundle {

/// The model of f around the current point x: the largest of the cuts, plus half the square of the step in
/// the inverse of D. model.cpp has how it learns, and direction.cpp how it is minimised.
class Model {
 public:
  /// `scale` are those that it starts with; all 1 if there are none.
  explicit Model(std::size_t n, const Vector& scale = {});

  /// x has moved by `step`, f has changed by `rise` to `value`, and there is a new gradient.
  void learn(const Vector& step, double rise, const Vector& x, double value, const Linearisation& tangent);

  /// The same, with no new gradient.
  void move(const Vector& step, double rise) { memory_.follow(shift_of(step, rise)); }

  /// Evaluations fail beyond the plane with this normal, at the distance `slack` from x.
  void add_hidden_constraint(Vector normal, double slack);

  /// Minimises the model within the box. `noise` is the likely error of a value.
  [[nodiscard]] Direction find_direction(const Vector& x, const Box& box, double noise);

  void stretch(double factor) { proximal_.stretch(factor, memory_.metric()); }
  /// Makes the base of D the inverse of the curvature along the last pair, as L-BFGS does for a smooth f.
  void follow_curvature() { proximal_.follow_curvature(); }
  void enlarge(double factor) { proximal_.enlarge(factor, memory_.metric()); }
  /// Makes D this multiple of the identity, in the learnt scales.
  void reset_metric(double base);
  void forget_cuts() { memory_.forget_cuts(); }

  [[nodiscard]] bool empty() const { return memory_.bundle().size() == 0; }
  [[nodiscard]] const Vector& scale() const { return diagonal_.all(); }

  /// The cuts of f, for use outside the model.
  [[nodiscard]] std::vector<Plane> planes(const Vector& x, const Box& box, double noise) const;

  /// Whether f was like one quadratic between each two of the last three gradients.
  [[nodiscard]] bool smooth() const { return smooth_pairs_ >= 2; }

  void transfer(checkpoint::Archive& archive);

 private:
  [[nodiscard]] Shift shift_of(const Vector& step, double rise) const {
    return {diagonal_.over(step), sketch(step), rise};
  }
  [[nodiscard]] std::optional<Pair> pair_with_last(const Linearisation& tangent) const;
  [[nodiscard]] Vector mean_gradient() const;
  /// The sum of the normals of the hidden constraints that hold the step back.
  [[nodiscard]] Vector outward() const;
  void add_evidence(const std::vector<double>& beta, Direction& direction) const;

  Diagonal diagonal_;
  Memory memory_;  // in those scales
  ProximalParameter proximal_;
  ActiveSet active_set_;
  std::optional<Linearisation> last_;  // none after a reset of the metric
  double step_length_ = 0;             // the distance from the x before to the last gradient
  std::uint64_t smooth_pairs_ = 0;
};

}  // namespace ldgbm::methods::bundle

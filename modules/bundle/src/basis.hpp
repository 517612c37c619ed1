#pragma once

#include "gradient/linearisation.hpp"
#include "ldgbm/core/evaluate.hpp"
#include "ldgbm/core/report.hpp"

namespace ldgbm::methods::bundle {

/// The most variables for which a basis is rotated: its axes take 8 MB.
inline constexpr std::size_t max_turned_dimension = 1000;

/// The coordinates y in which a descent works: x = origin + scale * (the sum of y_i length_i axis_i).
/// The axes are orthonormal, and scales and lengths are powers of two. So a variable that is not turned maps
/// exactly, and keeps its bounds. One that is turned is kept within them by projection.
class Basis {
 public:
  /// The variables' own axes, of length 1.
  Basis(Vector origin, Vector scale);

  /// This basis's scale, at another origin, with the rows of `axes`; none for the variables' own.
  [[nodiscard]] Basis moved(Vector origin, linalg::Table axes) const;
  void set_origin(Vector origin) { origin_ = std::move(origin); }
  /// Goes back to the variables' own axes, with the geometric mean of the shortest and the longest length.
  void forget_axes();
  void set_lengths(View lengths);

  [[nodiscard]] std::size_t size() const { return origin_.size(); }
  [[nodiscard]] const Vector& origin() const { return origin_; }
  [[nodiscard]] const Vector& scale() const { return scale_; }
  [[nodiscard]] const Vector& lengths() const { return lengths_; }
  [[nodiscard]] bool turned() const { return axes_.columns() > 0; }
  /// Whether variable j has a share in any axis but its own.
  [[nodiscard]] bool turns(std::size_t j) const { return turned() && axes_[j][j] != 1; }

  /// The x of y.
  [[nodiscard]] Vector point(View y, const Box& box) const;
  /// The box in y. Its points are those that x can take exactly, so that no difference is rounded unseen.
  [[nodiscard]] Box inner_box(const Box& box) const;

  /// A gradient in y as one in x / scale.
  [[nodiscard]] Vector scaled_gradient(View gradient) const;
  /// The step from one x to another, in x / scale.
  [[nodiscard]] Vector scaled_step(View from, View to) const;
  /// Axis i, in x / scale.
  [[nodiscard]] Vector axis(std::size_t i) const;
  /// The distance along it, in scales, that moves x to a neighbouring double.
  [[nodiscard]] double least_move(std::size_t i) const;
  /// The greatest such distance along a rotated axis, in its lengths. `inner_box` knows it for the others.
  [[nodiscard]] double coarsest_grid() const;
  /// The ratio of the longest and the shortest of these axes, as they look in another basis of the same
  /// scale.
  [[nodiscard]] double distortion_from(const Basis& old) const;
  /// The evidence of an aggregate in y, with the error of each slope and its radius.
  [[nodiscard]] Evidence in_outer_terms(View aggregate, double uncertainty, double radius) const;

  /// The multiple of the step d from y that moves some variable by its own size, or by a scale if that is
  /// more.
  [[nodiscard]] double doubling_step(View y, View d) const;

  /// The way that x has come from the first origin, with 0 for each variable that is within so many scales of
  /// there.
  [[nodiscard]] Vector way_beyond(double scales, View x) const;

  /// Each variable's distance from there, or its scale if that is more.
  [[nodiscard]] Vector typical_x(View x) const;

  /// The distance along axis i, in scales, that changes x by that much.
  [[nodiscard]] double typical_distance(std::size_t i, View x) const;

  /// For this gradient in y.
  [[nodiscard]] Quantisation quantisation(View gradient) const;

  /// Runs `inner`, which asks for points y, and asks for their x.
  [[nodiscard]] Generator<> carry(Generator<> inner, const Box& box) const;

  void transfer(checkpoint::Archive& archive);

 private:
  [[nodiscard]] bool identity() const;
  [[nodiscard]] Vector displacement(View y) const;
  [[nodiscard]] Vector place(View displacement, const Box& box) const;
  [[nodiscard]] Generator<> ask_along_own_axes(const coroutine::Probes& probes, const Box& box) const;
  [[nodiscard]] Generator<> ask_along_turned_axes(const coroutine::Probes& probes, const Box& box) const;

  Vector centre_;  // the first origin, from which a variable's magnitude is measured
  Vector origin_;
  Vector scale_;
  Vector lengths_;
  linalg::Table axes_;
};

}  // namespace ldgbm::methods::bundle

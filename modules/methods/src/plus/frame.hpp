#pragma once

#include "gradient.hpp"
#include "ldgbm/methods/method.hpp"

namespace ldgbm::methods::plus {

/// The most variables for which a frame is turned: its axes take 8 MB.
inline constexpr std::size_t max_turned_dimension = 1000;

/// The coordinates y in which a descent works: x = origin + scale * (the sum of y_i length_i axis_i).
/// The axes are orthonormal, and scales and lengths are powers of two. So a variable that is not turned maps
/// exactly, and keeps its bounds. One that is turned is kept within them by projection.
class Frame {
 public:
  /// The variables' own axes, of length 1.
  Frame(Vector origin, Vector scale);

  /// This frame's scale, at another origin, with the rows of `axes`; none for the variables' own.
  [[nodiscard]] Frame moved(Vector origin, linalg::Table axes) const;
  void set_origin(Vector origin) { origin_ = std::move(origin); }
  /// Goes back to the variables' own axes, with the geometric mean of the shortest and the longest length.
  void forget_axes();
  void set_lengths(linalg::View lengths);

  [[nodiscard]] std::size_t size() const { return origin_.size(); }
  [[nodiscard]] const Vector& origin() const { return origin_; }
  [[nodiscard]] const Vector& scale() const { return scale_; }
  [[nodiscard]] const Vector& lengths() const { return lengths_; }
  [[nodiscard]] bool turned() const { return axes_.columns() > 0; }
  /// Whether variable j has a share in any axis but its own.
  [[nodiscard]] bool turns(std::size_t j) const { return turned() && axes_[j][j] != 1; }

  /// The x of y.
  [[nodiscard]] Vector point(linalg::View y, const Box& box) const;
  /// The box in y. Its points are those that x can take exactly, so that no difference is rounded unseen.
  [[nodiscard]] Box inner_box(const Box& box) const;

  /// A gradient in y as one in x / scale.
  [[nodiscard]] Vector scaled_slopes(linalg::View slopes) const;
  /// The step from one x to another, in x / scale.
  [[nodiscard]] Vector scaled_step(linalg::View from, linalg::View to) const;
  /// Axis i, in x / scale.
  [[nodiscard]] Vector axis(std::size_t i) const;
  /// The distance along it, in scales, that moves x to a neighbouring double.
  [[nodiscard]] double least_move(std::size_t i) const;
  /// The ratio of the longest and the shortest of these axes, as they look in another frame of the same
  /// scale.
  [[nodiscard]] double distortion_from(const Frame& old) const;
  /// The evidence of an aggregate in y, with the error of each slope and its radius.
  [[nodiscard]] Evidence in_outer_terms(linalg::View aggregate, double uncertainty, double radius) const;

  /// The multiple of the step d from y that moves some variable by its own size, or by a scale if that is
  /// more.
  [[nodiscard]] double doubling_step(linalg::View y, linalg::View d) const;

  /// The way that x has come from where sizes are measured, with 0 for each variable that is within so many
  /// scales of there.
  [[nodiscard]] Vector way_beyond(double scales, linalg::View x) const;

  /// Each variable's distance from there, or its scale if that is more.
  [[nodiscard]] Vector reach(linalg::View x) const;

  /// At these slopes in y.
  [[nodiscard]] Graininess graininess(linalg::View slopes) const;

  /// Runs `inner`, which asks for points y, and asks for their x.
  [[nodiscard]] Generator<> carry(Generator<> inner, const Box& box) const;

  void transfer(checkpoint::Archive& archive);

 private:
  [[nodiscard]] bool identity() const;
  [[nodiscard]] Vector displacement(linalg::View y) const;
  [[nodiscard]] Vector place(linalg::View displacement, const Box& box) const;
  [[nodiscard]] Generator<> ask_along_own_axes(const coroutine::Probes& probes, const Box& box) const;
  [[nodiscard]] Generator<> ask_along_turned_axes(const coroutine::Probes& probes, const Box& box) const;

  Vector centre_;  // the first origin, from which a variable's size is measured
  Vector origin_;
  Vector scale_;
  Vector lengths_;
  linalg::Table axes_;
};

}  // namespace ldgbm::methods::plus

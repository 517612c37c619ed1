#pragma once

#include "ldgbm/core/slice.hpp"

namespace ldgbm::methods::grid {

/// The points that a problem with discrete variables allows, and the distances between them.
class Lattice {
 public:
  /// `problem` must outlive it.
  Lattice(const Problem& problem, const Vector& start);

  [[nodiscard]] const Problem& problem() const { return problem_; }
  [[nodiscard]] std::size_t size() const { return problem_.dimension(); }
  [[nodiscard]] const Axis& axis(std::size_t j) const { return problem_.axes[j]; }
  [[nodiscard]] const Slice& discrete() const { return discrete_; }
  [[nodiscard]] bool has_reals() const { return discrete_.size() < size(); }

  /// It names the assignment of x: the values of its discrete variables.
  [[nodiscard]] std::uint64_t key(const Vector& x) const;

  /// The size of a substantial change in each variable, at x.
  [[nodiscard]] Vector scales(const Vector& x) const;
  /// Multiplies them, as far as the steps and the bounds allow.
  void rescale(const Vector& x, View factors);
  /// For each variable the distance to its next value, in scales; 0 for a real one.
  [[nodiscard]] Vector steps(const Vector& x) const;
  /// The shortest of those for a discrete variable, and the longest.
  [[nodiscard]] double fineness(const Vector& x) const { return std::ranges::min(discrete_.of(steps(x))); }
  [[nodiscard]] double coarseness(const Vector& x) const { return linalg::max_abs(steps(x)); }

  /// The points within `radius` scales of x, or within so many `steps` where that is further. Its corners are
  /// on the grid.
  [[nodiscard]] Box region(const Vector& x, double radius, int steps = 0) const;

  /// The value that variable j may take nearest to x.
  [[nodiscard]] double nearest(std::size_t j, double x) const {
    return axis(j).nearest(problem_.box.clamp(j, x));
  }
  /// Its next value from x to one side, or x at a bound.
  [[nodiscard]] double next(std::size_t j, double x, double side) const;
  /// The value about `distance` from x, and at least the next.
  [[nodiscard]] double moved(std::size_t j, double x, double distance) const;

  /// Every step of one discrete variable from x.
  [[nodiscard]] std::vector<Move> single_steps(const Vector& x) const;

  /// Throws CheckpointError unless the problem allows x.
  void require_point(const Vector& x) const;

  void transfer(checkpoint::Archive& archive);

 private:
  [[nodiscard]] Vector gaps(const Vector& x) const;
  [[nodiscard]] double guessed_scale(std::size_t j, double x, double gap) const;
  [[nodiscard]] bool positive(std::size_t j) const {
    return problem_.box.bounded() && problem_.box.lower(j) > 0;
  }
  [[nodiscard]] double least_scale(std::size_t j, double start, double gap) const;

  const Problem& problem_;
  Slice discrete_;
  Vector least_scales_;
  Vector factors_;  // on the scales that the sizes suggest
};

/// x after a move.
[[nodiscard]] inline Vector after(Vector x, const Move& move) {
  x(move.j) = move.to;
  return x;
}

}  // namespace ldgbm::methods::grid

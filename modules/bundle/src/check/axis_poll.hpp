#pragma once

#include <optional>

#include "ldgbm/core/line.hpp"

namespace ldgbm::methods::bundle {

struct PollSettings {
  double rise;      ///< the rise of f that is sought along each axis
  double error;     ///< a smaller change of f means nothing
  double ftol;      ///< the least reduction that matters
  double furthest;  ///< the distance at which level ground is given up
};

/// The poll along one axis, which finds its length: the distance at which f has risen by the amount sought,
/// in the mean of both sides. A side that falls or is level is followed outwards.
class AxisPoll {
 public:
  /// No distance is below `shortest`.
  AxisPoll(double first, double shortest, const PollSettings& settings)
      : settings_(settings), shortest_(shortest), distance_(std::max(first, shortest)) {}

  /// Whether it wants the values at `distance`.
  [[nodiscard]] bool open() const { return open_; }
  [[nodiscard]] double distance() const { return distance_; }

  /// At most half of the furthest: a longer axis would let a descent step over whole features of f.
  [[nodiscard]] double length() const { return std::min(distance_, settings_.furthest / 2); }

  /// Takes the rises at that distance, or as far as the box allows. A side with no room is {0, infinity}.
  void take(const LineSample& down, const LineSample& up);

  /// The rise over the distance; nothing if f is level or falls.
  [[nodiscard]] std::optional<double> slope() const { return slope_; }
  /// The move that gave the least rise of all, and that rise. There is one if there is a slope.
  [[nodiscard]] LineSample raised() const { return raised_; }
  /// Whether f changed at any distance.
  [[nodiscard]] bool changed() const { return changed_; }
  /// Whether f rises by far less than the amount sought over a whole scale.
  [[nodiscard]] bool nearly_level() const;
  /// Whether one side rises far more than the other, as at a penalty on an inequality, or fails.
  [[nodiscard]] bool one_sided() const { return one_sided_; }
  /// Whether f failed on a side.
  [[nodiscard]] bool fails_nearby() const { return fails_nearby_; }
  /// Whether f failed on both sides.
  [[nodiscard]] bool enclosed() const { return enclosed_; }
  /// The lowest move that is no higher than the origin while the other side is; 0 if there is none.
  [[nodiscard]] double flat_move() const { return flat_.t; }
  /// If f stayed exactly the same to one side, yet changes: the distance within which a lower terrace may
  /// lie.
  [[nodiscard]] std::optional<double> terraces_within() const;

 private:
  void note(const LineSample& low, const LineSample& high);
  void try_at(double distance);

  PollSettings settings_;
  double shortest_;
  double distance_;
  bool open_ = true;
  bool shrunk_ = false;  // after which it grows no more, so that a jump of f cannot keep it going

  std::optional<double> slope_;
  LineSample flat_{0, 0};
  LineSample raised_{0, infinity};
  double both_rise_at_ = infinity;
  bool changed_ = false;
  bool stayed_ = false;
  bool one_sided_ = false;
  bool fails_nearby_ = false;
  bool enclosed_ = false;
};

}  // namespace ldgbm::methods::bundle

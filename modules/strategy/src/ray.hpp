#pragma once

#include <optional>

#include "yardstick.hpp"

namespace ldgbm::methods::strategy {

/// The values that one variable takes to one side of a point. They close in on 0 or a bound by a constant
/// factor, and go outwards by one, so the search needs no scale.
class Ray {
 public:
  struct Aim {
    double effect;  ///< that ends the search, unless f is still falling
    double slack;   ///< a smaller change of f means nothing
  };

  /// `first` is the first move from x, with its sign. No value lies beyond `limit`, which is a bound if
  /// `bounded`.
  Ray(double x, double first, double limit, bool bounded);

  /// The value to try. Nothing once the search is over.
  [[nodiscard]] std::optional<double> next() const { return open_ ? std::optional(to_) : std::nullopt; }
  void take(const Response& response, const Aim& aim);
  void close() { open_ = false; }

  /// The last move that did not fail, and what it did.
  [[nodiscard]] double distance() const { return std::abs(reached_ - x_); }
  [[nodiscard]] double effect() const { return last_.effect; }
  [[nodiscard]] double rise() const { return last_.rise; }
  /// Whether the effect was still growing with the distance.
  [[nodiscard]] bool growing() const { return growing_; }
  /// Whether a failed evaluation has ended the search.
  [[nodiscard]] bool failed() const { return failed_; }
  /// Where f was lowest, if it fell by more than the slack.
  [[nodiscard]] std::optional<double> lowest() const {
    return fallen_ ? std::optional(lowest_) : std::nullopt;
  }

 private:
  [[nodiscard]] bool near_the_pole(double value) const;
  [[nodiscard]] double inwards(bool settled) const;
  [[nodiscard]] double outwards(bool falling, const Aim& aim) const;
  void aim_at(double to);

  double x_;
  double side_;
  double limit_;
  std::optional<double> pole_;  // 0 or the bound, until the search has passed it
  double to_ = 0;
  bool open_ = true;
  bool failed_ = false;

  double reached_;
  Response last_{0, 0};
  double increment_ = 0;  // of the effect, by the last move
  bool growing_ = true;
  double lowest_;
  double least_rise_ = 0;
  bool fallen_ = false;
};

/// The factor on a distance that multiplies its effect by `shortfall`. An effect grows like the distance at a
/// kink, and like its square elsewhere. The power 3/4 serves for both.
[[nodiscard]] inline double stretch_for(double shortfall) {
  const double root = std::sqrt(shortfall);
  return root * std::sqrt(root);
}

}  // namespace ldgbm::methods::strategy

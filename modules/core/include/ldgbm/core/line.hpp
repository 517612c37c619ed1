#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "ldgbm/core/box.hpp"

namespace ldgbm::methods {

struct LineSample {
  double t;
  double value;
};

/// The values known along a line, in order of t, starting with the one at t = 0.
class Line {
 public:
  explicit Line(double value) {
    samples_.reserve(usual_samples);
    samples_.push_back({0, value});
  }

  void add(LineSample sample);

  [[nodiscard]] std::span<const LineSample> samples() const { return samples_; }
  [[nodiscard]] const LineSample& best() const { return samples_[best_]; }
  [[nodiscard]] const LineSample& before_best() const { return samples_[best_ - 1]; }
  [[nodiscard]] const LineSample& after_best() const { return samples_[best_ + 1]; }

  /// The first sample at or beyond t, or else the last.
  [[nodiscard]] const LineSample& first_from(double t) const {
    return *std::min(std::ranges::lower_bound(samples_, t, {}, &LineSample::t), samples_.end() - 1);
  }

  [[nodiscard]] bool bracketed() const { return best_ + 1 < samples_.size(); }

  /// How many failed evaluations follow the best, if nothing else does.
  [[nodiscard]] std::size_t failures_ahead() const;

  /// Whether a parabola explains the values around the best.
  [[nodiscard]] bool smooth() const;

  /// Where to look next within the bracket, and how much lower f could be there if it is convex.
  struct Guess {
    double t;
    double reduction;
  };
  [[nodiscard]] Guess guess() const;

  struct Parabola {
    double tilt;       ///< its slope at the best
    double curvature;  ///< half its second derivative
  };
  /// Through the best, which must not be the first, and the nearest that is known: values, or the slope at 0.
  [[nodiscard]] Parabola parabola_at_best(double first_slope) const;

 private:
  [[nodiscard]] bool known(std::size_t i) const {
    return i < samples_.size() && samples_[i].value < infinity;
  }
  [[nodiscard]] double chord(std::size_t i) const;
  [[nodiscard]] Parabola parabola() const { return parabola_around(best_); }
  [[nodiscard]] Parabola parabola_around(std::size_t i) const;
  [[nodiscard]] Guess lowest_between(std::size_t i) const;

  static constexpr std::size_t usual_samples = 8;

  std::vector<LineSample> samples_;
  std::size_t best_ = 0;
};

}  // namespace ldgbm::methods

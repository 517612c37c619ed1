#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "ldgbm/linalg/dense.hpp"

namespace ldgbm::methods::plus {

struct Sample {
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

  void add(Sample sample);

  [[nodiscard]] std::span<const Sample> samples() const { return samples_; }
  [[nodiscard]] const Sample& best() const { return samples_[best_]; }
  [[nodiscard]] const Sample& before_best() const { return samples_[best_ - 1]; }
  [[nodiscard]] const Sample& after_best() const { return samples_[best_ + 1]; }

  /// The first sample at or beyond t, or else the last.
  [[nodiscard]] const Sample& first_from(double t) const {
    return *std::min(std::ranges::lower_bound(samples_, t, {}, &Sample::t), samples_.end() - 1);
  }

  [[nodiscard]] bool bracketed() const { return best_ + 1 < samples_.size(); }

  /// How many failed evaluations follow the best, if nothing else does.
  [[nodiscard]] std::size_t failures_ahead() const;

  /// Whether a parabola explains the values around the best.
  [[nodiscard]] bool smooth() const;

  /// Where to look next within the bracket, and how much lower f could be there if it is convex.
  struct Guess {
    double t;
    double gain;
  };
  [[nodiscard]] Guess guess() const;

 private:
  struct Parabola {
    double tilt;  ///< its slope at the best
    double curvature;
  };
  [[nodiscard]] bool known(std::size_t i) const {
    return i < samples_.size() && samples_[i].value < linalg::infinity;
  }
  [[nodiscard]] double chord(std::size_t i) const;
  [[nodiscard]] Parabola parabola() const;
  [[nodiscard]] Guess lowest_between(std::size_t i) const;

  static constexpr std::size_t usual_samples = 8;

  std::vector<Sample> samples_;
  std::size_t best_ = 0;
};

}  // namespace ldgbm::methods::plus

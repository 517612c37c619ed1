#pragma once

#include <algorithm>

#include "ldgbm/checkpoint/archive.hpp"

namespace ldgbm::methods::plus {

/// How fast f is falling, and what follows from that: how far the model should plan, and when to try a sweep.
class Pace {
 public:
  /// `concave` says that cuts were seen to lie above f.
  void record_step(double fall, double evaluations, double span, bool concave) {
    fall_ += (fall - fall_) / memory;
    span_ += (span - span_) / memory;
    since_sweep_ += evaluations;
    convex_steps_ = concave ? 0 : convex_steps_ + 1;
  }

  /// The factor for the model's steps, after one whose best multiple was t. They should be several times the
  /// best: that one ends at the first kink, and a model that plans no further jams among kinks. The longer f
  /// looks convex, the further its cuts can be trusted.
  [[nodiscard]] double stretch(double t, double gradient_cost, bool smooth, bool noisy) const {
    if (t == 0) return noisy ? 0.5 : 0.65;
    const double earned =
        smooth ? 0 : std::min(10.0, 0.04 * convex_steps_) * std::min(1.0, gradient_cost / 60);
    const double overshoot = (noisy ? 5 : 3.1) * (1 + earned);
    return std::clamp(t * overshoot, 0.04, 3.5);
  }

  /// A null step is futile if its cut was too far away to lower the model's expectation. The next is then
  /// taken nearer x, which does the work of the paper's condition (5).
  void record_outcome(bool futile) {
    nearness_ = futile ? std::max(0.3 * nearness_, 1e-12) : std::min(3 * nearness_, 1.0);
  }
  [[nodiscard]] double nearness() const { return nearness_; }

  /// Sweeps compete with gradient steps by their fall for each evaluation. Each loss doubles the wait.
  [[nodiscard]] bool sweep_due(double n) const {
    return n >= 12 && since_sweep_ > n * (sweep_won_ ? 3 : wait_);
  }

  void record_sweep(double fall, double evaluations, double gradient_cost) {
    const bool won = fall > 0.5 * rate(gradient_cost) * evaluations;
    wait_ = won ? first_wait : sweep_won_ ? wait_ : 2 * wait_;
    sweep_won_ = won;
    since_sweep_ = 0;
  }

  /// The recent fall of f for each evaluation.
  [[nodiscard]] double rate(double gradient_cost) const { return fall_ / gradient_cost; }

  /// The recent steps, in their largest coordinate.
  [[nodiscard]] double span() const { return span_; }

  void transfer(checkpoint::Archive& archive) {
    archive(nearness_, fall_, span_, convex_steps_, since_sweep_, wait_, sweep_won_);
  }

 private:
  static constexpr double memory = 5;
  static constexpr double first_wait = 35;  // in gradients

  double nearness_ = 1;
  double fall_ = 0;
  double span_ = 0;
  double convex_steps_ = 0;
  double since_sweep_ = 0;
  double wait_ = first_wait;
  bool sweep_won_ = false;
};

}  // namespace ldgbm::methods::plus

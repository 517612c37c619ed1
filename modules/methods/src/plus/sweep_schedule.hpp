#pragma once

#include "ldgbm/checkpoint/archive.hpp"

namespace ldgbm::methods::plus {

/// When to try a sweep. Sweeps compete with the model's steps by their fall of f for each evaluation.
class SweepSchedule {
 public:
  explicit SweepSchedule(std::size_t n);

  /// `span` is the step in its largest coordinate.
  void record_step(double fall, double evaluations, double span);
  void record_sweep(double fall, double evaluations, double gradient_cost);

  [[nodiscard]] bool due() const;

  /// The steps' recent fall of f for each evaluation.
  [[nodiscard]] double rate(double gradient_cost) const { return fall_ / gradient_cost; }
  /// Their recent span.
  [[nodiscard]] double span() const { return span_; }

  void transfer(checkpoint::Archive& archive) { archive(fall_, span_, since_sweep_, wait_, won_); }

 private:
  double n_;
  double fall_ = 0;
  double span_ = 0;
  double since_sweep_ = 0;  // evaluations
  double wait_;             // in gradients, after a sweep that lost
  bool won_ = false;
};

}  // namespace ldgbm::methods::plus

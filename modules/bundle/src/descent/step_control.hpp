#pragma once

#include "ldgbm/checkpoint/archive.hpp"

namespace ldgbm::methods::bundle {

/// How long the model's steps should be, and how near x its next gradient is taken.
class StepControl {
 public:
  /// `concave` says that cuts were seen to lie above f.
  void record_step(bool concave) {
    convex_steps_ = concave ? 0 : convex_steps_ + 1;
    ever_concave_ = ever_concave_ || concave;
  }
  [[nodiscard]] bool ever_concave() const { return ever_concave_; }

  /// The factor for the model's steps, after one whose best multiple was t.
  [[nodiscard]] double stretch(double t, double gradient_cost, bool smooth) const;

  /// `cut_short` says that f was still falling at the longest step allowed.
  void record_line(bool cut_short) { cut_short_ = cut_short; }
  [[nodiscard]] bool still_falling() const { return cut_short_; }

  /// A null step is futile if its cut was too far away to lower the model's expectation. The next is then
  /// taken nearer x, which does the work of the paper's condition (5).
  void record_null_step(bool futile);

  /// The multiple of the step at which the line search starts: 1 unless steps have been futile.
  [[nodiscard]] double first_trial() const { return first_trial_; }

  void transfer(checkpoint::Archive& archive) {
    archive(first_trial_, convex_steps_, ever_concave_, cut_short_);
  }

 private:
  double first_trial_ = 1;
  double convex_steps_ = 0;  // in a row
  bool cut_short_ = false;
  bool ever_concave_ = false;
};

}  // namespace ldgbm::methods::bundle

#pragma once

#include "ldgbm/core/local_solver.hpp"

namespace ldgbm::methods::strategy {

struct ScaleCheck;

/// An incumbent below either figure refutes an outcome.
struct Bar {
  double infeasibility = 0;
  double value = 0;

  [[nodiscard]] bool beaten_by(const Incumbent& best) const {
    return best.infeasibility() < infeasibility || (best.feasible() && best.value() < value);
  }
  void transfer(checkpoint::Archive& archive) { archive(infeasibility, value); }
};

/// What the scale checks of a run have found so far: whether to search again, in which scales, and what a
/// verdict is then worth.
class Rescaling {
 public:
  /// Unknown until a check has found fault with the guessed scales.
  [[nodiscard]] const Scaling& scaling() const { return scaling_; }
  void forget_scaling() { scaling_ = {}; }

  /// Whether to search again from `best`, in the scales that it then has. A point below `bar` refutes the
  /// outcome.
  [[nodiscard]] bool calls_for_restart(const ScaleCheck& check, const Outcome& outcome, const Incumbent& best,
                                       const Bar& bar);

  /// The verdict on the outcome, if it does not.
  [[nodiscard]] Verdict verdict(Verdict verdict, const ScaleCheck& check, const Outcome& outcome,
                                const Incumbent& best) const;

  void transfer(checkpoint::Archive& archive, std::size_t n);

 private:
  Scaling scaling_;
  int restarts_ = 0;
  Bar bar_{infinity, infinity};  // that the last restart had to beat
  bool at_zero_ = false;         // whether f was 0 then, by the scales before
  bool had_converged_ = false;   // likewise
  bool narrowed_ = false;        // see ScaleCheck
};

}  // namespace ldgbm::methods::strategy

#pragma once

#include "ldgbm/core/evaluate.hpp"
#include "ldgbm/sqp/subproblem.hpp"

namespace ldgbm::methods::sqp {

/// What came of trying the subproblem's step.
struct TrialStep {
  Sample first;       ///< where it led; that may have failed
  Sample best;        ///< the lowest point tried, which may be higher than the start
  Solution solution;  ///< that led there
  double reduction = 0;
  double ratio = 0;  ///< of the actual to the predicted reduction
};

/// All that trying a step needs.
struct TrialSetting {
  const Subproblem& subproblem;
  const Merit& merit;
  const Sample& from;
  const Box& box;
  View scales;
  bool fresh;  ///< whether the Jacobian was taken at `from`
  std::size_t line_points;
  int corrections;  ///< at most
};

/// Tries the step. If it achieves too little, makes second-order corrections (Nocedal and Wright,
/// section 18.5): the subproblem is solved again with the linearisation error added to the outputs, which
/// follows a curved constraint or kink for one evaluation.
Generator<TrialStep> try_step(const TrialSetting& setting, const Solution& uncorrected);

/// Looks for a lower point short of a poor step, by a few values.
Generator<TrialStep> backtrack(const TrialSetting& setting, TrialStep trial);

/// The share of a poor step that is best, if its linearisation error grows with the square of its length.
[[nodiscard]] double best_share(const TrialSetting& setting, const Sample& first);

}  // namespace ldgbm::methods::sqp

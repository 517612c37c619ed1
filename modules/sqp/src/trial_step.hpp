#pragma once

#include "ldgbm/sqp/subproblem.hpp"

namespace ldgbm::methods::sqp {

/// What came of trying a plan.
struct TrialStep {
  Sample first;       ///< where the plan led; it may have failed
  Sample best;        ///< the lowest point tried, which may be higher than the start
  Solution solution;  ///< that led there
  double reduction = 0;
  double ratio = 0;  ///< of the gain to the expected one
};

/// All that trying a plan needs.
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

/// Tries the plan. If it gains too little, plans again with what the linear outputs missed added to them,
/// which follows a curved constraint or kink for one evaluation.
Generator<TrialStep> try_step(const TrialSetting& setting, const Solution& uncorrected);

/// Looks for a lower point short of a poor step, by a few values.
Generator<TrialStep> backtrack(const TrialSetting& setting, TrialStep trial);

/// The share of a poor first step that promises most, if what it missed grows with the square of its length.
[[nodiscard]] double best_share(const TrialSetting& setting, const Sample& first);

}  // namespace ldgbm::methods::sqp

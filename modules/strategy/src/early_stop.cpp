#include "ldgbm/strategy/early_stop.hpp"

#include <cmath>

#include "ldgbm/strategy/parameters.hpp"

namespace ldgbm::methods::strategy {

void EarlyStop::note(std::uint64_t evaluations, const LocalSolver& solver) {
  const tuning::EarlyStop& tuned = tuning::early_stop;
  const Report report = solver.report(tuned.tolerance);
  const double gap = report.value - rival_.value;
  const double least_change =
      std::clamp(tuned.share_of_gap * gap, tuned.least_ftols * report.ftol, tuned.most_ftols * report.ftol);
  const bool level = std::abs(report.value - value_) <= least_change &&
                     report.violation >= (1 - tuning::strategy.least_violation_share) * violation_;
  evaluations_ = level ? evaluations_ + evaluations : 0;

  if (!std::isnan(report.predicted))
    predicts_more_ = report.predicted > tuned.predicted_excess * least_change;
  if (level) return;
  value_ = report.value;
  violation_ = report.violation;
}

bool EarlyStop::stagnant(std::size_t n) const {
  return evaluations_ >=
         (predicts_more_ ? tuning::early_stop.long_window : tuning::early_stop.window) * (n + 1);
}

double EarlyStop::slack(const LocalSolver& solver) {
  return tuning::early_stop.most_ftols * solver.report(tuning::early_stop.tolerance).ftol;
}

}  // namespace ldgbm::methods::strategy

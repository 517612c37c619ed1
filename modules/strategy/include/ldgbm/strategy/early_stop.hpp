#pragma once

#include "ldgbm/core/local_solver.hpp"
#include "ldgbm/strategy/rescaling.hpp"

namespace ldgbm::methods::strategy {

/// Among several local searches only the best needs a verdict. This tells when one has stagnated.
class EarlyStop {
 public:
  /// `rival` is the best that the earlier searches have reached.
  explicit EarlyStop(Bar rival) : rival_(rival) {}

  /// Whether `best` is better than the rival by more than `slack`.
  [[nodiscard]] bool leads(const Incumbent& best, double slack) const {
    return Bar{rival_.infeasibility, rival_.value - slack}.beaten_by(best);
  }

  /// Notes an iteration of the local solver, and where it has left that.
  void note(std::uint64_t evaluations, const LocalSolver& solver);
  [[nodiscard]] bool stagnant(std::size_t n) const;

  /// How far above its minimum a search that has stagnated may be.
  [[nodiscard]] static double slack(const LocalSolver& solver);

  void transfer(checkpoint::Archive& archive) { archive(value_, violation_, evaluations_, predicts_more_); }

 private:
  Bar rival_;
  // At the last iterate that made a difference, and since.
  double value_ = infinity;
  double violation_ = infinity;
  std::uint64_t evaluations_ = 0;
  bool predicts_more_ = true;  // at the last prediction
};

}  // namespace ldgbm::methods::strategy

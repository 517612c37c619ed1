#pragma once

#include <functional>
#include <stdexcept>
#include <string>
#include <vector>

#include "ldgbm/solver.hpp"

namespace ldgbm::cli {

/// The program fails even where it has worked.
class Outage : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Tells an outage, such as that of a licence server, from points at which the model fails. After some
/// failures in a row it tries the best point again. Those were told meanwhile, so it keeps the run as it was
/// before them.
class OutageWatch {
 public:
  /// Evaluates a point of the solver's. Returns why that failed, or nothing.
  using Trial = std::function<std::string(std::span<const double> x)>;

  OutageWatch(std::size_t jobs, Trial trial);

  /// Before a result is told. Returns false if it must not be.
  bool admit(const Solver& solver, std::uint64_t id, bool failed);

  /// Whether there are failures that may yet be taken back.
  [[nodiscard]] bool doubtful() const { return failures_ > 0; }

  /// After it. Throws Outage.
  void review(const Solver& solver);

  /// Puts the run back to before the failures, and its checkpoint too.
  void undo(Solver& solver) const;

 private:
  Trial trial_;
  std::size_t least_patience_;
  std::size_t patience_;
  std::size_t failures_ = 0;  // with no success since
  bool down_ = false;
  std::string before_;                    // the run as it was
  std::vector<std::uint64_t> under_way_;  // then: their successes show nothing
};

}  // namespace ldgbm::cli

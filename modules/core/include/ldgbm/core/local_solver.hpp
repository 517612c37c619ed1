#pragma once

#include <optional>
#include <string>
#include <vector>

#include "ldgbm/core/incumbent.hpp"
#include "ldgbm/core/report.hpp"

namespace ldgbm::methods {

struct Verdict {
  bool converged = false;  ///< or else stalled
  std::string reason;

  void transfer(checkpoint::Archive& archive) { archive(converged, reason); }
};

/// What a local solver knows of the effect of each variable where it has stopped.
struct Sensitivity {
  Sample at;
  Vector threshold;  ///< for each output, the least change that counts as an effect
  Vector scale;
  Vector typical_x;                   ///< the scale, or the distance from the origin if that is more
  std::vector<std::size_t> suspects;  ///< the variables that are not known to have an effect
};

/// How a local solver has ended. The verdict holds for this point alone.
struct Outcome {
  Verdict verdict;
  Point point{};
  double ftol = 0;  ///< the absolute tolerance there
  double slack =
      0;  ///< a value that is lower by no more than this, for noise too, leaves the verdict standing
  std::optional<Sensitivity> sensitivity{};  ///< none where f has fallen to 0, or the method cannot tell
  bool by_penalty_function =
      false;  ///< whether the verdict rests on the values of one, and not on a model of the outputs
};

/// A method that descends from one start. It sees a failed evaluation as +infinity.
class LocalSolver {
 public:
  LocalSolver() = default;
  LocalSolver(const LocalSolver&) = delete;
  LocalSolver& operator=(const LocalSolver&) = delete;
  virtual ~LocalSolver() = default;

  /// One iteration. It must change the state only after its last yield, so that a checkpoint taken while it
  /// waits holds the state that it started from. The caller keeps `best` up to date with every value.
  virtual Generator<> iterate(double tolerance, const Incumbent& best) = 0;

  /// Nothing while it should go on. After an outcome it may go on with a tighter tolerance.
  [[nodiscard]] virtual std::optional<Outcome> outcome(double tolerance) const = 0;

  [[nodiscard]] virtual Report report(double tolerance) const = 0;

  /// The whole state. A change to its fields, or to the points asked, is a new revision of the method.
  virtual void transfer(checkpoint::Archive& archive) = 0;
};

}  // namespace ldgbm::methods

#pragma once

#include <optional>
#include <string>
#include <vector>

#include "ldgbm/core/derivatives.hpp"
#include "ldgbm/core/incumbent.hpp"
#include "ldgbm/core/report.hpp"

namespace ldgbm::methods {

struct Verdict {
  bool converged = false;  ///< or else stalled
  std::string reason{};
  bool unbounded = false;  ///< instead of stalled

  void transfer(checkpoint::Archive& archive) { archive(converged, reason, unbounded); }
};

/// What its derivatives say of that point. Each part is empty if it is unknown.
struct Slopes {
  Vector multipliers{};  ///< of the constraints
  Vector terms{};        ///< for each variable, the loss of the sizes of the terms' derivatives
  Vector constraints{};  ///< and the sum of those of the constraints, each times its multiplier
  double spacing = 0;    ///< of the differences that gave those, as a share of the typical size of x
  Vector valley{};       ///< the direction in which the outputs change least

  void transfer(checkpoint::Archive& archive, std::size_t n, std::size_t constraint_count) {
    archive(spacing);
    archive.list(multipliers, constraint_count);
    for (Vector* part : {&terms, &constraints, &valley}) archive.list(*part, n);
    const auto fits = [](const Vector& part, std::size_t length) {
      return part.size() == 0 || part.size() == length;
    };
    checkpoint::Archive::require(fits(multipliers, constraint_count) && fits(terms, n) && fits(valley, n) &&
                                     constraints.size() == terms.size(),
                                 "the slopes have the wrong length");
  }
};

/// What a local solver knows of the effect of each variable where it has stopped.
struct Sensitivity {
  Sample at;
  Vector threshold;  ///< for each output, the least change that counts as an effect
  Vector scale;
  Vector typical_x;                   ///< the scale, or the distance from the origin if that is more
  std::vector<std::size_t> suspects;  ///< the variables that are not known to have an effect
  bool restoring = false;             ///< whether the violation was minimised, and not the loss
  Slopes slopes{};
  StepGuide guide{};  ///< empty for one value
};

/// How a local solver has ended. The verdict holds for this point alone.
struct Outcome {
  Verdict verdict;
  Point point{};
  double ftol = 0;  ///< the absolute tolerance there
  double slack =
      0;  ///< a value that is lower by no more than this, for noise too, leaves the verdict standing
  std::optional<Sensitivity> sensitivity{};  ///< none for the paper's methods
  bool at_floor = false;                     ///< whether f has fallen to 0
  bool by_penalty_function =
      false;  ///< whether the verdict rests on the values of one, and not on a model of the outputs
  bool levels_off = false;  ///< whether the worst constraint is violated there, and has next to no slope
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

  /// What it has come to know of the problem's sparsity, if it looks after that.
  [[nodiscard]] virtual const Sparsity* sparsity() const { return nullptr; }

  /// The whole state. A change to its fields, or to the points asked, is a new revision of the method.
  virtual void transfer(checkpoint::Archive& archive) = 0;
};

}  // namespace ldgbm::methods

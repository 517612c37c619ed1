#pragma once

#include <cstddef>
#include <cstdint>

#include "ldgbm/checkpoint/archive.hpp"
#include "ldgbm/core/axis.hpp"
#include "ldgbm/core/box.hpp"
#include "ldgbm/core/loss.hpp"
#include "ldgbm/linalg/pattern.hpp"

namespace ldgbm::methods {

using linalg::Pattern;

/// Which outputs depend on which variables, as far as that is known. The default is a dense problem.
struct Sparsity {
  Pattern pattern{};
  Vector noise{};             ///< the change of each output that noise explains; empty if they repeat exactly
  double relative_noise = 0;  ///< the share of an output that it explains besides
  std::optional<std::size_t> spoilt_by{};  ///< an output for whose sake a Jacobian has cost n evaluations

  [[nodiscard]] bool differ(std::size_t i, double a, double b) const {
    return noise.size() > 0 ? std::abs(a - b) > std::max(noise(i), relative_noise * std::abs(b)) : a != b;
  }

  void transfer(checkpoint::Archive& archive, std::size_t outputs, std::size_t n) {
    pattern.transfer(archive, outputs, n, max_slopes);
    archive.list(noise, outputs);
    archive(relative_noise, spoilt_by);
    checkpoint::Archive::require(noise.size() == 0 || noise.size() == outputs,
                                 "the noise has the wrong length");
  }
};

/// What a method has found out about f, in terms that any revision of it understands.
struct WarmStart {
  Vector scale{};  ///< a factor on each variable's scale; empty if none were learnt

  void transfer(checkpoint::Archive& archive) { archive.list(scale); }
};

/// All that a method knows beforehand. The variables are divided by their scales, and none is fixed.
struct Problem {
  Box box{};
  Outputs shape{};  ///< of what the method is shown; one value is one output
  double feasibility = 0;
  Vector user_ones{};         ///< a change of 1 in each of the user's variables
  bool scale_stated = false;  ///< or else it was inferred
  double noise = 0;           ///< as the user stated it, or 0
  std::size_t line_points = 1;
  WarmStart warm_start{};         ///< from an earlier revision that began the run
  bool penalty_function = false;  ///< whether the one value is a penalty function for another problem
  /// One for each variable, if any is discrete. Such a variable is in the user's units, and so is its stated
  /// scale.
  std::vector<Axis> axes{};
  Vector stated_scale{};
  Sparsity sparsity{};  ///< the latest, which the strategy keeps up to date

  [[nodiscard]] std::size_t dimension() const { return user_ones.size(); }
  [[nodiscard]] bool has_outputs() const { return shape.size() > 1; }
  [[nodiscard]] bool sparse() const { return sparsity.pattern.sparse(); }
  /// Whether there is room for the outputs of n evaluations.
  [[nodiscard]] bool dense_fits() const { return dimension() * shape.size() <= max_slopes; }
  [[nodiscard]] bool feasible(View y) const { return violation_of(shape, y) <= feasibility; }

  /// The constraint violation, or 0 at a feasible point.
  [[nodiscard]] double infeasibility(View y) const {
    const double violation = violation_of(shape, y);
    return violation > feasibility ? violation : 0;
  }
};

/// A point, and f there.
struct Point {
  Vector x;
  double value = 0;
};

/// A point, and its outputs.
struct Sample {
  Vector x;
  Vector y;  ///< empty if the evaluation failed

  [[nodiscard]] bool failed() const { return y.size() == 0; }
  void transfer(checkpoint::Archive& archive) { archive(x, y); }
};

/// Coordinates (x - origin) / scale, in which a variable's size says how far it has to move.
struct Scaling {
  Vector origin{};
  Vector scale{};               ///< powers of two
  double typical_f = infinity;  ///< an upper limit on Tolerance::typical_f

  [[nodiscard]] bool known() const { return scale.size() > 0; }

  /// It may be unknown, or else is for n variables.
  void transfer(checkpoint::Archive& archive, std::size_t n) {
    archive.list(origin, n);
    archive.list(scale, n);
    archive(typical_f);
    checkpoint::Archive::require(origin.size() == scale.size() && (!known() || scale.size() == n),
                                 "a scaling has the wrong length");
  }
};

/// Where a local solver begins.
struct Start {
  Vector x;
  Vector y;          ///< the outputs there
  double value = 0;  ///< their loss, which is finite
  std::uint64_t seed = 1;
  Vector subgradient{};         ///< empty unless the user tells them
  Scaling scaling{};            ///< if it has been measured, and need not be guessed
  Box barriers{};               ///< on the outputs: a point beyond one counts as failed
  bool beside_plateau = false;  ///< so that a long step would land on that again

  /// One of the right lengths, to be read into.
  [[nodiscard]] static Start blank(const Problem& problem) {
    return {linalg::zeros(problem.dimension()), linalg::zeros(problem.shape.size())};
  }
  void transfer(checkpoint::Archive& archive) {
    archive(x, y, value, seed, beside_plateau);
    scaling.transfer(archive, x.size());
    barriers.transfer(archive, y.size());
  }
};

}  // namespace ldgbm::methods

#pragma once

#include "ldgbm/core/local_solver.hpp"

namespace ldgbm::methods::strategy {

struct ScaleCheck {
  Scaling measured{};  ///< for any further local search
  /// Whether the outcome rests on a scale, or on a typical change of f, that has proved to be wrong.
  bool misjudged = false;
  /// Whether a scale has been cut to far below its variable's size. A steep valley looks the same along each
  /// axis, and a certificate by one value within such scales would be worthless there.
  bool narrowed = false;
  bool running_away = false;         ///< see is_running_away
  std::vector<std::size_t> level{};  ///< the variables for which a short move to some side changed little
};

/// A local solver's evidence holds within its scales, and near f = 0 beside a typical change of f. Both were
/// guessed, and this check measures them. Each variable is moved further and further to both sides, until it
/// has an effect that is large beside f, and for as long as f falls. `origin` is the start of the run.
Generator<ScaleCheck> check_scales(const Outcome& outcome, const Sensitivity& sensitivity,
                                   const Problem& problem, const Vector& origin, double tolerance);

}  // namespace ldgbm::methods::strategy

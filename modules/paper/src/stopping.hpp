#pragma once

#include <algorithm>
#include <cmath>

#include "ldgbm/core/local_solver.hpp"
#include "ldgbm/core/tolerance.hpp"
#include "ldgbm/support/text.hpp"

namespace ldgbm::methods::paper {

/// The stop rule of the paper's methods, which judge each stage of a run (an outer iteration, or the
/// stretch between two restarts) as it ends.
struct Stages {
  /// The size of f that counts as 1: less for a function that starts with a smaller gradient, so that
  /// a tiny f does not pass for a solved one.
  double unit = 1;
  double first_value = 0;       ///< f as the current stage began
  double reduction = infinity;  ///< of f over the last stage
  double measure = infinity;    ///< of stationarity as the last stage ended, in units of f
  std::uint64_t idle = 0;       ///< stages in a row that lowered f by less than the accuracy wanted
  double idle_tolerance = 0;    ///< the tolerance that they were judged by

  void set_unit(const Vector& gradient) {
    if (const double length = linalg::norm(gradient); length > 0) unit = std::min(1.0, length);
  }

  [[nodiscard]] double ftol(double tolerance, double value) const {
    return tolerance * (unit + std::abs(value));
  }

  /// The paper's |v|^2 / 2, for a gradient of this length at x. Where x or f has grown large, a slope that
  /// is small by that measure can still be worth much, so it is also weighed over the size of x.
  [[nodiscard]] double worth(double length, const Vector& x, double value) const {
    const double size = std::max(1.0, linalg::max_abs(x));
    return 0.5 * length * length * std::max(1 / unit, size * size / (unit + std::abs(value)));
  }

  void end(double value, double stationarity, double tolerance) {
    reduction = first_value - value;
    first_value = value;
    if (tolerance < idle_tolerance) idle = 0;
    idle = reduction > 0.1 * ftol(tolerance, value) ? 0 : idle + 1;
    idle_tolerance = tolerance;
    measure = stationarity;
  }

  /// Converged if the last stage ended stationary and lowered f little; stalled after `patience` idle ones.
  [[nodiscard]] std::optional<Outcome> outcome(double tolerance, std::uint64_t patience, const Vector& x,
                                               double value) const {
    using support::concat;
    using support::rounded;
    const double wanted = ftol(tolerance, first_value);
    const bool converged = measure <= wanted && reduction <= wanted;
    if (!converged && (idle < patience || tolerance < idle_tolerance)) return std::nullopt;
    std::string reason =
        converged ? concat("the stationarity measure, ", rounded(measure), ", and the last improvement, ",
                           rounded(reduction), ", are within ", rounded(wanted))
                  : concat("f has stopped improving, but the stationarity measure, ", rounded(measure),
                           ", is not within ", rounded(wanted));
    // The paper's accuracy is relative to 1 + |f|.
    return Outcome{
        {converged, std::move(reason)}, {x, value}, wanted, stop_slack * tolerance * (1 + std::abs(value))};
  }

  void transfer(checkpoint::Archive& archive) {
    archive(unit, first_value, reduction, measure, idle, idle_tolerance);
  }
};

}  // namespace ldgbm::methods::paper

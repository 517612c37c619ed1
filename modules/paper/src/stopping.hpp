#pragma once

#include <algorithm>
#include <cmath>

#include "ldgbm/core/method.hpp"
#include "ldgbm/support/text.hpp"

namespace ldgbm::methods {

/// The stop rule of the paper's methods, which judge each stage of a run (an outer iteration, or the
/// stretch between two restarts) as it ends.
struct Stages {
  /// The size of f that counts as 1: less for a function that starts with a smaller gradient, so that
  /// a tiny f does not pass for a solved one.
  double unit = 1;
  double first_value = 0;     ///< f as the current stage began
  double fall = infinity;     ///< of f over the last stage
  double measure = infinity;  ///< of stationarity as the last stage ended, in units of f
  std::uint64_t idle = 0;     ///< stages in a row that lowered f by less than the accuracy wanted
  double idle_tolerance = 0;  ///< the tolerance that they were judged by

  void set_unit(const Vector& gradient) {
    if (const double length = linalg::norm(gradient); length > 0) unit = std::min(1.0, length);
  }

  [[nodiscard]] double accuracy(double tolerance, double value) const {
    return tolerance * (unit + std::abs(value));
  }

  /// The paper's |v|^2 / 2, for a gradient of this length at x. Where x or f has grown large, a slope that
  /// is small by that measure can still be worth much, so it is also weighed over the size of x.
  [[nodiscard]] double worth(double length, const Vector& x, double value) const {
    const double reach = std::max(1.0, linalg::max_abs(x));
    return 0.5 * length * length * std::max(1 / unit, reach * reach / (unit + std::abs(value)));
  }

  void end(double value, double stationarity, double tolerance) {
    fall = first_value - value;
    first_value = value;
    if (tolerance < idle_tolerance) idle = 0;
    idle = fall > 0.1 * accuracy(tolerance, value) ? 0 : idle + 1;
    idle_tolerance = tolerance;
    measure = stationarity;
  }

  /// Converged if the last stage ended stationary and lowered f little; stalled after `patience` idle ones.
  [[nodiscard]] std::optional<Verdict> verdict(double tolerance, std::uint64_t patience) const {
    using support::rounded;
    const double wanted = accuracy(tolerance, first_value);
    if (measure <= wanted && fall <= wanted)
      return Verdict{
          true, support::concat("the stationarity measure, ", rounded(measure), ", and the last fall of f, ",
                                rounded(fall), ", are within ", rounded(wanted))};
    if (idle >= patience && tolerance >= idle_tolerance)
      return Verdict{false, support::concat("f has stopped falling, but the stationarity measure, ",
                                            rounded(measure), ", is not within ", rounded(wanted))};
    return std::nullopt;
  }

  void transfer(checkpoint::Archive& archive) {
    archive(unit, first_value, fall, measure, idle, idle_tolerance);
  }
};

}  // namespace ldgbm::methods

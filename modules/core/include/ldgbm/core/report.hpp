#pragma once

#include <array>
#include <limits>
#include <string>
#include <string_view>

#include "ldgbm/core/problem.hpp"

namespace ldgbm::methods {

/// See Result::stationarity.
struct Evidence {
  double stationarity = infinity;
  double radius = infinity;

  void transfer(checkpoint::Archive& archive) { archive(stationarity, radius); }
};

/// Where a method stands between two iterations, for the result, the progress line and the trace.
struct Report {
  static constexpr double unknown = std::numeric_limits<double>::quiet_NaN();

  /// Of the next iteration: the phases of the nested machines, the outermost first, joined by slashes.
  std::string phase{};
  std::string
      activity{};  ///< what it is doing and what a stop is waiting for, in a user's words; may be empty

  double value = unknown;      ///< at the iterate
  double violation = 0;        ///< likewise
  double step = unknown;       ///< the trust-region radius, or the length of the search direction
  double predicted = unknown;  ///< the reduction that the model last predicted
  double ftol = unknown;       ///< see Tolerance
  double noise = unknown;      ///< the likely error of a value
  Evidence evidence{};
  Vector multipliers{};  ///< see Result::multipliers

  bool rough = false;  ///< whether f has proved too noisy or too irregular for derivatives to lead the way
  WarmStart warm_start{};

  /// Puts the phase of an enclosing machine in front.
  void nest_in(std::string_view outer) {
    phase = std::string(outer).append(phase.empty() ? "" : "/").append(phase);
  }
};

/// The name of a phase in the trace. `names` are in the order of the enumerators.
template <class Phase, std::size_t Count>
[[nodiscard]] const char* name_of(Phase phase, const std::array<const char*, Count>& names) {
  return names.at(static_cast<std::size_t>(phase));
}

}  // namespace ldgbm::methods

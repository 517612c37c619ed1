#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <limits>
#include <optional>
#include <string_view>
#include <vector>

#include "ldgbm/domain.hpp"
#include "ldgbm/outputs.hpp"
#include "ldgbm/result.hpp"
#include "ldgbm/vector.hpp"

namespace ldgbm {

/// The most numbers that known evaluations may hold together, in their points and outputs.
inline constexpr std::size_t max_known_numbers = 30'000'000;

/// Only the default takes constraints, bounds, domains, starts, noise and `line_points`. The others are the
/// paper's, kept for comparison.
enum class Method {
  ldgbm_plus = 0,   ///< our extension of ldgbm
  ldgbm = 1,        ///< the limited memory discrete gradient bundle method, as published
  dgm = 2,          ///< the discrete gradient method
  lmbm = 3,         ///< the limited memory bundle method, by differences or with told subgradients
  r_algorithm = 4,  ///< Shor's method, for at most 5000 variables
};

/// The enumerator's name.
[[nodiscard]] std::string_view to_string(Method method);

/// The method of that name. Throws std::invalid_argument if there is none.
[[nodiscard]] Method method_from_string(std::string_view name);

/// Everything about a run but its start. The defaults need no tuning.
struct Options {
  Method method = Method::ldgbm_plus;

  /// Never exceeded, counting failed evaluations and those before a resume.
  std::uint64_t max_evaluations = std::numeric_limits<std::uint64_t>::max();

  /// The run stops at the first feasible value at or below this.
  std::optional<double> target_value{};

  /// The relative accuracy wanted in f. At 0 the run goes on until it stalls, or if f is rough and there is a
  /// budget, until that is spent.
  double tolerance = 1e-6;

  /// The same seed and the same values give the same points.
  std::uint64_t seed = 1;

  /// Bounds, one for each variable or none. They may be infinite, or equal to fix a variable.
  /// No point outside them is ever asked.
  Vector lower{};
  Vector upper{};

  /// The size of a substantial change in each variable. Empty means inferred from the start and bounds.
  Vector scale{};

  /// The size of the error in each value, if known; with outputs, in each term. At 0 it is measured.
  double noise = 0;

  /// How many step lengths the line search asks at once. With many workers, set it to their number.
  std::size_t line_points = 1;

  /// For Method::lmbm: each finite value is told with a subgradient, so no differences are taken.
  bool subgradients = false;

  /// If not empty, the run resumes from this file if it exists, and records each value in it as it is told.
  std::filesystem::path checkpoint{};

  /// Called from `tell` after each iteration. Returning false cancels the run. It must not call the solver.
  std::function<bool(const Progress&)> on_progress{};

  /// What each evaluation tells: by default one value. Tell the terms of a loss rather than the loss itself.
  Outputs outputs{};

  /// A point is feasible if no constraint is missed by more than this. It may be 0 if none is an equality.
  double feasibility = 1e-6;

  /// If not empty, a CSV file that gets a row for each iteration, with the phase of the method that made it.
  /// A resumed run continues it. It changes no point, and is not saved with the run.
  std::filesystem::path trace{};

  /// The values that each variable may take: one domain for each, or none if all are real. The start must be
  /// among them. If any variable is discrete, no point is asked twice.
  std::vector<Domain> domains{};

  /// The most local searches, the first from x0. The others begin all over the bounds, or around x0 where
  /// there are none, and near the best minimum so far. They share the budget and the checkpoint.
  std::uint64_t starts = 1;

  /// If not empty, a CSV file that gets a row for each evaluation. A resumed run continues it, and that of
  /// another run is moved aside. It is not saved with the run.
  std::filesystem::path history{};

  /// Whether the run ends with a fresh Jacobian, for at most 2n + 2 evaluations within the budget, and with
  /// the standard errors that follow from it. A resume may change this, also of a finished run.
  bool uncertainty = false;

  /// For those: each term has been divided by the standard deviation of its measurement. Otherwise the
  /// residuals give the variance.
  bool absolute_sigma = false;
};

}  // namespace ldgbm

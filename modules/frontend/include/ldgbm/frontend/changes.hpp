#pragma once

#include <string>
#include <vector>

#include "ldgbm/frontend/task.hpp"
#include "ldgbm/solver/front_end.hpp"

namespace ldgbm::frontend {

/// The one fingerprint whose change leaves the numbers of an evaluation as they are.
inline constexpr const char* demands_fingerprint = "what is asked of the outputs";

/// How a task differs from the one that a run was made for.
struct Changes {
  std::vector<std::string> all;
  bool of_the_problem = false;  ///< and not only of the model or of names, which the solver cannot see
  bool values_hold = false;     ///< whether the variables and the model are known to be the same

  /// The first few, each on a line of its own.
  [[nodiscard]] std::string text() const;
};

/// `before` are the saved run's variables.
[[nodiscard]] Changes changes_from(Solver& saved, const Variables& before, const Task& task);

/// Keeps the fingerprints of the model with a run, for the next comparison.
void note_model(const Task& task, solver::Notes& notes);

/// For each of the task's variables, the place of its namesake in `before`, if it has one.
[[nodiscard]] std::vector<std::optional<std::size_t>> places_in(const Variables& before, const Task& task);

}  // namespace ldgbm::frontend

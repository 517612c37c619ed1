#pragma once

#include "ldgbm/frontend/task.hpp"
#include "ldgbm/solver/front_end.hpp"

/// A run's points are in the solver's terms, and mean nothing without the variables that it was made with.
namespace ldgbm::frontend {

/// Notes the variables if they have names, and the task's start if the run takes another.
void note_variables(const Task& task, const Vector& actual_start, solver::Notes& notes);

/// The start that the user gave, in the solver's terms.
[[nodiscard]] Vector stated_start(Solver& saved);

/// Those in its notes, or else x1, x2, ...
[[nodiscard]] Variables variables_of(Solver& saved);

/// The same, but a study's checkpoint of release 1.1 or before has no such note. Its variables are then read
/// off the first row of the history, or else recognised among the task's by their starts and bounds.
[[nodiscard]] Variables variables_of(Solver& saved, const Task& task);

}  // namespace ldgbm::frontend

#pragma once

#include "arguments.hpp"
#include "task.hpp"

namespace ldgbm::cli {

/// Starts the run, or resumes it from its checkpoint. If that is of another task, `--if-changed` says what to
/// do. Without it this throws std::invalid_argument, naming the changes.
[[nodiscard]] Solver open_run(const Task& task, const Arguments& arguments);

}  // namespace ldgbm::cli

#pragma once

#include "arguments.hpp"
#include "ldgbm/frontend/task.hpp"

namespace ldgbm::cli {

/// Starts the run, or resumes it from its checkpoint. If that is of another task, `--if-changed` says what to
/// do. Without it this throws std::invalid_argument, naming the changes.
[[nodiscard]] Solver open_run(const frontend::Task& stated, const Arguments& arguments);

}  // namespace ldgbm::cli

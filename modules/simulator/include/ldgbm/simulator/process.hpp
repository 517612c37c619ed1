#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "ldgbm/simulator/output.hpp"

namespace ldgbm::simulator {

/// A program to run. No shell reads any of it.
struct Command {
  std::vector<std::string> arguments;  ///< the first is a path from `find_program`
  std::filesystem::path folder{};      ///< its working folder; empty for ours
  std::optional<double> timeout{};     ///< in seconds
  int stop = -1;                       ///< if this descriptor becomes readable, the program is stopped
  bool scripts_run_in_sh = false;      ///< those without a #! line

  /// For messages.
  [[nodiscard]] std::string text() const;
};

struct Exit {
  std::string failure;   ///< such as "exited with status 3"; empty if it exited with 0
  bool stopped = false;  ///< through Command::stop
  Capture output;
  Capture errors;
};

/// Runs the program to its end, with no input. Whatever it started is killed with it.
[[nodiscard]] Exit run_process(const Command& command);

/// The absolute path of a program: relative to `base` if the name has a slash, or else on PATH or in `base`.
/// Throws std::invalid_argument if there is none that may be run.
[[nodiscard]] std::filesystem::path find_program(const std::string& name,
                                                 const std::filesystem::path& base = ".");

/// Makes this process the parent of its orphaned descendants, so that `run_process` leaves no zombie even
/// where process 1 reaps none, as in many containers. From then on its programs also end with it, even if it
/// is killed.
void adopt_orphans();

/// Raises the limit on open files to what so many programs at once need. Throws std::invalid_argument if it
/// cannot.
void make_room_for(std::size_t jobs);

}  // namespace ldgbm::simulator

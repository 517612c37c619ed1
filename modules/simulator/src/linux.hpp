#pragma once

#include <sys/types.h>

#include <filesystem>
#include <string>
#include <vector>

// Calls that glibc has only from 2.29, 2.34 and 2.36 on, while many clusters have 2.28.
namespace ldgbm::simulator {

/// Starts a program in a process group of its own, in `folder` unless that is empty. It reads nothing, and
/// writes to the two descriptors. Returns 0 or an error number, as posix_spawn does.
int start_program(std::vector<std::string> arguments, const std::filesystem::path& folder, int output,
                  int errors, pid_t& pid);

/// A descriptor that is readable once the process has exited; negative on kernels before 5.3.
int open_exit_event(pid_t pid);

/// Closes every descriptor from `first` on. It may be called between a fork and an exec.
void close_from(int first);

}  // namespace ldgbm::simulator

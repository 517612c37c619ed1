#pragma once

#include <sys/types.h>

#include <functional>

/// The programs that are running, as far as the whole process must know of them. Until `adopt_orphans` has
/// been called, nothing is kept.
namespace ldgbm::simulator::brood {

/// Calls `spawn`, which sets `pid` and returns 0 or an error number, and enters the program.
int enter(const std::function<int()>& spawn, const pid_t& pid);

/// The program has been reaped. So now are the orphans that have ended since.
void leave(pid_t pid);

}  // namespace ldgbm::simulator::brood

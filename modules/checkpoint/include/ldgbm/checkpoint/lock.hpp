#pragma once

#include <sys/types.h>

#include <filesystem>

namespace ldgbm::checkpoint {

/// The right to write a checkpoint: a POSIX record lock on `PATH.lock`. Unlike `flock`, that ends with its
/// process even if a forked child lives on. With LDGBM_LOCK=off in the environment, only the solvers of this
/// process keep each other out.
class Lock {
 public:
  /// `checkpoint` is a canonical path. Throws CheckpointBusy, or CheckpointError if no lock can be had.
  explicit Lock(const std::filesystem::path& checkpoint);
  Lock(const Lock&) = delete;
  Lock& operator=(const Lock&) = delete;
  ~Lock();

  /// True for the copy in a forked child, which holds nothing.
  [[nodiscard]] bool inherited() const;

 private:
  std::filesystem::path name_;
  pid_t owner_;
  int descriptor_ = -1;
};

}  // namespace ldgbm::checkpoint

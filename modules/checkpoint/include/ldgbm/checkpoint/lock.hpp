#pragma once

#include <cstdint>
#include <filesystem>

namespace ldgbm::checkpoint {

/// The right to write a checkpoint: a lock on `PATH.lock`, which ends with its process. With LDGBM_LOCK=off
/// in the environment, only the solvers of this process keep each other out.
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
  std::int64_t owner_;
  int descriptor_ = -1;
};

}  // namespace ldgbm::checkpoint

#pragma once

#include <condition_variable>
#include <cstddef>
#include <filesystem>
#include <memory>
#include <mutex>
#include <string_view>
#include <thread>

#include "ldgbm/support/file.hpp"

namespace ldgbm::checkpoint {

/// The sole writer of a file that survives a kill at any moment. Failures throw CheckpointError.
class DurableFile {
 public:
  /// Takes the lock `PATH.lock`, or throws CheckpointBusy. Leaves the file itself alone.
  explicit DurableFile(const std::filesystem::path& path);
  DurableFile(const DurableFile&) = delete;
  DurableFile& operator=(const DurableFile&) = delete;
  ~DurableFile();

  /// Replaces the contents atomically, and returns once they are on the disk.
  void replace(std::string_view bytes);

  /// Adds to the end. The system has the bytes on return, and the disk within a second.
  void append(std::string_view bytes);

  /// False before the first `replace`, and after a failed write until the next: nothing may be appended.
  [[nodiscard]] bool sound() const;

  /// True when the additions outweigh the rest, so that a `replace` is worth its cost.
  [[nodiscard]] bool overgrown() const;

  [[nodiscard]] bool is(const std::filesystem::path& path) const;

 private:
  void sync_while_dirty(const std::stop_token& stop);

  std::filesystem::path path_;
  support::Descriptor lock_;
  std::size_t replaced_bytes_ = 0;
  std::size_t appended_bytes_ = 0;

  mutable std::mutex mutex_;  // guards the three members below, which the syncing thread shares
  std::shared_ptr<support::Descriptor> file_;
  bool dirty_ = false;
  bool sound_ = false;
  std::condition_variable_any wake_;
  std::jthread syncer_;
};

}  // namespace ldgbm::checkpoint

#include "ldgbm/checkpoint/durable_file.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <chrono>
#include <system_error>

#include "ldgbm/errors.hpp"

namespace ldgbm::checkpoint {
namespace {

namespace fs = std::filesystem;
using support::Descriptor;

// Spreads the cost of a replacement, two syncs, over some hundreds of additions even to a small file.
constexpr std::size_t least_log_bytes = std::size_t{32} << 10U;
constexpr std::chrono::milliseconds sync_pause{500};

fs::path beside(const fs::path& path, const char* suffix) { return path.native() + suffix; }

// Two names of one file must share a lock, and a change of working folder must not move the file.
fs::path resolved(const fs::path& path) {
  std::error_code error;
  const fs::path whole = fs::absolute(path, error);
  const fs::path canonical = fs::weakly_canonical(whole, error);
  return error ? whole : canonical;
}

[[noreturn]] void fail(const fs::path& path, const std::system_error& error) {
  throw CheckpointError("cannot write the checkpoint '" + path.string() + "': " + error.code().message());
}

Descriptor take_lock(const fs::path& path) {
  const fs::path name = beside(path, ".lock");
  while (true) {
    Descriptor lock(name, O_RDWR | O_CREAT);
    if (::flock(lock.number(), LOCK_EX | LOCK_NB) != 0) {
      if (errno != EWOULDBLOCK) support::throw_errno("lock", name);
      throw CheckpointBusy("the checkpoint '" + path.string() + "' is in use by another run");
    }
    // A holder removes the lock file as it leaves, so the one just locked may no longer be the one named.
    struct stat held {};
    struct stat named {};
    if (::fstat(lock.number(), &held) != 0) support::throw_errno("lock", name);
    if (::stat(name.c_str(), &named) == 0 && held.st_ino == named.st_ino) return lock;
  }
}

}  // namespace

DurableFile::DurableFile(const fs::path& path) : path_(resolved(path)) {
  std::error_code unknown;
  if (fs::exists(path_, unknown) && !fs::is_regular_file(path_, unknown))
    throw CheckpointError("cannot write the checkpoint '" + path_.string() + "': it is not a regular file");
  try {
    lock_ = take_lock(path_);
  } catch (const std::system_error& error) {
    fail(path_, error);
  }
}

DurableFile::~DurableFile() {
  syncer_ = {};
  if (dirty_) ::fsync(file_->number());
  ::unlink(beside(path_, ".lock").c_str());
}

void DurableFile::replace(std::string_view bytes) {
  const fs::path draft = beside(path_, ".new");
  const std::scoped_lock guard(mutex_);
  sound_ = false;
  try {
    auto file = std::make_shared<Descriptor>(draft, O_WRONLY | O_CREAT | O_TRUNC);
    if (struct stat old{}; ::stat(path_.c_str(), &old) == 0) ::fchmod(file->number(), old.st_mode);
    support::write_all(*file, bytes, draft);
    if (::fsync(file->number()) != 0) support::throw_errno("sync", draft);
    if (::rename(draft.c_str(), path_.c_str()) != 0) support::throw_errno("rename", draft);
    file_ = std::move(file);
    ::fsync(Descriptor(path_.parent_path(), O_RDONLY).number());  // not every file system can sync a folder
  } catch (const std::system_error& error) {
    ::unlink(draft.c_str());
    fail(path_, error);
  }
  replaced_bytes_ = bytes.size();
  appended_bytes_ = 0;
  dirty_ = false;
  sound_ = true;
}

void DurableFile::append(std::string_view bytes) {
  const std::scoped_lock guard(mutex_);
  try {
    support::write_all(*file_, bytes, path_);
  } catch (const std::system_error& error) {
    sound_ = false;  // a torn record would hide all that followed it
    fail(path_, error);
  }
  appended_bytes_ += bytes.size();
  if (!std::exchange(dirty_, true)) wake_.notify_one();
  if (!syncer_.joinable())
    syncer_ = std::jthread([this](const std::stop_token& stop) { sync_while_dirty(stop); });
}

bool DurableFile::sound() const {
  const std::scoped_lock guard(mutex_);
  return sound_;
}

bool DurableFile::overgrown() const { return appended_bytes_ > std::max(replaced_bytes_, least_log_bytes); }

bool DurableFile::is(const fs::path& path) const { return resolved(path) == path_; }

// A thread of its own, because the next call of `append` may be minutes away.
void DurableFile::sync_while_dirty(const std::stop_token& stop) {
  std::unique_lock guard(mutex_);
  while (wake_.wait(guard, stop, [this] { return dirty_; }) && !stop.stop_requested()) {
    dirty_ = false;
    const auto file = file_;
    guard.unlock();
    const bool synced = ::fsync(file->number()) == 0;
    guard.lock();
    sound_ = sound_ && synced;
    wake_.wait_for(guard, stop, sync_pause, [] { return false; });
  }
}

}  // namespace ldgbm::checkpoint

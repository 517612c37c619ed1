#include "ldgbm/checkpoint/lock.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstdlib>
#include <mutex>
#include <set>
#include <string_view>
#include <system_error>

#include "ldgbm/errors.hpp"
#include "ldgbm/support/file.hpp"
#include "ldgbm/support/text.hpp"

namespace ldgbm::checkpoint {
namespace {

namespace fs = std::filesystem;
using support::concat;
using support::Descriptor;

/// The locks that this process holds. A record lock does not keep out its own process, and closing any
/// descriptor of the file drops it. So a second solver must be refused before it opens that file.
class Claims {
 public:
  static Claims& all() {
    static auto* const claims = new Claims;  // never destroyed: a solver may be a static object too
    return *claims;
  }

  bool add(pid_t owner, const fs::path& name) {
    const std::scoped_lock guard(mutex_);
    return held_.emplace(owner, name).second;
  }

  void remove(pid_t owner, const fs::path& name) {
    const std::scoped_lock guard(mutex_);
    held_.erase({owner, name});
  }

 private:
  std::mutex mutex_;
  std::set<std::pair<pid_t, fs::path>> held_;  // a forked child sees its parent's too
};

[[noreturn]] void refuse_as_busy(const fs::path& checkpoint) {
  throw CheckpointBusy(concat("the checkpoint '", checkpoint.string(), "' is in use by another run"));
}

bool turned_off() {
  const char* const setting = std::getenv("LDGBM_LOCK");
  return setting != nullptr && std::string_view(setting) == "off";
}

/// Release 1.0 locks with flock, which a record lock does not see.
bool held_by_flock(const Descriptor& file) {
  if (::flock(file.number(), LOCK_EX | LOCK_NB) != 0) return errno == EWOULDBLOCK;
  ::flock(file.number(), LOCK_UN);
  return false;
}

void lock_whole(const Descriptor& file, const fs::path& name, const fs::path& checkpoint) {
  if (held_by_flock(file)) refuse_as_busy(checkpoint);
  struct flock whole {};
  whole.l_type = F_WRLCK;
  if (::fcntl(file.number(), F_SETLK, &whole) == 0) return;
  if (errno == EACCES || errno == EAGAIN) refuse_as_busy(checkpoint);
  const std::string cause = std::generic_category().message(errno);
  ::unlink(name.c_str());
  throw CheckpointError(
      concat("cannot take the lock '", name.string(), "': ", cause,
             ". If this file system has no locks, set LDGBM_LOCK=off in the environment, and "
             "see to it that only one process at a time writes the checkpoint"));
}

Descriptor take(const fs::path& name, const fs::path& checkpoint) {
  while (true) {
    Descriptor file(name, O_RDWR | O_CREAT);
    lock_whole(file, name, checkpoint);
    // A holder removes the lock file as it leaves, so the one just locked may no longer be the one named.
    struct stat held {};
    struct stat named {};
    if (::fstat(file.number(), &held) != 0) support::throw_errno("lock", name);
    if (::stat(name.c_str(), &named) == 0 && held.st_ino == named.st_ino) return file;
  }
}

}  // namespace

Lock::Lock(const fs::path& checkpoint) : name_(checkpoint.native() + ".lock"), owner_(::getpid()) {
  if (!Claims::all().add(owner_, name_)) refuse_as_busy(checkpoint);
  try {
    if (!turned_off()) descriptor_ = take(name_, checkpoint).release();
  } catch (...) {
    Claims::all().remove(owner_, name_);
    throw;
  }
}

// A child leaves even its copy of the descriptor open: closing it would drop a lock that it has taken since.
Lock::~Lock() {
  if (inherited()) return;
  if (descriptor_ >= 0) {
    ::unlink(name_.c_str());
    ::close(descriptor_);
  }
  Claims::all().remove(owner_, name_);
}

bool Lock::inherited() const { return owner_ != ::getpid(); }

}  // namespace ldgbm::checkpoint

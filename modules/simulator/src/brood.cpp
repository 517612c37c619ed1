#include "brood.hpp"

#include <fcntl.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <csignal>
#include <mutex>
#include <span>
#include <stdexcept>

#include "ldgbm/simulator/process.hpp"
#include "ldgbm/support/file.hpp"
#include "ldgbm/support/text.hpp"
#include "linux.hpp"

namespace ldgbm::simulator {
namespace {

constexpr std::size_t max_programs = 4096;

// Both ends of two pipes, an exit event and a file; and the program's own.
constexpr rlim_t descriptors_per_job = 6;
constexpr rlim_t own_descriptors = 24;

/// A second process that waits for the end of this one, however that comes, and then kills its programs.
class Guard {
 public:
  Guard() {
    void* const shared = ::mmap(nullptr, max_programs * sizeof(pid_t), PROT_READ | PROT_WRITE,
                                MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    std::array<int, 2> ends{};
    if (shared == MAP_FAILED || ::pipe2(ends.data(), O_CLOEXEC) != 0)
      support::throw_errno("create", "a guard for the programs");
    programs = {static_cast<pid_t*>(shared), max_programs};
    const support::Descriptor watched(ends[0]);
    lifeline_ = support::Descriptor(ends[1]);
    pid_ = ::fork();
    if (pid_ < 0) support::throw_errno("start", "a guard for the programs");
    if (pid_ == 0) stand(watched.number());
  }
  Guard(const Guard&) = delete;
  Guard& operator=(const Guard&) = delete;
  ~Guard() {
    lifeline_ = {};
    ::waitpid(pid_, nullptr, 0);
  }

  std::span<pid_t> programs;  ///< each leads its process group; 0 for a free place

 private:
  /// Other threads may have held locks at the fork, so this makes only system calls.
  [[noreturn]] void stand(int watched) const {
    ::setsid();
    ::prctl(PR_SET_NAME, "simulator-guard");
    for (const int signal : {SIGINT, SIGTERM, SIGHUP}) std::signal(signal, SIG_IGN);
    ::dup2(watched, STDIN_FILENO);
    close_from(STDIN_FILENO + 1);
    for (char byte = 0; ::read(STDIN_FILENO, &byte, 1) < 0 && errno == EINTR;) {
    }
    // A launcher such as mpirun passes the first signal on to those outside its group.
    for (const int signal : {SIGTERM, SIGKILL}) {
      bool any = false;
      for (const pid_t pid : programs) any = (pid > 0 && ::kill(-pid, signal) == 0) || any;
      constexpr timespec grace{0, 250'000'000};
      if (any && signal == SIGTERM) ::nanosleep(&grace, nullptr);
    }
    ::_exit(0);
  }

  support::Descriptor lifeline_;
  pid_t pid_ = 0;
};

std::mutex brood_mutex;
std::span<pid_t> programs;

}  // namespace

int brood::enter(const std::function<int()>& spawn, const pid_t& pid) {
  const std::scoped_lock guard(brood_mutex);  // or one that ends at once could be taken for an orphan
  const int error = spawn();
  if (const auto place = std::ranges::find(programs, 0); error == 0 && place != programs.end()) *place = pid;
  return error;
}

void brood::leave(pid_t pid) {
  const std::scoped_lock guard(brood_mutex);
  if (programs.empty()) return;
  if (const auto place = std::ranges::find(programs, pid); place != programs.end()) *place = 0;
  while (true) {
    siginfo_t ended{};
    if (::waitid(P_ALL, 0, &ended, WEXITED | WNOHANG | WNOWAIT) != 0 || ended.si_pid == 0) return;
    if (std::ranges::find(programs, ended.si_pid) != programs.end()) return;  // its own thread will get here
    ::waitpid(ended.si_pid, nullptr, 0);
  }
}

void adopt_orphans() {
  static const Guard guard;
  ::prctl(PR_SET_CHILD_SUBREAPER, 1);
  const std::scoped_lock lock(brood_mutex);
  programs = guard.programs;
}

void make_room_for(std::size_t jobs) {
  const rlim_t needed = own_descriptors + descriptors_per_job * std::min(jobs, max_programs);
  rlimit limit{};
  if (::getrlimit(RLIMIT_NOFILE, &limit) != 0 || limit.rlim_cur >= needed) return;
  limit.rlim_cur = needed;
  if (::setrlimit(RLIMIT_NOFILE, &limit) != 0)
    throw std::invalid_argument(support::concat(jobs, " jobs need ", needed, " open files, but the limit is ",
                                                limit.rlim_max, ": use fewer jobs, or raise ulimit -n"));
}

}  // namespace ldgbm::simulator

#include "linux.hpp"

#include <fcntl.h>
#include <pthread.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <csignal>

namespace ldgbm::simulator {
namespace {

// Old headers lack these numbers, which every processor but Alpha and MIPS shares.
constexpr long call_pidfd_open = 434;
constexpr long call_close_range = 436;

constexpr rlim_t most_descriptors = rlim_t{1} << 20U;

struct Launch {
  char* const* arguments;
  const char* folder;
  int output;
  int errors;
  sigset_t mask{};
  volatile int error = 0;  ///< set by the child, which shares this memory
};

bool redirect(int from, int to) { return (from == to ? ::fcntl(to, F_SETFD, 0) : ::dup2(from, to)) >= 0; }

/// The child's part. It has its parent's memory until the exec, so it makes only system calls, and no handler
/// of the parent's may run in it.
[[noreturn]] void become_program(Launch& launch) {
  for (int signal = 1; signal < NSIG; ++signal) {
    struct sigaction action {};
    if (::sigaction(signal, nullptr, &action) != 0 || action.sa_handler == SIG_IGN ||
        action.sa_handler == SIG_DFL)
      continue;
    action = {};
    ::sigaction(signal, &action, nullptr);
  }
  if (::setpgid(0, 0) == 0 && redirect(launch.output, STDOUT_FILENO) &&
      redirect(launch.errors, STDERR_FILENO) &&
      redirect(::open("/dev/null", O_RDONLY | O_CLOEXEC), STDIN_FILENO) &&
      (*launch.folder == '\0' || ::chdir(launch.folder) == 0) &&
      ::sigprocmask(SIG_SETMASK, &launch.mask, nullptr) == 0)
    ::execv(launch.arguments[0], launch.arguments);
  launch.error = errno;
  ::_exit(127);
}

/// A fork would copy the page tables of a large run for every evaluation.
[[gnu::noinline]] pid_t launch_child(Launch& launch) {
  // NOLINTBEGIN(clang-analyzer-security.insecureAPI.vfork, clang-analyzer-unix.Vfork)
  const pid_t pid = ::vfork();
  if (pid == 0) become_program(launch);
  // NOLINTEND(clang-analyzer-security.insecureAPI.vfork, clang-analyzer-unix.Vfork)
  if (pid < 0) launch.error = errno;
  return pid;
}

}  // namespace

int start_program(std::vector<std::string> arguments, const std::filesystem::path& folder, int output,
                  int errors, pid_t& pid) {
  std::vector<char*> pointers(arguments.size() + 1);
  std::ranges::transform(arguments, pointers.begin(), [](std::string& argument) { return argument.data(); });
  Launch launch{pointers.data(), folder.c_str(), output, errors};

  sigset_t all;
  ::sigfillset(&all);
  ::pthread_sigmask(SIG_SETMASK, &all, &launch.mask);
  const pid_t child = launch_child(launch);
  if (launch.error == 0) pid = child;
  if (launch.error != 0 && child > 0) ::waitpid(child, nullptr, 0);
  ::pthread_sigmask(SIG_SETMASK, &launch.mask, nullptr);
  return launch.error;
}

int open_exit_event(pid_t pid) { return static_cast<int>(::syscall(call_pidfd_open, pid, 0)); }

void close_from(int first) {
  if (::syscall(call_close_range, first, ~0U, 0) == 0) return;
  rlimit limit{.rlim_cur = most_descriptors, .rlim_max = 0};  // kernels before 5.9 get here
  ::getrlimit(RLIMIT_NOFILE, &limit);
  for (auto each = static_cast<rlim_t>(first); each < std::min(limit.rlim_cur, most_descriptors); ++each)
    ::close(static_cast<int>(each));
}

}  // namespace ldgbm::simulator

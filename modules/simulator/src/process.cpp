#include "ldgbm/simulator/process.hpp"

#include <fcntl.h>
#include <poll.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <chrono>
#include <csignal>
#include <cstdlib>
#include <cstring>
#include <fstream>
#include <map>
#include <sstream>
#include <stdexcept>
#include <thread>

#include "brood.hpp"
#include "ldgbm/parsing/numbers.hpp"
#include "ldgbm/support/file.hpp"
#include "ldgbm/support/text.hpp"
#include "linux.hpp"

namespace ldgbm::simulator {
namespace {

using parsing::quote;

namespace fs = std::filesystem;
using support::concat;
using support::Descriptor;
using Clock = std::chrono::steady_clock;

struct Pipe {
  Pipe() {
    std::array<int, 2> ends{};
    if (::pipe2(ends.data(), O_CLOEXEC) != 0) support::throw_errno("create", "a pipe");
    in = Descriptor(ends[0]);
    out = Descriptor(ends[1]);
    ::fcntl(in.number(), F_SETFL, O_NONBLOCK);
  }

  /// Reads what is there, up to a limit so that an endless writer cannot outlast its time-out.
  void drain(Capture& capture) {
    std::array<char, 65536> block;  // not zeroed: that would cost more than the read
    for (int blocks = 0; in && blocks < 32; ++blocks) {
      const ssize_t count = ::read(in.number(), block.data(), block.size());
      if (count == 0) in = {};
      if (count <= 0) return;
      capture.append({block.data(), static_cast<std::size_t>(count)});
    }
  }

  Descriptor in;
  Descriptor out;
};

/// Returns 0 or an error number.
int spawn(const Command& command, const Pipe& output, const Pipe& errors, pid_t& pid) {
  const int error =
      start_program(command.arguments, command.folder, output.out.number(), errors.out.number(), pid);
  if (error != ENOEXEC || !command.scripts_run_in_sh) return error;
  Command in_sh{command.arguments, command.folder};
  in_sh.arguments.insert(in_sh.arguments.begin(), "/bin/sh");
  return spawn(in_sh, output, errors, pid);
}

/// Parents before their children. Some may have left the process group, as those of `timeout` and `mpirun`
/// do.
std::vector<pid_t> descendants(pid_t root) {
  std::multimap<pid_t, pid_t> children;
  std::error_code ignored;
  for (const auto& entry : fs::directory_iterator("/proc", ignored)) {
    std::string line;  // "pid (name) state parent ..."
    std::getline(std::ifstream(entry.path() / "stat"), line);
    pid_t pid = 0;
    pid_t parent = 0;
    char state = 0;
    if (std::istringstream(line) >> pid &&
        std::istringstream(line.substr(line.rfind(')') + 1)) >> state >> parent)
      children.emplace(parent, pid);
  }
  std::vector<pid_t> family{root};
  for (std::size_t i = 0; i < family.size(); ++i)
    while (const auto child = children.extract(family[i])) family.push_back(child.mapped());
  family.erase(family.begin());
  return family;
}

/// A running program. It is not reaped until `finish`, so its number cannot pass to another process.
class Child {
 public:
  explicit Child(pid_t pid) : pid_(pid), exit_event_(open_exit_event(pid)) {}
  Child(const Child&) = delete;
  Child& operator=(const Child&) = delete;
  ~Child() {
    if (pid_ != 0) finish();
  }

  /// Readable once it has exited; negative on kernels before 5.3.
  [[nodiscard]] int exit_event() const { return exit_event_.number(); }

  [[nodiscard]] bool exited() const {
    siginfo_t info{};
    return ::waitid(P_PID, static_cast<id_t>(pid_), &info, WEXITED | WNOHANG | WNOWAIT) != 0 ||
           info.si_pid != 0;
  }

  /// Gives it a moment to clean up.
  void terminate() {
    strays_ = descendants(pid_);
    ::kill(-pid_, SIGTERM);
    for (int waits = 0; waits < 50 && !exited(); ++waits)
      std::this_thread::sleep_for(std::chrono::milliseconds(5));
  }

  /// Kills what is left, reaps it all, and returns the program's wait status.
  int finish() {
    ::kill(-pid_, SIGKILL);
    for (const pid_t stray : strays_) ::kill(stray, SIGKILL);
    int status = 0;
    reap(pid_, &status);
    for (const pid_t stray : strays_) reap(stray, nullptr);
    while (reap(-pid_, nullptr)) {
    }
    brood::leave(pid_);
    pid_ = 0;
    return status;
  }

 private:
  static bool reap(pid_t pid, int* status) {
    while (::waitpid(pid, status, 0) < 0)
      if (errno != EINTR) return false;
    return true;
  }

  pid_t pid_;
  Descriptor exit_event_;
  std::vector<pid_t> strays_;
};

std::string describe(int status) {
  if (WIFSIGNALED(status))
    return concat("was killed by signal ", WTERMSIG(status), " (", ::strsignal(WTERMSIG(status)), ")");
  return WEXITSTATUS(status) == 0 ? "" : concat("exited with status ", WEXITSTATUS(status));
}

bool readable(int descriptor) {
  pollfd watched{descriptor, POLLIN, 0};
  return ::poll(&watched, 1, 0) > 0;
}

}  // namespace

std::string Command::text() const {
  std::string line;
  for (const std::string& argument : arguments) {
    const bool plain = !argument.empty() && quote(argument) == "'" + argument + "'" &&
                       argument.find(' ') == std::string::npos;
    line += (line.empty() ? "" : " ") + (plain ? argument : quote(argument));
  }
  return line;
}

Exit run_process(const Command& command) {
  Exit exit;
  Pipe output;
  Pipe errors;
  pid_t pid = 0;
  if (const int error = brood::enter([&] { return spawn(command, output, errors, pid); }, pid)) {
    exit.failure = "could not be started: " + std::generic_category().message(error);
    if (error == ENOEXEC || error == ENOENT) exit.failure += " (if it is a script, check its #! line)";
    return exit;
  }
  Child child(pid);
  output.out = {};
  errors.out = {};

  const Clock::time_point start = Clock::now();
  const double timeout = command.timeout.value_or(std::numeric_limits<double>::infinity());
  while (!child.exited()) {
    const double left = timeout - std::chrono::duration<double>(Clock::now() - start).count();
    std::array<pollfd, 4> watched{{{output.in.number(), POLLIN, 0},
                                   {errors.in.number(), POLLIN, 0},
                                   {child.exit_event(), POLLIN, 0},
                                   {command.stop, POLLIN, 0}}};
    const double longest_wait = child.exit_event() >= 0 ? 1e6 : 1;
    ::poll(watched.data(), watched.size(), static_cast<int>(std::clamp(1000 * left + 1, 0.0, longest_wait)));
    if (watched[0].revents != 0) output.drain(exit.output);
    if (watched[1].revents != 0) errors.drain(exit.errors);
    if ((left <= 0 || watched[3].revents != 0) && !child.exited()) {
      exit.failure = left <= 0 ? concat("was killed at the time-out of ", timeout, " s") : "was stopped";
      child.terminate();
      break;
    }
  }
  const int status = child.finish();
  output.drain(exit.output);
  errors.drain(exit.errors);
  if (exit.failure.empty()) exit.failure = describe(status);
  // A batch system signals the program as well as us. Its death then says nothing about the point.
  exit.stopped = !exit.failure.empty() && readable(command.stop);
  return exit;
}

fs::path find_program(const std::string& name, const fs::path& base) {
  std::vector<fs::path> places;
  const char* const path = std::getenv("PATH");
  if (name.find('/') == std::string::npos) {
    std::istringstream folders(path != nullptr ? path : "/usr/bin:/bin");
    for (std::string folder; std::getline(folders, folder, ':');) places.push_back(fs::path(folder) / name);
  }
  places.push_back(base / name);
  std::error_code ignored;
  for (const fs::path& place : places)
    if (fs::is_regular_file(place, ignored) && ::access(place.c_str(), X_OK) == 0) return fs::absolute(place);
  const bool exists = fs::is_regular_file(places.back(), ignored);
  throw std::invalid_argument(
      concat("the program ", quote(name), exists ? " is not executable" : " was not found"));
}

}  // namespace ldgbm::simulator

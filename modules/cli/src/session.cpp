#include "session.hpp"

#include <sys/eventfd.h>
#include <unistd.h>

#include <atomic>
#include <csignal>
#include <iostream>

#include "commands.hpp"
#include "history.hpp"
#include "ldgbm/bench/progress_line.hpp"
#include "ldgbm/parallel/workers.hpp"
#include "ldgbm/simulator/simulator.hpp"
#include "ldgbm/solver/front_end.hpp"
#include "ldgbm/support/text.hpp"
#include "report.hpp"

namespace ldgbm::cli {
namespace {

using support::concat;

constexpr std::uint64_t failures_shown = 5;

std::atomic<int> interrupt_signal = 0;
std::atomic<int> interrupt_event = -1;

void on_interrupt(int signal) {
  interrupt_signal = signal;
  ::eventfd_write(interrupt_event, 1);
}

}  // namespace

int catch_interrupts() {
  if (interrupt_event >= 0) return interrupt_event;
  interrupt_event = ::eventfd(0, EFD_CLOEXEC);
  for (const int signal : {SIGINT, SIGTERM, SIGHUP})
    if (std::signal(signal, on_interrupt) == SIG_IGN && signal == SIGHUP)
      std::signal(signal, SIG_IGN);  // under nohup
  std::signal(SIGCHLD, SIG_DFL);     // if a parent left it ignored, exit statuses would be lost
  return interrupt_event;
}

int interrupted_code() { return signalled + interrupt_signal; }

int Session::run(Solver& solver) const {
  catch_interrupts();
  simulator::adopt_orphans();
  std::optional<History> log;
  if (!history.empty()) log.emplace(history, variables, solver.progress().evaluations);
  bench::ProgressLine line;
  if (const auto made = solver.progress().evaluations; made > 0)
    line.note(concat("resuming after ", made, " evaluations"));

  std::uint64_t failures = 0;
  const auto deliver = [&](std::uint64_t id, const std::vector<double>& x,
                           const simulator::Reading& reading) {
    std::exception_ptr unlogged;  // a history that cannot be written must not cost the evaluation
    try {
      if (log) log->add(solver.progress(), id, reading.value, x);
    } catch (const std::system_error&) {
      unlogged = std::current_exception();
    }
    solver.tell(id, reading.value);
    if (unlogged) std::rethrow_exception(unlogged);
    if (!reading.failure.empty() && ++failures <= failures_shown)
      line.note(concat("evaluation ", id, " failed: ", reading.failure,
                       failures == failures_shown ? "\nfurther failures are only counted" : ""));
    if (!line.due()) return;
    const Progress progress = solver.progress();
    const std::string activity = solver::FrontEnd(solver).activity();
    line.show(concat("evaluations ", progress.evaluations,
                     progress.failed_evaluations > 0 ? concat(", failed ", progress.failed_evaluations) : "",
                     ", best ", support::rounded(progress.value, 10), activity.empty() ? "" : "; ",
                     activity));
  };
  const auto task = [&](const Request& request) -> parallel::Delivery {
    if (interrupt_signal != 0) throw simulator::Stopped();
    std::vector<double> x = from_solver(variables, request.x);
    simulator::Reading reading = evaluate(request.id, x);
    return [&, id = request.id, x = std::move(x), reading = std::move(reading)](Solver&) {
      deliver(id, x, reading);
    };
  };

  std::exception_ptr trouble;
  try {
    parallel::run_workers(solver, task, jobs);
  } catch (const simulator::Stopped&) {
    solver.cancel();
  } catch (const std::runtime_error&) {  // the best point is still worth printing
    solver.cancel();
    trouble = std::current_exception();
  }
  line.clear();
  print_result(solver, variables, json, optimum);
  if (trouble) std::rethrow_exception(trouble);
  if (solver.status() == Status::cancelled) return interrupted_code();
  return solver.status() == Status::failed || solver.status() == Status::unbounded ? no_minimum : success;
}

}  // namespace ldgbm::cli

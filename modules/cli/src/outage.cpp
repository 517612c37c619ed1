#include "outage.hpp"

#include <algorithm>
#include <cmath>
#include <sstream>

#include "ldgbm/solver/front_end.hpp"
#include "ldgbm/support/text.hpp"

namespace ldgbm::cli {
namespace {

// Failures in a row before the best point is tried, beside one for each job. Along an edge of failures they
// are many, so the patience doubles, up to this factor.
constexpr std::size_t spare_failures = 3;
constexpr std::size_t most_patience_factor = 4;

// A program that fails at random must not pass for one that is down.
constexpr int tries = 3;

}  // namespace

OutageWatch::OutageWatch(std::size_t jobs, Trial trial)
    : trial_(std::move(trial)), least_patience_(spare_failures + jobs), patience_(least_patience_) {}

bool OutageWatch::admit(const Solver& solver, std::uint64_t id, bool failed) {
  if (failed && failures_ == 0) {
    std::ostringstream bytes;
    solver.save(bytes);
    before_ = std::move(bytes).str();
    under_way_ = solver.outstanding();
  }
  if (failed) {
    ++failures_;
  } else if (!down_ && !(doubtful() && std::ranges::binary_search(under_way_, id))) {
    failures_ = 0;
    patience_ = least_patience_;
  }
  return !down_;
}

void OutageWatch::review(const Solver& solver) {
  // A run that ends, also on its budget, gives no later chance to look.
  const bool last_chance = solver.done() && solver.status() != Status::target_reached;
  if (down_ || failures_ == 0 || (failures_ < patience_ && !last_chance) ||
      !std::isfinite(solver.progress().value))
    return;
  const Vector best = solver.result().x;
  std::string failure;
  for (int k = 0; k < tries; ++k) {
    failure = trial_(best);
    if (!failure.empty()) continue;
    failures_ = 0;
    patience_ = std::min(2 * patience_, most_patience_factor * least_patience_);
    return;
  }
  down_ = true;
  throw Outage(support::concat("the program now fails even at the best point, where it has worked: ", failure,
                               "\nThe last ", failures_, " failures are not held against their points. ",
                               solver.options().checkpoint.empty()
                                   ? "With --checkpoint the run could have resumed."
                                   : "Once it is mended, the same command resumes."));
}

void OutageWatch::undo(Solver& solver) const {
  std::istringstream bytes(before_);
  Solver earlier = Solver::load(bytes);
  const std::filesystem::path checkpoint = solver.options().checkpoint;
  const std::filesystem::path trace = solver.options().trace;
  solver = std::move(earlier);
  if (!checkpoint.empty()) {
    solver.save(checkpoint);
    solver = Solver::resume(checkpoint);
  }
  solver::FrontEnd(solver).trace_in(trace);
}

}  // namespace ldgbm::cli

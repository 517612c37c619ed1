#pragma once

#include "ldgbm/core/binary_constraints.hpp"
#include "ldgbm/core/incumbent.hpp"
#include "ldgbm/core/sentinels.hpp"

namespace ldgbm::methods {

/// What all the evaluations of a run have shown, whichever part asked for them. An iteration screens its
/// values through a copy, which replaces the original after the last yield.
class Observations {
 public:
  /// `problem` must outlive it.
  Observations(const Problem& problem, const Start& start);

  /// What a method is told of a point that violates a binary constraint. A derivative across such a jump
  /// means nothing, so a local solver does best to meet it as a hidden constraint.
  enum class Binary { as_failure, as_told };

  /// Runs `inner`, and records each of its batches. It sees sentinel values as failures.
  [[nodiscard]] Generator<> screen(Generator<> inner, Binary binary);

  [[nodiscard]] const Incumbent& incumbent() const { return incumbent_; }

  /// A search from a worse point must not be drawn back to the incumbent, so it has one of its own until
  /// `end_detour`. Otherwise `local_incumbent` is the run's.
  void begin_detour(const Start& start) { detour_.emplace(*problem_, start); }
  void end_detour() { detour_.reset(); }
  [[nodiscard]] const Incumbent& local_incumbent() const { return detour_ ? *detour_ : incumbent_; }

  /// While the incumbent is infeasible: the least infeasible point seen that does far better on its worst
  /// constraint. If that constraint is level around the incumbent, it is not so all the way there.
  [[nodiscard]] std::optional<Start> off_the_plateau() const;

  [[nodiscard]] const BinaryConstraints& binary_constraints() const { return binary_; }

  /// Whether a value that once passed for a true one is now known to be a sentinel.
  [[nodiscard]] bool sentinel_exposed() const { return repeated_.known(); }
  /// The evaluations that gave sentinel values.
  [[nodiscard]] std::uint64_t sentinels() const { return repeated_.count() + round_.count(); }
  /// Those that failed, or were shown as failures.
  [[nodiscard]] std::uint64_t failures() const { return failures_; }

  void transfer(checkpoint::Archive& archive);

 private:
  void record(const Probes& batch, Binary binary);
  void look_off_the_plateau(const Probes& batch, const Incumbent& former);
  [[nodiscard]] bool has_round_sentinel(const Probes& batch, std::size_t k, const Sample& best);

  const Problem* problem_;
  Incumbent incumbent_;
  std::optional<Incumbent> detour_;
  Incumbent off_the_plateau_;  // or the start, until there is such a point
  RepeatedSentinel repeated_;
  RoundSentinels round_;
  BinaryConstraints binary_;
  std::uint64_t failures_ = 0;
};

}  // namespace ldgbm::methods

#pragma once

#include <memory>
#include <optional>

#include "ldgbm/core/local_solver.hpp"
#include "ldgbm/core/observations.hpp"
#include "ldgbm/strategy/early_stop.hpp"

namespace ldgbm::methods::strategy {

class Attempt;
class DiscreteVariables;
class WideSearch;

/// A whole method: the one machine that decides what runs next. docs/methods.md has a picture of it.
///
/// The local solver whose outcome counts is the leader. Each later phase tries to refute that outcome, by a
/// point that is better by more than its slack. The run has a verdict once none has.
///
/// If some variables are discrete, a grid search comes first. The leader and its checks then move only the
/// real ones, and a poll of the neighbouring assignments is the last check.
class Strategy {
 public:
  /// The default method. With a `rival`, the best of the earlier searches, it may end once it stagnates.
  Strategy(Problem problem, const Start& start, std::optional<Bar> rival = std::nullopt);
  /// One of the paper's methods. It sees its values as they are told, and the default method audits it.
  Strategy(Problem problem, const Start& start, std::unique_ptr<LocalSolver> published);
  Strategy(const Strategy&) = delete;
  Strategy& operator=(const Strategy&) = delete;
  ~Strategy();

  /// One iteration, under the rule of LocalSolver::iterate.
  Generator<> iterate(double tolerance);

  /// Nothing while it should go on. After a verdict it may go on with a tighter tolerance, or if it
  /// `may_gain`.
  [[nodiscard]] std::optional<Verdict> verdict(double tolerance) const;
  /// If no point is, `converged` says that the violation is at a minimum.
  [[nodiscard]] bool feasible() const;
  /// Whether f may be so rough that more wide searches are of use after the verdict.
  [[nodiscard]] bool may_gain() const {
    return wide_searches_ > 0 && (!verdict_.converged || wide_has_refuted_);
  }

  /// Then its verdict means nothing.
  [[nodiscard]] bool ended_early() const { return ended_early_; }

  /// For the default method: its best point, and by how much a value must be lower to refute the verdict.
  [[nodiscard]] const Incumbent& best() const;
  [[nodiscard]] double slack() const;

  /// For the real variables, once it has a verdict. It may be empty.
  [[nodiscard]] StepGuide step_guide() const;

  /// The latest. A checkpoint of the state does not hold it, but gives it to the constructor.
  [[nodiscard]] const Sparsity& sparsity() const { return problem_.sparsity; }

  [[nodiscard]] Report report(double tolerance) const;
  /// The evaluations that were found to give sentinel values.
  [[nodiscard]] std::uint64_t sentinels() const;

  void transfer(checkpoint::Archive& archive);

  /// Format 1 of checkpoints holds a paper's method alone, and its verdicts were not audited.
  void set_audit(bool audits) { audits_ = audits; }
  void read_format_1(checkpoint::Archive& archive, double tolerance);

 private:
  enum class Phase {
    local,
    scale_check,
    plateau_check,
    plateau_restart,
    wide,
    audit,
    finished,
    grid,
    grid_poll
  };
  static constexpr std::array phase_names{"local", "scale_check", "plateau_check", "plateau_restart", "wide",
                                          "audit", "finished",    "grid",          "grid_poll"};

  /// What a check has come back with.
  struct Findings;

  Generator<std::optional<Start>> check_plateaus(const Observations& seen) const;
  Generator<> work(double tolerance, const Observations& seen, Findings& found);

  Phase next_phase(double tolerance, Findings found);
  Phase review_scales(const ScaleCheck& check);
  Phase review_leader(double tolerance);
  Phase review_restart(double tolerance);
  Phase review_wide_search();
  Phase review_audit(double tolerance);
  Phase review_grid_search(double tolerance);
  Phase review_grid_poll();
  Phase after_real_variables();
  Phase end_early(double tolerance);
  Phase start_over();
  Phase reopen(double tolerance);

  Phase begin_local_search();
  Phase begin_at_held_assignment();
  Phase begin_plateau_restart(Start start);
  Phase begin_wide_search();
  Phase begin_audit(const Point& claimed);
  Phase begin_audit_again();
  Phase after_local_checks();
  [[nodiscard]] std::unique_ptr<Attempt> new_attempt(Start start);

  [[nodiscard]] const Incumbent& incumbent() const { return observations_->incumbent(); }
  /// The one that the checks are for. After a paper's method it is that of the audit.
  [[nodiscard]] std::optional<Outcome> checked_outcome() const;
  [[nodiscard]] Verdict credible_verdict(const Outcome& outcome) const;
  [[nodiscard]] bool refuted() const { return bar_.beaten_by(incumbent()); }
  [[nodiscard]] bool proves_rough(double tolerance) const;
  [[nodiscard]] bool may_end_early() const;

  std::unique_ptr<DiscreteVariables> discrete_;  // if there are any; all else is then of the real ones
  Problem problem_;
  Start start_;         // of the run, or of the real variables at the assignment that is held
  bool boxed_ = false;  // whether the bounds mark out the region for a wide search
  bool audits_ = true;

  Phase phase_ = Phase::local;
  std::uint64_t iteration_ = 0;
  std::optional<Observations> observations_;  // for a paper's method, those of its audit
  std::unique_ptr<LocalSolver> published_;    // the paper's method, which then is the leader
  std::unique_ptr<Attempt> leader_;           // none during a wide search that comes first
  std::unique_ptr<Attempt> challenger_;       // a plateau restart, or an audit
  std::unique_ptr<WideSearch> wide_;
  std::uint64_t attempts_ = 0;
  std::uint64_t wide_searches_ = 0;
  bool wide_has_refuted_ = false;
  Rescaling rescaling_;
  std::optional<EarlyStop> early_stop_;
  bool ended_early_ = false;
  bool started_again_ = false;  // from the start of the run, after running away

  // Of the leader's outcome.
  Verdict verdict_;
  double decided_at_ = 0;  // the tolerance
  Bar bar_;
  Vector suspects_;  // 1 for each variable that may be on a plateau
};

}  // namespace ldgbm::methods::strategy

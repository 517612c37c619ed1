#include "ldgbm/strategy/strategy.hpp"

#include "attempt.hpp"
#include "discrete_variables.hpp"
#include "ldgbm/core/tolerance.hpp"
#include "ldgbm/strategy/parameters.hpp"
#include "ldgbm/support/text.hpp"
#include "plateau.hpp"
#include "scale_check.hpp"
#include "wide_search.hpp"

namespace ldgbm::methods::strategy {

struct Strategy::Findings {
  ScaleCheck scales{};
  std::optional<Start> plateau_edge{};
};

Strategy::Strategy(Problem problem, const Start& start, std::optional<Bar> rival)
    : discrete_(problem.axes.empty() ? nullptr : std::make_unique<DiscreteVariables>(problem, start)),
      problem_(discrete_ ? discrete_->reals().of(problem) : std::move(problem)),
      start_(discrete_ ? discrete_->reals().of(start) : start),
      boxed_(WideSearch::affordable(problem_) && WideSearch::boxed(problem_, start_.x)),
      observations_(std::in_place, problem_, start_),
      early_stop_(rival) {
  phase_ = discrete_ ? Phase::grid : begin_local_search();
}

Strategy::Strategy(Problem problem, const Start& start, std::unique_ptr<LocalSolver> published)
    : problem_(std::move(problem)), start_(start), published_(std::move(published)) {}

Strategy::~Strategy() = default;

Generator<> Strategy::iterate(double tolerance) {
  Findings found;
  bool misled = false;
  if (published_ && phase_ == Phase::local) {
    const Incumbent none;
    co_await published_->iterate(tolerance, none);
  } else if (phase_ == Phase::grid) {
    co_await discrete_->search(tolerance);
  } else if (phase_ == Phase::grid_poll) {
    co_await discrete_->poll();
  } else if (phase_ != Phase::finished) {
    Observations seen = *observations_;
    const auto binary =
        phase_ == Phase::wide ? Observations::Binary::as_told : Observations::Binary::as_failure;
    Generator<> screened = seen.screen(work(tolerance, seen, found), binary);
    if (discrete_) screened = discrete_->with_held_assignment(std::move(screened));
    const bool watched = early_stop_ && phase_ == Phase::local;
    std::uint64_t evaluations = 0;
    const auto count = [&evaluations](const Probes& batch) { evaluations += batch.values.size(); };
    if (watched) screened = intercept(std::move(screened), false, count);
    co_await screened;
    misled = seen.sentinel_exposed() && !observations_->sentinel_exposed();
    if (watched) early_stop_->note(evaluations, leader_->solver());
    observations_ = std::move(seen);
  }
  ++iteration_;
  if (const Attempt* active = challenger_ ? challenger_.get() : leader_.get();
      active != nullptr && problem_.sparse())
    if (const Sparsity* learnt = active->solver().sparsity()) problem_.sparsity = *learnt;
  const Phase next = misled ? start_over() : next_phase(tolerance, std::move(found));
  phase_ = discrete_ && next == Phase::finished && phase_ != Phase::grid_poll ? after_real_variables() : next;
}

/// What the phase asks.
Generator<> Strategy::work(double tolerance, const Observations& seen, Findings& found) {
  if (phase_ == Phase::wide) {
    support::Random random(start_.seed, ~iteration_);
    co_await wide_->iterate(seen, random);
  } else if (phase_ == Phase::scale_check) {
    const std::optional<Outcome> outcome = checked_outcome();
    if (outcome && outcome->sensitivity && tuning::strategy.scale_check)
      found.scales = co_await check_scales(*outcome, *outcome->sensitivity, problem_, start_.x, decided_at_);
  } else if (phase_ == Phase::plateau_check) {
    found.plateau_edge = co_await check_plateaus(seen);
  } else {
    co_await (challenger_ ? challenger_ : leader_)->iterate(tolerance, seen.local_incumbent());
  }
}

Generator<std::optional<Start>> Strategy::check_plateaus(const Observations& seen) const {
  std::optional<Outcome> outcome = checked_outcome();
  if (!outcome || !outcome->sensitivity) co_return std::nullopt;
  if (outcome->levels_off) {
    if (!seen.off_the_plateau()) co_await shrink_towards_zero(*outcome->sensitivity, problem_);
    if (std::optional<Start> off = seen.off_the_plateau()) co_return off;
  }
  std::erase_if(outcome->sensitivity->suspects, [this](std::size_t j) { return suspects_(j) == 0; });
  co_return co_await find_plateau_edge(*outcome->sensitivity, problem_);
}

// Every transition between the phases starts here.
Strategy::Phase Strategy::next_phase(double tolerance, Findings found) {
  switch (phase_) {
    case Phase::local:
      return review_leader(tolerance);
    case Phase::scale_check:
      return review_scales(found.scales);
    case Phase::plateau_check:
      if (refuted()) return begin_local_search();
      return found.plateau_edge ? begin_plateau_restart(std::move(*found.plateau_edge))
                                : after_local_checks();
    case Phase::plateau_restart:
      return review_restart(tolerance);
    case Phase::wide:
      return review_wide_search();
    case Phase::audit:
      return review_audit(tolerance);
    case Phase::grid:
      return review_grid_search(tolerance);
    case Phase::grid_poll:
      return review_grid_poll();
    case Phase::finished:
      break;
  }
  return reopen(tolerance);
}

Strategy::Phase Strategy::review_leader(double tolerance) {
  if (wide_searches_ == 0 && !published_ && proves_rough(tolerance)) {
    leader_.reset();
    return begin_wide_search();
  }
  const std::optional<Outcome> outcome = (published_ ? *published_ : leader_->solver()).outcome(tolerance);
  if (!outcome)
    return may_end_early() && early_stop_->stagnant(problem_.dimension()) ? end_early(tolerance)
                                                                          : Phase::local;
  ended_early_ = false;
  verdict_ = credible_verdict(*outcome);
  decided_at_ = tolerance;
  bar_ = {0, outcome->point.value - outcome->slack};
  if (verdict_.unbounded) return Phase::finished;
  if (published_) return verdict_.converged && audits_ ? begin_audit(outcome->point) : Phase::finished;

  bar_.infeasibility = (1 - tuning::strategy.least_violation_share) * incumbent().infeasibility();
  if (refuted()) return begin_local_search();
  return may_end_early() ? end_early(tolerance) : Phase::scale_check;
}

/// With outputs a verdict costs only a few Jacobians, so a search that leads goes on to it at once.
bool Strategy::may_end_early() const {
  return early_stop_ && !(problem_.has_outputs() && early_stop_->leads(best(), 0));
}

/// Only a search that has found a new best is worth a wide search.
Strategy::Phase Strategy::end_early(double tolerance) {
  ended_early_ = true;
  verdict_ = {false, "the search was ended early, as one of several"};
  decided_at_ = tolerance;
  const double slack = EarlyStop::slack(leader_->solver());
  bar_ = {0, incumbent().value() - slack};
  return early_stop_->leads(best(), slack) ? after_local_checks() : Phase::finished;
}

Strategy::Phase Strategy::review_scales(const ScaleCheck& check) {
  const Outcome outcome = checked_outcome().value_or(Outcome());
  if (published_ && refuted()) return review_audit(decided_at_);
  if (rescaling_.calls_for_restart(check, outcome, incumbent(), bar_))
    return published_ ? begin_audit_again() : begin_local_search();
  verdict_ = rescaling_.verdict(std::move(verdict_), check, outcome, incumbent());
  if (published_) {
    challenger_.reset();
    return Phase::finished;
  }
  // Which way a search slides into such a valley is largely chance.
  if (check.running_away && !std::exchange(started_again_, true)) {
    rescaling_.forget_scaling();
    return begin_plateau_restart(start_);
  }
  // With outputs, the check may have taken a variable's effect from the Jacobian.
  suspects_ = linalg::filled(problem_.dimension(), problem_.has_outputs() ? 1 : 0);
  for (const std::size_t j : check.level) suspects_(j) = 1;
  if (outcome.at_floor) return wide_searches_ > 0 ? begin_wide_search() : Phase::finished;
  return tuning::strategy.plateau_check ? Phase::plateau_check : after_local_checks();
}

/// The restart leads once it has refuted the outcome. It has as many iterations for that as the leader took.
Strategy::Phase Strategy::review_restart(double tolerance) {
  const std::uint64_t allowed = std::max(leader_->iterations(), tuning::strategy.least_restart_iterations);
  const bool has_time = challenger_->iterations() < allowed || !incumbent().feasible();
  if (!refuted() && has_time && !challenger_->solver().outcome(tolerance)) return Phase::plateau_restart;
  observations_->end_detour();
  std::unique_ptr<Attempt> restart = std::move(challenger_);
  if (!refuted()) return after_local_checks();
  leader_ = std::move(restart);
  return review_leader(tolerance);
}

Strategy::Phase Strategy::review_wide_search() {
  const bool same_basin = wide_searches_ == 0 && !refuted() && wide_->closes_in_on(incumbent().x());
  if (!wide_->ended() && !same_basin) return Phase::wide;
  wide_.reset();
  if (leader_ && !refuted()) return Phase::finished;
  wide_has_refuted_ = wide_has_refuted_ || leader_;
  wide_searches_ = std::max<std::uint64_t>(wide_searches_, 1);
  return begin_local_search();
}

/// The paper's stop rules can be met far from a minimum. So `converged` stands only if the default method,
/// started there, finds nothing lower and converges too.
Strategy::Phase Strategy::review_audit(double tolerance) {
  if (refuted()) {
    verdict_ = {false, support::concat("its stop rule was met, but a check lowered f further, to ",
                                       incumbent().value(), ", and may find more: use the default method")};
  } else {
    const std::optional<Outcome> second = challenger_->solver().outcome(tolerance);
    if (!second) return Phase::audit;
    if (second->verdict.converged) return Phase::scale_check;
    verdict_ = second->verdict;
  }
  challenger_.reset();
  return Phase::finished;
}

Strategy::Phase Strategy::review_grid_search(double tolerance) {
  if (discrete_->searching()) return Phase::grid;
  if (problem_.dimension() > 0) return discrete_->refuted() ? begin_at_held_assignment() : Phase::grid_poll;
  decided_at_ = tolerance;
  discrete_->set_bar(tolerance * std::abs(discrete_->held().value));
  return Phase::grid_poll;
}

/// Their verdict is worth a poll only if it is for the best point of the run.
Strategy::Phase Strategy::after_real_variables() {
  if (verdict_.unbounded) return Phase::finished;
  if (!discrete_->holds_incumbent()) {
    discrete_->hold_incumbent();
    return begin_at_held_assignment();
  }
  discrete_->set_bar(incumbent().feasible() ? std::max(0.0, incumbent().value() - bar_.value) : 0);
  if (discrete_->moves_all()) return Phase::grid_poll;
  discrete_->begin_search();
  return Phase::grid;
}

Strategy::Phase Strategy::review_grid_poll() {
  if (!discrete_->refuted()) return Phase::finished;
  discrete_->begin_search();
  return Phase::grid;
}

/// All that was learnt while a sentinel passed for a value is suspect, and so is any sign that f is rough.
Strategy::Phase Strategy::start_over() {
  if (published_) return begin_audit_again();
  challenger_.reset();
  wide_.reset();
  observations_->end_detour();
  if (!boxed_) wide_searches_ = 0;
  return begin_local_search();
}

/// For a run that goes on after its verdict.
Strategy::Phase Strategy::reopen(double tolerance) {
  if (problem_.dimension() == 0) return review_grid_search(tolerance);
  if (discrete_ && !discrete_->moves_all())
    return begin_at_held_assignment();  // which the last search may have changed
  return tolerance >= decided_at_ && may_gain() ? begin_wide_search() : review_leader(tolerance);
}

/// One value shows nothing of other basins, so in a box a wide search looks for a lower one, once.
Strategy::Phase Strategy::after_local_checks() {
  if (wide_searches_ > 0) return begin_wide_search();
  if (!boxed_ || problem_.has_outputs() || !tuning::strategy.wide_search_in_a_box) return Phase::finished;
  wide_ = std::make_unique<WideSearch>(problem_, Incumbent(problem_, start_), boxed_);
  return Phase::wide;
}

Strategy::Phase Strategy::begin_local_search() {
  leader_ = new_attempt(incumbent().as_start());
  return Phase::local;
}

/// What was observed at another assignment does not hold here.
Strategy::Phase Strategy::begin_at_held_assignment() {
  start_ = discrete_->held();
  observations_.emplace(problem_, start_);
  rescaling_ = {};
  return begin_local_search();
}

Strategy::Phase Strategy::begin_plateau_restart(Start start) {
  start.beside_plateau = true;
  observations_->begin_detour(start);
  challenger_ = new_attempt(std::move(start));
  return Phase::plateau_restart;
}

Strategy::Phase Strategy::begin_wide_search() {
  // A solver that noise has stopped is not sure of its slack, so any improvement that matters refutes it.
  if (const auto outcome = leader_ ? leader_->solver().outcome(decided_at_) : std::nullopt;
      outcome && !verdict_.converged)
    bar_.value = std::max(bar_.value, incumbent().value() - stop_slack * outcome->ftol);
  wide_ = std::make_unique<WideSearch>(problem_, incumbent(), boxed_);
  ++wide_searches_;
  return Phase::wide;
}

Strategy::Phase Strategy::begin_audit(const Point& claimed) {
  Start start{claimed.x, {claimed.value}, claimed.value};
  observations_.emplace(problem_, start);
  challenger_ = new_attempt(std::move(start));
  return Phase::audit;
}

Strategy::Phase Strategy::begin_audit_again() {
  challenger_ = new_attempt(incumbent().as_start());
  return Phase::audit;
}

/// Each has its own random stream.
std::unique_ptr<Attempt> Strategy::new_attempt(Start start) {
  start.scaling = rescaling_.scaling();
  start.seed = start_.seed ^ support::mix(attempts_++);
  return std::make_unique<Attempt>(problem_, std::move(start));
}

/// Far out along a curved constraint, a penalty is so steep beside the loss that one value proves nothing.
Verdict Strategy::credible_verdict(const Outcome& outcome) const {
  const bool far = linalg::max_abs(outcome.point.x) >=
                   tuning::strategy.runaway_growth * std::max(1.0, linalg::max_abs(start_.x));
  const bool doubtful = problem_.shape.constraints() > 0 && !outcome.at_floor && outcome.by_penalty_function;
  if (outcome.verdict.converged && far && doubtful)
    return {false, "x has grown a million times along the constraints, so the loss may have no minimum"};
  return outcome.verdict;
}

std::optional<Outcome> Strategy::checked_outcome() const {
  return (published_ ? challenger_ : leader_)->solver().outcome(decided_at_);
}

StepGuide Strategy::step_guide() const {
  const std::optional<Outcome> outcome = leader_ && !published_ ? checked_outcome() : std::nullopt;
  if (!outcome || !outcome->sensitivity) return {};
  StepGuide guide = outcome->sensitivity->guide;
  // That the loss is 0 is the one verdict that needs no test of the pattern.
  if (problem_.sparse() && problem_.sparsity.pattern.dense_rows().empty() && !outcome->at_floor &&
      !outcome->by_penalty_function)
    guide.pattern = problem_.sparsity.pattern;
  return guide;
}

/// Whether a first local search shows that a wide one would serve better.
bool Strategy::proves_rough(double tolerance) const {
  // Outputs without a box give no hint of how wide to search.
  const bool possible = boxed_ || (!problem_.has_outputs() && WideSearch::affordable(problem_));
  if (!possible || !tuning::strategy.wide_search_on_roughness) return false;
  return (boxed_ && observations_->failures() > 1) || leader_->solver().report(tolerance).rough;
}

const Incumbent& Strategy::best() const {
  return discrete_ ? discrete_->observations().incumbent() : incumbent();
}

double Strategy::slack() const {
  if (discrete_) return discrete_->slack();
  return phase_ == Phase::finished ? std::max(0.0, incumbent().value() - bar_.value) : 0;
}

bool Strategy::feasible() const { return !observations_ || best().feasible(); }

std::uint64_t Strategy::sentinels() const {
  return discrete_ ? discrete_->observations().sentinels() : observations_ ? observations_->sentinels() : 0;
}

std::optional<Verdict> Strategy::verdict(double tolerance) const {
  if (phase_ != Phase::finished || tolerance < decided_at_) return std::nullopt;
  Verdict verdict = discrete_ && !verdict_.unbounded ? discrete_->verdict(verdict_) : verdict_;
  if (may_gain())
    verdict.reason +=
        "; f may be rough, and then more wide searches may gain: a tolerance of 0 spends a whole budget on "
        "them";
  return verdict;
}

Report Strategy::report(double tolerance) const {
  const Report leading = published_ ? published_->report(tolerance)
                         : leader_  ? leader_->solver().report(tolerance)
                                    : Report();
  Report report = wide_ ? wide_->report() : challenger_ ? challenger_->solver().report(tolerance) : leading;
  if (phase_ == Phase::grid || phase_ == Phase::grid_poll) report = discrete_->report();
  // The figures that a user is given are always the leader's.
  report.evidence = leading.evidence;
  report.multipliers = observations_ && incumbent().feasible() ? leading.multipliers : Vector();
  report.warm_start = leading.warm_start;
  if (phase_ == Phase::scale_check || phase_ == Phase::plateau_check || phase_ == Phase::finished)
    report.phase.clear();
  report.nest_in(name_of(phase_, phase_names));
  if (phase_ == Phase::scale_check) report.activity = "moving each variable further and further, as a check";
  if (phase_ == Phase::plateau_check)
    report.activity = "looking for variables that have lost their effect, as a check";
  if (phase_ == Phase::plateau_restart)
    report.activity = "a variable has lost its effect, so searching again from where it has one";
  if (phase_ == Phase::audit) report.activity = "checking the method's answer";
  return report;
}

void Strategy::transfer(checkpoint::Archive& archive) {
  bool observed = observations_.has_value();
  bool led = leader_ != nullptr;
  archive.choice(phase_, discrete_ ? Phase::grid_poll : Phase::finished);
  if (discrete_) archive(*discrete_, start_);
  archive(iteration_, attempts_, wide_searches_, wide_has_refuted_, verdict_, decided_at_, bar_,
          started_again_, observed, led);
  rescaling_.transfer(archive, problem_.dimension());
  if (early_stop_) archive(*early_stop_, ended_early_);
  if (phase_ == Phase::plateau_check && archive.reading()) suspects_ = start_.x;  // for its length
  if (phase_ == Phase::plateau_check) archive(suspects_);
  const bool audited = published_ && (phase_ == Phase::audit || phase_ == Phase::scale_check);
  const bool challenged = phase_ == Phase::plateau_restart || audited;
  if (archive.reading()) {
    const bool of_the_paper = phase_ == Phase::local || phase_ == Phase::finished || (audited && observed);
    // A grid search comes before the first leader, and without real variables there never is one.
    const bool on_grid =
        discrete_ && (phase_ == Phase::grid || (problem_.dimension() == 0 && phase_ >= Phase::finished));
    const bool has_solver = on_grid || (problem_.dimension() > 0 && (led || phase_ == Phase::wide));
    checkpoint::Archive::require(published_ ? of_the_paper && !led && wide_searches_ == 0
                                            : observed && phase_ != Phase::audit && has_solver,
                                 "a phase has no state");
    checkpoint::Archive::require(!discrete_ || discrete_->searching() == (phase_ == Phase::grid),
                                 "a phase has no state");
    const Start blank = Start::blank(problem_);
    if (observed) observations_.emplace(problem_, blank);
    leader_ = led ? std::make_unique<Attempt>(problem_, blank) : nullptr;
    challenger_ = challenged ? std::make_unique<Attempt>(problem_, blank) : nullptr;
    wide_ = phase_ == Phase::wide ? std::make_unique<WideSearch>(problem_, incumbent(), boxed_) : nullptr;
  }
  if (observed) archive(*observations_);
  if (published_) archive(*published_);
  if (leader_) archive(*leader_);
  if (challenger_) archive(*challenger_);
  if (wide_) archive(*wide_);
}

void Strategy::read_format_1(checkpoint::Archive& archive, double tolerance) {
  checkpoint::Archive::require(published_ != nullptr, "the method has changed");
  archive(*published_);
  phase_ = review_leader(tolerance);
}

}  // namespace ldgbm::methods::strategy

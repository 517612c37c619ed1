// The outer loop of the Sl1QP method: it minimises the merit function, and restores feasibility where the
// minimum that it finds is infeasible.
#include "ldgbm/sqp/solver.hpp"

#include "ldgbm/core/barrier.hpp"
#include "ldgbm/sqp/parameters.hpp"
#include "ldgbm/support/text.hpp"
#include "minimiser.hpp"

namespace ldgbm::methods::sqp {
namespace {

class SqpSolver final : public LocalSolver {
 public:
  SqpSolver(const Problem& problem, const Start& start)
      : problem_(problem), start_(start), barriers_(start.barriers), point_{start.x} {}

  Generator<> iterate(double tolerance, const Incumbent& best) override {
    if (phase_ == Phase::scaling) {
      Scaling offsets = co_await find_offsets_of_outputs(problem_, start_);
      minimiser_.emplace(problem_, start_, std::move(offsets));
      phase_ = Phase::optimality;
    } else if (phase_ == Phase::finished) {  // and the tolerance has been tightened
      rounds_ = 0;
      phase_ = minimise_from(best.feasible() ? best.sample() : minimiser_->at(), 1, tolerance);
    } else {
      support::Random random(start_.seed, iteration_);
      co_await within_barriers(minimiser_->iterate(tolerance, best, random));
    }
    ++iteration_;
    phase_ = next_phase(best, tolerance);
    if (phase_ != Phase::finished) co_return;
    finished_at_ = tolerance;
    point_ = {best.x(), best.feasible() ? best.value() : infinity};
  }

  [[nodiscard]] std::optional<Outcome> outcome(double tolerance) const override {
    if (phase_ != Phase::finished || tolerance < finished_at_) return std::nullopt;
    return Outcome{minimum_.verdict,
                   point_,
                   minimum_.ftol,
                   minimum_.slack,
                   minimiser_->sensitivity(),
                   minimum_.vanished,
                   minimiser_->has_fallen_back(),
                   minimiser_->levels_off()};
  }

  [[nodiscard]] Report report(double tolerance) const override {
    Report report = minimiser_
                        ? minimiser_->report(tolerance)
                        : Report{.activity = "estimating the scales of the variables", .value = start_.value};
    // The figures of a restoration are those of the violation, and of no use to a user.
    if (phase_ != Phase::optimality)
      std::tie(report.evidence, report.multipliers) = std::tie(minimum_.evidence, minimum_.multipliers);
    if (phase_ == Phase::finished) report.phase.clear();
    report.nest_in(name_of(phase_, phase_names));
    report.nest_in("sqp");
    return report;
  }

  [[nodiscard]] const Sparsity* sparsity() const override {
    return minimiser_ ? &minimiser_->sparsity() : nullptr;
  }

  void transfer(checkpoint::Archive& archive) override {
    archive.choice(phase_, Phase::finished);
    archive(iteration_, rounds_, finished_at_, point_.x, point_.value);
    barriers_.transfer(archive, problem_.shape.size());
    minimum_.transfer(archive, problem_);
    if (phase_ == Phase::scaling) return;
    if (archive.reading()) minimiser_.emplace(problem_, start_, Scaling{start_.x, problem_.user_ones});
    archive(*minimiser_);
    if (phase_ != Phase::divergence_test) return;
    if (archive.reading()) diverged_ = {start_.x, start_.y};  // for its lengths
    archive(diverged_);
  }

 private:
  enum class Phase {
    scaling,
    optimality,       ///< minimising the merit function
    restoration,      ///< minimising the violation, from an infeasible minimum of that
    divergence_test,  ///< the same, from an iterate that has run far away outside the constraints
    finished,
  };
  static constexpr std::array phase_names{"scaling", "optimality", "restoration", "divergence_test",
                                          "finished"};

  /// Every transition between the phases.
  Phase next_phase(const Incumbent& best, double tolerance) {
    if (best.feasible() && minimiser_->loss_vanishes(best.value(), tolerance)) {
      if (phase_ == Phase::optimality) minimum_ = minimiser_->minimum(tolerance);
      minimum_.vanished = true;
      return finish({true, support::concat("the loss is 0 to within ", support::rounded(best.value(), 2))});
    }
    if (phase_ == Phase::divergence_test) return follow_divergence_test(best, tolerance);
    if (phase_ == Phase::optimality) {
      if (diverges(best)) return begin_divergence_test(best, tolerance);
      if (is_unbounded(best)) {
        minimum_ = minimiser_->minimum(tolerance);
        return finish(
            {.reason = support::concat("the loss kept falling along the constraints while x grew ",
                                       support::rounded(tuning::restoration.unbounded_growth), " times"),
             .unbounded = true});
      }
      if (!minimiser_->ended()) return phase_;
      minimum_ = minimiser_->minimum(tolerance);
      if (minimiser_->has_strayed()) return go_home(best, tolerance);
    }
    // A minimum of the merit function solves the problem once a feasible point is as good, and none is
    // better.
    if (best.feasible() && is_below_minimum(best)) return next_round(best.sample(), tolerance);
    if (best.feasible() && best.value() <= minimum_.value + minimum_.slack) return finish(minimum_.verdict);
    if (phase_ == Phase::optimality) return restore_from(minimiser_->at(), Phase::restoration, tolerance);

    if (problem_.feasible(minimiser_->at().y)) return next_round(minimiser_->at(), tolerance);
    if (!minimiser_->ended()) return phase_;
    if (best.feasible()) return next_round(best.sample(), tolerance);
    return finish(verdict_on_violation(best, tolerance));
  }

  /// The back-offs count against the incumbent, which may owe its value to the leeway of `feasibility`. But
  /// they do not let it pass for a minimum that lies outside the constraints.
  [[nodiscard]] bool is_below_minimum(const Incumbent& best) const {
    const bool outside = phase_ == Phase::optimality && !problem_.feasible(minimiser_->at().y);
    const double value = outside ? best.value() : minimiser_->merit().penalty_function(best.sample().y);
    return value < minimum_.value - minimum_.slack;
  }

  /// After a restoration that has found no feasible point. Here `converged` says that the violation is least.
  [[nodiscard]] Verdict verdict_on_violation(const Incumbent& best, double tolerance) const {
    if (const std::optional<double> error = minimiser_->error_that_explains(best.sample().y))
      return {false, support::concat("noise or rounding makes the constraints uncertain by about ",
                                     support::rounded(*error, 2), ", so allow more")};
    const Minimum least = minimiser_->minimum(tolerance);
    if (least.verdict.converged && best.infeasibility() < 0.5 * least.value)
      return {false, "the search for a feasible point has ended further from one"};
    if (least.verdict.converged) return {true, "no point nearby misses them by less"};
    return {minimiser_->has_no_slope(), least.verdict.reason};
  }

  Phase minimise_from(const Sample& from, double penalty_factor, double tolerance) {
    minimiser_->resume_at(from, false, penalty_factor, tolerance);
    return Phase::optimality;
  }

  Phase restore_from(const Sample& from, Phase phase, double tolerance) {
    minimiser_->resume_at(from, true, 1, tolerance);
    return phase;
  }

  /// Back to the merit function. If a restoration was needed, the penalty parameters were too low.
  Phase next_round(const Sample& from, double tolerance) {
    if (++rounds_ > tuning::restoration.most_rounds)
      return finish(
          {false, "each point that seemed a minimum has proved to be infeasible, or above another"});
    return minimise_from(from, phase_ == Phase::optimality ? 1 : tuning::restoration.penalty_growth,
                         tolerance);
  }

  /// The loss has drawn the iterates to where the constraints conflict. They may not do so nearer the start.
  Phase go_home(const Incumbent& best, double tolerance) {
    minimiser_->forget_steps();
    minimum_.value = -infinity;
    return restore_from(best.feasible() ? best.sample() : Sample{start_.x, start_.y}, Phase::restoration,
                        tolerance);
  }

  Phase finish(Verdict verdict) {
    minimum_.verdict = std::move(verdict);
    return Phase::finished;
  }

  /// The best feasible point, or the start until there is one.
  [[nodiscard]] const Vector& home(const Incumbent& best) const {
    return best.feasible() ? best.x() : start_.x;
  }

  /// Whether the loss is drawing the iterates away for good from a constraint that they violate.
  [[nodiscard]] bool diverges(const Incumbent& best) const {
    // Until a point has met the constraints, any violation counts: they may conflict.
    return linalg::max_abs(minimiser_->at().x) >=
               tuning::restoration.far_away * std::max(1.0, linalg::max_abs(home(best))) &&
           minimiser_->outside_by(best.feasible() ? tuning::restoration.well_outside : 0);
  }

  /// That far out, rounding alone violates the constraints that the iterates follow, so no feasible point
  /// shows it.
  [[nodiscard]] bool is_unbounded(const Incumbent& best) const {
    const double far = tuning::restoration.unbounded_growth * std::max(1.0, linalg::max_abs(start_.x));
    return problem_.shape.constraints() > 0 && best.feasible() &&
           linalg::max_abs(minimiser_->at().x) >= far &&
           !minimiser_->outside_by(tuning::restoration.barely_outside) && minimiser_->falls_without_end();
  }

  /// The loss falls on and on outside the constraints. A restoration shows whether it does inside them too.
  Phase begin_divergence_test(const Incumbent& best, double tolerance) {
    diverged_ = minimiser_->at();
    if (minimiser_->rough() || minimiser_->outside_by(saturated_distance))
      return raise_barrier(best, tolerance);
    return restore_from(diverged_, Phase::divergence_test, tolerance);
  }

  Phase follow_divergence_test(const Incumbent& best, double tolerance) {
    if (!problem_.feasible(minimiser_->at().y) && !minimiser_->ended() && !minimiser_->rough()) return phase_;
    if (linalg::max_abs(home(best)) <= tuning::restoration.following_share * linalg::max_abs(diverged_.x))
      return raise_barrier(best, tolerance);
    return minimise_from(best.sample(), tuning::restoration.penalty_growth, tolerance);
  }

  /// No penalty holds back a loss that falls without end beyond a constraint that levels off, such as one
  /// that is clipped. So from now on an extreme barrier makes a point fail that violates it by so much.
  Phase raise_barrier(const Incumbent& best, double tolerance) {
    minimiser_->forget_steps();
    if (!best.feasible()) {
      minimum_ = {{false, "the loss falls without end outside the constraints"}, -infinity};
      return restore_from({start_.x, start_.y}, Phase::restoration, tolerance);
    }
    barriers_ = with_barrier(barriers_, problem_.shape, diverged_.y);
    return next_round(best.sample(), tolerance);
  }

  Generator<> within_barriers(Generator<> inner) const {
    if (!barriers_.bounded()) return inner;
    return run_folded(std::move(inner), [this](View y, const Probes& batch, std::size_t k) {
      for (std::size_t i = problem_.shape.terms; i < y.size(); ++i)
        if (barriers_.clamp(i, y[i]) != y[i]) return infinity;
      return batch.values[k];
    });
  }

  const Problem& problem_;
  const Start& start_;

  Phase phase_ = Phase::scaling;
  std::uint64_t iteration_ = 0;
  std::optional<MeritMinimiser> minimiser_;  // from the second phase on
  Minimum minimum_;                          // the last of the merit function
  int rounds_ = 0;
  Sample diverged_;         // where the divergence test began
  Box barriers_;            // on the outputs
  double finished_at_ = 0;  // the tolerance then
  Point point_;             // the incumbent then, with the value infinity if it was infeasible
};

}  // namespace

std::unique_ptr<LocalSolver> make_solver(const Problem& problem, const Start& start) {
  return std::make_unique<SqpSolver>(problem, start);
}

}  // namespace ldgbm::methods::sqp

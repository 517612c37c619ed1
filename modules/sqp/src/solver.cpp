// The default method for several outputs: it pursues the merit, and then restores feasibility if that is
// lacking. docs/methods.md explains it, and has the words used here.
#include "flags.hpp"
#include "ldgbm/coroutine/driver.hpp"
#include "ldgbm/sqp/parameters.hpp"
#include "ldgbm/support/text.hpp"
#include "minimiser.hpp"
#include "output_stand_ins.hpp"

namespace ldgbm::methods {
namespace sqp {
namespace {

using support::concat;
using support::rounded;

class Composite final : public Iterative {
 public:
  explicit Composite(Problem problem)
      : problem_(std::move(problem)),
        haven_{{problem_.x, problem_.outputs}},
        barriers_(linalg::filled(problem_.shape.size(), infinity)),
        flags_(problem_) {
    problem_.box.simplify();
    if (feasible(problem_.outputs)) haven_.value = problem_.value;
  }

  Generator<> iterate(double tolerance) override {
    support::Random random(problem_.seed, iteration_);
    co_await watched(work(tolerance, random));
    ++iteration_;
    review(tolerance);
  }

  [[nodiscard]] std::optional<Verdict> verdict(double tolerance) const override {
    return finished_at_ && tolerance >= *finished_at_ ? std::optional(claim_.verdict) : std::nullopt;
  }

  Generator<std::optional<Challenge>> look_around() override {
    if (minimiser_->at_floor(haven_.value, finished_at_.value_or(0))) co_return std::nullopt;
    const double bar = haven_.value - claim_.slack;
    const plateau::Rest rest = minimiser_->rest();
    std::optional<Start> start;
    co_await watched(coroutine::keep(plateau::find_plateau_edge(rest, problem_), start));
    if (haven_.value < bar) start = {haven_.sample.x, haven_.value, haven_.sample.y};
    co_return start ? std::optional(Challenge{*start, bar}) : std::nullopt;
  }

  [[nodiscard]] Evidence evidence() const override { return claim().evidence; }
  [[nodiscard]] Vector multipliers() const override {
    return haven_.value < infinity ? claim().multipliers : Vector();
  }
  [[nodiscard]] bool troubled() const override { return minimiser_ && minimiser_->troubled(); }
  [[nodiscard]] Point lowest() const override { return {haven_.sample.x, haven_.value}; }
  [[nodiscard]] std::uint64_t stand_ins() const override {
    return stand_ins_.count() + (minimiser_ ? minimiser_->stand_ins() : 0);
  }
  [[nodiscard]] std::string activity(double tolerance) const override {
    return minimiser_ ? minimiser_->activity(tolerance) : "taking the measure of the outputs";
  }

  void transfer(checkpoint::Archive& archive) override {
    archive(iteration_, haven_, barriers_, flags_, stand_ins_, claim_, rounds_, finished_at_);
    checkpoint::Archive::require(iteration_ > 0 || !finished_at_, "a run ended before it began");
    if (iteration_ == 0) return;
    bool strayed = strayed_.has_value();
    archive(strayed);
    if (strayed && archive.reading()) strayed_ = haven_.sample;  // for its lengths
    if (strayed) archive(*strayed_);
    if (archive.reading()) minimiser_.emplace(problem_, Offsets{problem_.x, problem_.user_ones});
    archive(*minimiser_);
  }

 private:
  [[nodiscard]] bool feasible(View y) const {
    return violation_of(problem_.shape, y) <= problem_.feasibility;
  }
  [[nodiscard]] bool restoring() const { return minimiser_->merit().restoring; }
  [[nodiscard]] Claim claim() const {
    return !minimiser_ || finished_at_ || restoring() ? claim_ : minimiser_->claim();
  }

  Generator<> work(double tolerance, support::Random& random) {
    if (!minimiser_) {
      Offsets offsets = co_await find_offsets_of_outputs(problem_);
      minimiser_.emplace(problem_, std::move(offsets));
    } else if (finished_at_) {  // and the tolerance has been tightened
      finished_at_.reset();
      rounds_ = 0;
      minimiser_->resume_at(haven_.value < infinity ? haven_.sample : minimiser_->at(), false, 1, tolerance);
    } else {
      co_await minimiser_->iterate(tolerance, random);
    }
  }

  /// Asks the points of `inner`, keeps the lowest that is feasible, and lets stand-ins and flags fail.
  Generator<> watched(Generator<> inner) {
    Record haven = haven_;  // copies, since the state must not change before the last yield
    OutputStandIns stand_ins = stand_ins_;
    Flags flags = flags_;
    const Vector& current = minimiser_ ? minimiser_->at().y : problem_.outputs;
    coroutine::Driver driver(std::move(inner));
    while (const coroutine::Probes* probes = driver.next()) {
      co_yield *probes;
      for (std::size_t k = 0; k < probes->values.size(); ++k) {
        double& value = probes->values[k];
        if (value == infinity) continue;
        if (feasible(probes->outputs[k])) haven.consider(value, probes->outputs[k], *probes, k);
        const bool flagged = flags.screen(problem_, current, probes->outputs[k]);
        if (stand_ins.screen(problem_.shape, current, probes->outputs[k]) || flagged ||
            barred(probes->outputs[k]))
          value = infinity;
      }
    }
    haven_ = std::move(haven);
    stand_ins_ = stand_ins;
    flags_ = std::move(flags);
  }

  /// After each iteration. A claim on the merit becomes the verdict once a feasible point is as good.
  void review(double tolerance) {
    Merit merit = minimiser_->merit();
    merit.restoring = false;
    if (merit.never_negative() && haven_.value <= minimiser_->accuracy(tolerance).zero(merit)) {
      claim_ = claim();
      return finish({true, concat("the loss is 0 to within ", rounded(haven_.value, 2))}, tolerance);
    }
    if (strayed_) return follow_stray(tolerance);
    if (minimiser_->astray(haven_)) return stray(tolerance);
    if (!restoring()) {
      if (!minimiser_->ended()) return;
      claim_ = minimiser_->claim();
    }
    const bool sheltered = haven_.value < infinity;
    if (sheltered && merit(haven_.sample.y) < claim_.value - claim_.slack)
      return next_round(haven_.sample, tolerance);
    if (haven_.value <= claim_.value + claim_.slack) return finish(credible(claim_.verdict), tolerance);
    if (!restoring()) return minimiser_->resume_at(minimiser_->at(), true, 1, tolerance);
    if (feasible(minimiser_->at().y)) return next_round(minimiser_->at(), tolerance);
    if (!minimiser_->ended()) return;
    if (sheltered) return next_round(haven_.sample, tolerance);
    const Verdict least = minimiser_->claim().verdict;
    finish({false, least.converged ? "no point nearby misses them by less" : least.reason}, tolerance);
  }

  /// The loss falls on and on outside the constraints. Does it inside them too? Their slopes may lead there.
  void stray(double tolerance) {
    const Sample at = minimiser_->at();
    if (minimiser_->troubled() || minimiser_->stranded()) return call_back(at.y, tolerance);
    strayed_ = at;
    minimiser_->resume_at(at, true, 1, tolerance);
  }

  void follow_stray(double tolerance) {
    if (!feasible(minimiser_->at().y) && !minimiser_->ended() && !minimiser_->troubled()) return;
    const Sample strayed = *std::exchange(strayed_, std::nullopt);
    const bool followed =
        linalg::max_abs(haven_.sample.x) > tuning::restoration.following_share * linalg::max_abs(strayed.x);
    if (!followed) return call_back(strayed.y, tolerance);
    minimiser_->resume_at(haven_.sample, false, tuning::restoration.weights_after_restoring, tolerance);
  }

  /// No weight holds back a loss that falls without end beyond a constraint that levels off, such as one that
  /// is clipped. So from now on a point that misses it by so much has failed.
  void call_back(View y, double tolerance) {
    minimiser_->forget_steps();
    if (haven_.value == infinity) {
      claim_ = {{false, "the loss falls without end outside the constraints"}, -infinity};
      return minimiser_->resume_at({problem_.x, problem_.outputs}, true, 1, tolerance);
    }
    const std::size_t worst = worst_constraint(problem_.shape, y);
    barriers_(worst) = std::min(
        barriers_(worst), tuning::restoration.barrier_share * excess_of(problem_.shape, worst, y[worst]));
    next_round(haven_.sample, tolerance);
  }

  [[nodiscard]] bool barred(View y) const {
    for (std::size_t i = problem_.shape.terms; i < y.size(); ++i)
      if (excess_of(problem_.shape, i, y[i]) > barriers_(i)) return true;
    return false;
  }

  void next_round(const Sample& from, double tolerance) {
    if (++rounds_ > tuning::restoration.most_rounds)
      return finish({false, "each point that seemed a minimum has proved to be infeasible, or above another"},
                    tolerance);
    minimiser_->resume_at(from, false, restoring() ? tuning::restoration.weights_after_restoring : 1,
                          tolerance);
  }

  /// Far out along a curved constraint, a penalty is so steep beside the loss that one value proves nothing.
  [[nodiscard]] Verdict credible(Verdict verdict) const {
    if (!verdict.converged || problem_.shape.constraints() == 0 || !minimiser_->handed_over() ||
        !far_beyond(haven_.sample.x, problem_.x))
      return verdict;
    return {false, "x has grown a million times along the constraints, so the loss may have no minimum"};
  }

  void finish(Verdict verdict, double tolerance) {
    claim_.verdict = std::move(verdict);
    finished_at_ = tolerance;
  }

  Problem problem_;
  std::uint64_t iteration_ = 0;
  Record haven_;     // the lowest feasible point
  Vector barriers_;  // for each output, the most that it may be missed by
  Flags flags_;
  OutputStandIns stand_ins_;
  std::optional<MeritMinimiser> minimiser_;  // from the second iteration on
  Claim claim_;                              // the last on the loss and the penalty
  int rounds_ = 0;
  std::optional<Sample> strayed_;      // where it went astray, while it restores from there
  std::optional<double> finished_at_;  // the tolerance then
};

}  // namespace
}  // namespace sqp

std::unique_ptr<Iterative> make_composite(const Problem& problem) {
  return std::make_unique<sqp::Composite>(problem);
}

}  // namespace ldgbm::methods

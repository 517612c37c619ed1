#include "minimiser.hpp"

#include "criticality.hpp"
#include "ldgbm/sqp/parameters.hpp"
#include "ldgbm/sqp/penalty.hpp"
#include "ldgbm/support/text.hpp"
#include "poll.hpp"

namespace ldgbm::methods::sqp {

using support::concat;
using support::Random;
using support::rounded;
using Next = TrustRegion::Next;

MeritMinimiser::MeritMinimiser(const Problem& problem, const Start& start, Scaling offsets)
    : problem_(problem),
      start_(start),
      differences_(problem),
      trust_region_(problem, start, std::move(offsets)) {}

Generator<> MeritMinimiser::iterate(double relative, const Incumbent& best, Random& random) {
  if (perturbed_) relative *= tuning::minimiser.restart_tolerance;
  const Tolerance tolerance = tolerance_for(relative, merit().restoring);
  if (differences_.due()) {
    const Vector typical_x = current().typical_x;
    co_await differences_.catch_up(typical_x, random);
    co_return follow_pattern();
  }
  switch (phase_) {
    case Phase::jacobian: {
      const Next next = co_await trust_region_.differentiate(tolerance, differences_, random);
      if (differences_.due()) break;
      recovery_.note_jacobian(problem_.dimension());
      if (first_size_ == 0)
        first_size_ =
            std::max(std::abs(start_.value), loss_gradient_bound(problem_.shape, at().y, model().norms()));
      phase_ = phase_for(next, tolerance);
      break;
    }
    case Phase::step: {
      const Next next = co_await trust_region_.step(tolerance);
      phase_ = phase_for(next, tolerance);
      if (phase_ == Phase::jacobian && !perturbed_ && recovery_.due(model(), best, problem_))
        phase_ = Phase::recovery;
      break;
    }
    case Phase::recovery:
      co_await recovery_.run(model(), problem_);
      phase_ = Phase::jacobian;
      break;
    case Phase::criticality_test:
      phase_ = co_await test_criticality(tolerance, random);
      break;
    case Phase::diagnosis:
      phase_ = co_await diagnose(tolerance, random);
      break;
    case Phase::proximal_bundle:
      co_await bundle_->iterate(tolerance, differences_, random);
      if ((bundle_->ended() || bundle_->poll_due()) && !differences_.due())
        phase_ = bundle_->certified() || model().sparse() ? Phase::sensitivity_test : fall_back(relative);
      break;
    case Phase::sensitivity_test:
      phase_ = co_await test_sensitivity(tolerance, random);
      break;
    case Phase::fallback:
      co_await fallback_->iterate(relative);
      if (const auto outcome = fallback_->solver().outcome(relative))
        phase_ = end_fallback(*outcome, tolerance);
      break;
    case Phase::ended:
      break;
  }
}

void MeritMinimiser::follow_pattern() {
  const Pattern& pattern = differences_.sparsity().pattern;
  if (pattern == model().jacobian().pattern()) return;
  trust_region_.change_pattern(pattern);
  if (bundle_) bundle_->change_pattern(pattern);
}

/// No verdict may rest on a pattern that has not been tested at its point. If the test finds entries missing,
/// this returns the phase that goes on with them, and nothing more may be asked in the iteration.
Generator<std::optional<MeritMinimiser::Phase>> MeritMinimiser::test_pattern(Random& random) {
  const double share = std::max(tuning::differences.test_step, model().noise_spacing());
  std::optional<Sparsity> better = co_await differences_.verify(at(), share, current().typical_x, random);
  if (!better) co_return std::nullopt;
  differences_.adopt(std::move(*better));
  follow_pattern();
  co_return bundle_ ? Phase::proximal_bundle : Phase::jacobian;
}

MeritMinimiser::Phase MeritMinimiser::phase_for(Next next, const Tolerance& tolerance) {
  if (perturbed_) return follow_perturbed_restart(next, tolerance);
  if (next == Next::fall_back || trust_region_.jacobians() > tuning::minimiser.most_jacobians)
    return fall_back(tolerance.relative);
  if (next == Next::diagnose) return Phase::diagnosis;
  if (next == Next::restore)
    return end({false, "the steps keep leading further from the constraints"}, tolerance);
  if (next == Next::bundle) {
    bundle_.emplace(problem_, model());
    return Phase::proximal_bundle;
  }
  if (next == Next::test_criticality) return Phase::criticality_test;
  return next == Next::step ? Phase::step : Phase::jacobian;
}

Generator<MeritMinimiser::Phase> MeritMinimiser::test_criticality(Tolerance tolerance, Random& random) {
  const double slack = tolerance.slack(model().value());
  const bool first = trust_region_.criticality().reduction == infinity;
  const Criticality criticality = co_await measure_criticality(
      model(), first ? tuning::minimiser.first_test_share * slack : slack, slack, problem_.box, random);
  if (criticality.cause != Criticality::Cause::none || model().error() > slack) {
    trust_region_.note_criticality(criticality);
    co_return Phase::step;
  }
  const std::optional<Phase> mended = co_await test_pattern(random);
  if (mended) co_return *mended;
  if (linalg::max_abs(model().norms()) == 0) co_return fall_back(tolerance.relative);

  const Iterate here = current();
  std::optional<Sample> lower = co_await probe_insensitive_variables(here, slack, problem_, random);
  if (lower) co_return jump_to(std::move(*lower), tolerance.relative);

  Sample away;
  if (tuning::minimiser.restart_jacobians > 0 && slides_ < tuning::minimiser.most_slides)
    away = co_await sample_at(
        problem_.box.beside(at().x, random_steps(tuning::minimiser.perturbation, model().scales(), random)));
  end({true, concat("the gradients of the outputs leave no room for an improvement of ", rounded(slack, 2),
                    " within a scale")},
      tolerance);
  if (away.failed()) co_return Phase::ended;
  double backoffs = 0;
  for (std::size_t i = 0; i < at().y.size(); ++i)
    backoffs += std::abs(model().multipliers()(i)) * merit().backoffs(i);
  perturbed_ = {at(), merit()(away.y) - model().value(), backoffs};
  trust_region_.restart(std::move(away), tuning::minimiser.restart_radius);
  co_return Phase::jacobian;
}

MeritMinimiser::Phase MeritMinimiser::follow_perturbed_restart(Next next, const Tolerance& tolerance) {
  const double at_anchor = merit()(perturbed_->anchor.y);
  const double ftol = tolerance.ftol(at_anchor);
  const double above = model().value() - at_anchor;
  if (above < -std::max(tuning::minimiser.restart_ftols * ftol, lucky_errors * model().error()) -
                  perturbed_->backoffs) {
    perturbed_.reset();
    ++slides_;
    return phase_for(next, tolerance);
  }
  if (next == Next::step) return Phase::step;
  const bool back = above <= std::max(ftol, tuning::minimiser.return_share * perturbed_->rise);
  if (next == Next::differentiate && !back && trust_region_.jacobians() < tuning::minimiser.restart_jacobians)
    return Phase::jacobian;
  trust_region_.restart(std::move(perturbed_->anchor), tuning::minimiser.restart_radius);
  perturbed_.reset();
  return Phase::ended;
}

/// After the cuts have certified the point, or in a sparse problem have got no further.
Generator<MeritMinimiser::Phase> MeritMinimiser::test_sensitivity(Tolerance tolerance, Random& random) {
  const Iterate here = current();
  const double slack = tolerance.slack(here.value());
  std::optional<Sample> lower = co_await probe_insensitive_variables(here, slack, problem_, random);
  if (lower && model().sparse()) {
    bundle_->jump(std::move(*lower));
    co_return Phase::proximal_bundle;
  }
  if (!bundle_->ended()) {
    bundle_->note_poll();
    co_return Phase::proximal_bundle;
  }
  const std::optional<Phase> mended = co_await test_pattern(random);
  if (mended) co_return *mended;
  if (lower || !bundle_->certified() || linalg::max_abs(here.norms) == 0)
    co_return fall_back(tolerance.relative);
  co_return end({true, concat("the gradients on all sides of the kinks leave no room for an improvement of ",
                              rounded(model().sparse() ? bundle_->bound() : slack, 2), " within a scale")},
                tolerance);
}

/// Why several Jacobians in a row have brought no progress.
Generator<MeritMinimiser::Phase> MeritMinimiser::diagnose(Tolerance tolerance, Random& random) {
  const double value = model().value();
  if (at_floor(value, tolerance.relative)) {
    end({true, concat("the loss is 0 to within ", rounded(value, 2))}, tolerance);
    minimum_.vanished = true;
    co_return Phase::ended;
  }
  const std::optional<Phase> mended = co_await test_pattern(random);
  if (mended) co_return *mended;
  // The constraints may conflict, and then the merit function is not worth minimising any further.
  if (!merit().restoring && trust_region_.multipliers().size() < problem_.shape.constraints())
    co_return end({false, "no step meets the constraints"}, tolerance);
  if (const Criticality& criticality = trust_region_.criticality();
      criticality.cause == Criticality::Cause::dependence &&
      criticality.reduction < tuning::minimiser.small_measure * std::abs(value))
    co_return end(
        {false, concat("the effects of the variables are so nearly dependent that a further improvement of ",
                       rounded(criticality.reduction, 2), " cannot be ruled out")},
        tolerance);
  if (!model().noisy() || model().error() < tuning::minimiser.negligible_error * tolerance.ftol(value))
    co_return fall_back(tolerance.relative);
  const bool by_noise = co_await limited_by_noise(model(), problem_.box, random);
  if (!by_noise) co_return fall_back(tolerance.relative);
  const Iterate here = current();
  std::optional<Sample> lower = co_await probe_insensitive_variables(
      here, tuning::minimiser.insensitive_errors * model().error(), problem_, random);
  if (lower) co_return jump_to(std::move(*lower), tolerance.relative);
  // Noise hides the last digits of a violation, but not whether the constraints can be met.
  const bool conflicting =
      merit().restoring && linearised_reduction(model()) < tuning::minimiser.conflict_share * value;
  co_return end(
      {conflicting,
       concat("progress is limited by noise or rounding in the outputs, which make f uncertain by about ",
              rounded(model().error(), 2))},
      tolerance);
}

/// To a lower point that an insensitive variable has led to. If that keeps happening, the variables act in
/// steps.
MeritMinimiser::Phase MeritMinimiser::jump_to(Sample lower, double relative) {
  trust_region_.model().widen(linalg::along(lower.x, -1, at().x));
  trust_region_.restart(std::move(lower), 1);
  return ++jumps_ > tuning::minimiser.most_jumps ? fall_back(relative) : Phase::jacobian;
}

/// Once the bundles of a sparse problem have got no further. It is not worth it after an earlier search has
/// ended nearby, nor in a large problem unless every measure leaves much to gain.
bool MeritMinimiser::worth_one_value() const {
  if (!problem_.dense_fits() || start_.scaling.known()) return false;
  const double size = std::max(std::abs(current().value()), typical_loss());
  const bool much =
      std::min(bundle_->bound(), bundle_->predicted()) > tuning::minimiser.small_measure * size &&
      trust_region_.criticality().reduction == infinity;
  return !bundle_->large() || (much && !model().noisy());
}

MeritMinimiser::Phase MeritMinimiser::fall_back(double relative) {
  // The method for one value pays n evaluations for a gradient, so in a sparse problem it comes last.
  if (model().sparse() && !bundle_) {
    bundle_.emplace(problem_, model());
    return Phase::proximal_bundle;
  }
  if (model().sparse() && !worth_one_value()) {
    const double bound = bundle_->bound();
    return end({false, concat("the steps have stopped improving f, but a further improvement",
                              bound < infinity ? " of " + rounded(bound, 2) : "", " cannot be ruled out",
                              model().noisy() ? ", for noise or rounding in the outputs" : "")},
               tolerance_for(relative, merit().restoring));
  }
  // Steep penalties would make a typical change of the merit function far larger than one of the loss.
  Start start = start_;
  if (problem_.shape.constraints() > 0 && !merit().restoring) start.scaling.typical_f = typical_loss();
  fallback_.emplace(problem_, current(),
                    merit_for_kinks(current(), {relative, typical_loss()}, has_fallen_back_), start);
  if (bundle_) bundle_multipliers_ = bundle_->multipliers();
  bundle_.reset();
  has_fallen_back_ = has_fallen_back_ || !merit().restoring;
  return Phase::fallback;
}

MeritMinimiser::Phase MeritMinimiser::end(Verdict verdict, const Tolerance& tolerance) {
  minimum_ = minimum_here(std::move(verdict), tolerance);
  minimum_.slopes = slopes_at(current(), jacobian_holds());
  minimum_.slopes.spacing = model().spacing();
  return Phase::ended;
}

MeritMinimiser::Phase MeritMinimiser::end_fallback(const Outcome& outcome, const Tolerance& tolerance) {
  end(outcome.verdict, tolerance);
  minimum_.ftol = std::max(minimum_.ftol, outcome.ftol);
  minimum_.vanished = outcome.at_floor;
  return Phase::ended;
}

void MeritMinimiser::resume_at(Sample from, bool restoring, double penalty_factor, double relative) {
  Merit next = merit();
  next.penalties = linalg::times(penalty_factor, next.penalties);
  next.backoffs = model().merit().backoffs;
  next.restoring = restoring;
  bundle_.reset();
  fallback_.reset();
  perturbed_.reset();
  differences_.forget_site();
  trust_region_.model().change_merit(std::move(next));
  trust_region_.restart(std::move(from), tuning::minimiser.restart_radius);
  phase_ = has_fallen_back_ && !restoring ? fall_back(relative) : Phase::jacobian;
}

// A loss that has shown neither a value nor a gradient may be a dummy, where only the constraints are to be
// met. Their penalty parameters then take its gradient for 1.
double MeritMinimiser::first_size() const {
  const bool dummy = first_size_ == 0 && problem_.shape.constraints() > 0 && model().spacing() > 0;
  return dummy ? 1 : first_size_;
}

double MeritMinimiser::typical_loss() const {
  const double measured = start_.scaling.typical_f;
  return std::min(1.0, measured < infinity ? measured : tuning::minimiser.typical_share * first_size());
}

Tolerance MeritMinimiser::tolerance_for(double relative, bool restoring) const {
  if (restoring) return {relative};
  if (!counts_both_sides(problem_.shape, 0)) return {relative, typical_loss()};
  // A loss that is never negative converges so fast to 0 that more digits are cheap.
  const double fallen =
      relative * (problem_.shape.loss == Loss::sum_of_squares ? std::min(relative, 1.0) : 1);
  return {relative, std::min(typical_loss(), fallen * first_size()) / stop_slack};
}

bool MeritMinimiser::loss_vanishes(double value, double relative) const {
  return counts_both_sides(problem_.shape, 0) && tolerance_for(relative, false).is_zero(value);
}

bool MeritMinimiser::at_floor(double value, double relative) const {
  return !merit().restoring && counts_both_sides(problem_.shape, 0) &&
         Tolerance{relative, typical_loss()}.is_zero(value);
}

bool MeritMinimiser::outside_by(double distance) const {
  const Outputs& shape = problem_.shape;
  const Vector& norms = current().norms;
  for (std::size_t i = shape.terms; i < shape.size(); ++i)
    if (excess_of(shape, i, at().y(i)) > std::max(problem_.feasibility, distance * norms(i))) return true;
  return false;
}

bool MeritMinimiser::falls_without_end() const {
  if (phase_ != Phase::step || merit().restoring || perturbed_) return false;
  const Subproblem far = model().subproblem(linalg::times(tuning::minimiser.ray_length, model().typical_x()));
  const double value = model().value();
  if (!(value < 0)) return false;
  // A constraint that has never bound has a penalty parameter that is far too low to stop the step.
  Merit steered = merit();
  const Solution solution =
      solve_with_steering(steered, far, at().y, model().norms(), model().scales(), problem_.feasibility);
  return solution.model_value(steered) < tuning::minimiser.ray_fall * value;
}

bool MeritMinimiser::levels_off() const {
  if (problem_.feasible(at().y)) return false;
  const std::size_t worst = worst_constraint(problem_.shape, at().y);
  return std::abs(at().y(worst)) > saturated_distance * current().norms(worst);
}

std::optional<double> MeritMinimiser::error_that_explains(View y) const {
  double largest = 0;
  for (std::size_t i = problem_.shape.terms; i < y.size(); ++i) {
    const double excess = excess_of(problem_.shape, i, y[i]);
    if (excess <= problem_.feasibility) continue;
    const double error = std::max(model().noise()[i], tuning::minimiser.least_error * model().norms()(i));
    if (excess > tuning::minimiser.clear_of_errors * error) return std::nullopt;
    largest = std::max(largest, error);
  }
  return largest;
}

Sensitivity MeritMinimiser::sensitivity() const {
  Sensitivity found = sensitivity_of(model(), at(), jacobian_holds());
  found.restoring = merit().restoring;
  found.slopes = ended() ? minimum_.slopes : slopes_at(current(), jacobian_holds());
  return found;
}

Minimum MeritMinimiser::minimum_here(Verdict verdict, const Tolerance& tolerance) const {
  const double value = merit()(at().y);
  const double slack = std::max(tolerance.slack(value), lucky_errors * model().error());
  Minimum here{std::move(verdict),         value, tolerance.ftol(value), slack, trust_region_.evidence(),
               trust_region_.multipliers()};
  if (bundle_)
    std::tie(here.evidence, here.multipliers) = std::pair(bundle_->evidence(), bundle_->multipliers());
  if (fallback_)
    std::tie(here.evidence, here.multipliers) =
        std::pair(fallback_->solver().report(tolerance.relative).evidence, bundle_multipliers_);
  return here;
}

Minimum MeritMinimiser::minimum(double relative) const {
  return ended() || perturbed_ ? minimum_ : minimum_here({}, tolerance_for(relative, merit().restoring));
}

Report MeritMinimiser::report(double relative) const {
  Report report;
  if (fallback_) {
    report = fallback_->solver().report(relative);
    report.activity = "the outputs are taken as one value, and " + report.activity;
    report.warm_start = {};
  } else if (bundle_) {
    report = bundle_->report();
  } else {
    report = trust_region_.report();
    if (perturbed_) report.activity = "coming back from a point nearby, as a check";
  }
  if (phase_ != Phase::fallback && phase_ != Phase::proximal_bundle) report.phase.clear();
  report.nest_in(differences_.due() ? differences_.phase() : name_of(phase_, phase_names));
  if (perturbed_) report.nest_in("perturbed_restart");
  if (merit().restoring || phase_ == Phase::recovery)
    report.activity = "seeking a point that meets the constraints";
  if (differences_.due()) report.activity = differences_.activity();

  Minimum latest = minimum(relative);
  report.value = loss_of(problem_.shape, at().y);
  report.violation = violation_of(problem_.shape, at().y);
  report.ftol = latest.ftol;
  report.evidence = latest.evidence;
  report.multipliers = std::move(latest.multipliers);
  report.rough = rough();
  return report;
}

void MeritMinimiser::transfer(checkpoint::Archive& archive) {
  bool perturbed = perturbed_.has_value();
  bool bundled = bundle_.has_value();
  bool fallen_back = fallback_.has_value();
  archive.choice(phase_, Phase::ended);
  archive(differences_);
  checkpoint::Archive::require(sparsity().pattern.sparse() || problem_.dense_fits(),
                               "the Jacobian is too large");
  if (archive.reading()) follow_pattern();
  archive(first_size_, trust_region_, recovery_, has_fallen_back_, jumps_, slides_, perturbed, bundled,
          fallen_back);
  minimum_.transfer(archive, problem_);
  checkpoint::Archive::require(bundled
                                   ? phase_ >= Phase::proximal_bundle
                                   : phase_ != Phase::proximal_bundle && phase_ != Phase::sensitivity_test,
                               "a phase has no state");
  checkpoint::Archive::require(fallen_back ? phase_ >= Phase::fallback : phase_ != Phase::fallback,
                               "a phase has no state");
  archive.list(bundle_multipliers_, problem_.shape.constraints());
  if (perturbed && archive.reading()) perturbed_ = {model().at()};  // for its lengths
  if (perturbed) archive(perturbed_->anchor, perturbed_->rise, perturbed_->backoffs);
  if (bundled && archive.reading()) bundle_.emplace(problem_, model());
  if (bundled) archive(*bundle_);
  if (fallen_back && archive.reading()) fallback_.emplace(problem_, current(), model().merit(), start_);
  if (fallen_back) archive(*fallback_);
}

}  // namespace ldgbm::methods::sqp

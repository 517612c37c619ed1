#include "trust_region.hpp"

#include "kinks.hpp"
#include "ldgbm/sqp/parameters.hpp"
#include "ldgbm/sqp/penalty.hpp"

namespace ldgbm::methods::sqp {

TrustRegion::TrustRegion(const Problem& problem, const Start& start, Scaling offsets)
    : problem_(problem),
      model_(problem, start, std::move(offsets)),
      watchdog_(model_.at()),
      radius_(tuning::trust_region.first_radius),
      reference_(start.y) {}

Generator<TrustRegion::Next> TrustRegion::differentiate(Tolerance tolerance, Differences& differences,
                                                        support::Random& random) {
  const double ftol = tolerance.ftol(model_.value());
  const double reduction = model_.merit()(reference_) - model_.value();
  const bool progress =
      jacobians_ == 0 || reduction > std::max(ftol, tuning::trust_region.clear_of_error * model_.error());
  const int idle = progress ? 0 : idle_ + 1;
  if (idle > tuning::trust_region.most_idle) co_return Next::diagnose;
  if (has_strayed()) co_return Next::restore;
  const bool central = (central_ && !progress) || idle >= tuning::trust_region.idle_before_central;
  const QuadraticModel::Request request{std::min(radius_, last_step_), central, idle > 0,
                                        idle == tuning::elements.idle_before_measuring};
  const bool taken = co_await model_.differentiate(request, differences, random);
  if (!taken) co_return Next::differentiate;
  if (watchdog_.lost(model_.current())) co_return return_to_watchdog();

  watchdog_.advance(model_.current());
  if (progress) {
    reference_ = model_.at().y;
    criticality_ = {};
  }
  idle_ = idle;
  central_ = central;
  fresh_ = true;
  test_tried_ = false;
  steps_ = 0;
  rejections_ = 0;
  rejected_ = {};
  max_step_ = infinity;
  ++jacobians_;
  radius_ = std::max(radius_, model_.spacing());
  set_backoffs(ftol, tolerance.relative);
  co_return model_.affordable() ? Next::step : Next::fall_back;
}

TrustRegion::Next TrustRegion::return_to_watchdog() {
  watchdog_.retreat();
  model_.forget_steps();
  model_.jump(watchdog_.at());
  last_step_ = watchdog_.room();
  ++jacobians_;
  return Next::differentiate;
}

void TrustRegion::set_backoffs(double ftol, double relative) {
  Merit merit = model_.merit();
  const Outputs& shape = merit.shape;
  for (std::size_t i = shape.terms; i < shape.terms + shape.inequalities; ++i) {
    const double nearby = relative * model_.norms()(i);
    // In a restoration they must not conflict by more than the constraints do.
    const double cheap = merit.restoring           ? std::min(nearby, violation_of(shape, model_.at().y))
                         : merit.penalties(i) == 0 ? nearby
                                                   : std::min(nearby, ftol / merit.penalties(i));
    merit.backoffs(i) = std::max(tuning::trust_region.backoff_share * cheap, model_.noise()[i]);
  }
  model_.set_merit(std::move(merit));
}

int TrustRegion::solves_allowed() const {
  // Broyden's update knows nothing of the elements, on which a step for a plain sum rests. It is worth trying
  // only where a Jacobian has been dear.
  if (model_.sparse())
    return problem_.shape.loss == Loss::sum && !problem_.sparsity.spoilt_by
               ? 1
               : tuning::trust_region.sparse_solves;
  const auto n = static_cast<double>(problem_.dimension());
  const double affordable = tuning::trust_region.solving_budget /
                            (n * static_cast<double>(problem_.shape.size() + problem_.dimension()));
  return static_cast<int>(
      std::clamp<double>(affordable, tuning::trust_region.least_solves, tuning::trust_region.most_solves));
}

/// Under a maximum most of thousands of variables have no multiplier to hold them, and would all run to
/// wherever their linearised outputs are lowest. A proximal term, as that of Levenberg and Marquardt, keeps
/// each step as short as it need be.
Vector TrustRegion::damping_within(double radius, const Vector& scales) const {
  const Merit& merit = model_.merit();
  if (!model_.sparse() || !(merit.restoring || is_maximum(merit.shape.loss))) return {};
  const double weight =
      merit.restoring ? tuning::trust_region.restoring_damping : tuning::trust_region.first_damping;
  const double slope = merit_gradient_bound(merit, model_.at().y, model_.norms());
  return proximal_diagonal(damping_ * weight * slope / (static_cast<double>(scales.size()) * radius), scales);
}

Generator<TrustRegion::Next> TrustRegion::step(Tolerance tolerance) {
  // 1. Solve the subproblem, and steer the penalty parameters.
  const Sample& at = model_.at();
  const Vector scales = model_.scales();
  const double radius = std::min({radius_, max_step_, watchdog_.room()});
  Subproblem subproblem = model_.subproblem(linalg::times(radius, scales));
  // Without squares a step runs to the corners of its region, where such variables would all be 0.
  if (!model_.merit().squares()) model_.scaling().keep_signs(at.x, subproblem.steps);
  model_.scaling().poles().limit_steps(at.x, Poles::loss_within(radius), subproblem.steps);
  Merit merit = model_.merit();
  subproblem.proximal = damping_within(radius, scales);
  const Solution solution =
      solve_with_steering(merit, subproblem, at.y, model_.norms(), scales, problem_.feasibility);
  const double predicted = merit(at.y) - solution.model_value(merit);
  const double length = length_of(solution.step, scales);
  const auto adopt = [&] {
    model_.set_merit(merit);
    predicted_ = predicted;
    if (fresh_ && steps_ == 0) note_first_solution(solution);
  };

  // 2. If it predicts little, test for criticality, or take a better Jacobian.
  const bool landing = tuning::trust_region.landing_step && !merit.restoring && !problem_.feasible(at.y) &&
                       problem_.feasible(solution.outputs);
  const bool critical = fresh_ && !test_tried_ && !landing &&
                        predicted <= tuning::trust_region.critical_ftols * tolerance.ftol(merit(at.y));
  const bool pointless = !(predicted > tuning::trust_region.pointless_errors * model_.error()) ||
                         problem_.box.along(at.x, 1, solution.step) == at.x;
  if (critical || pointless) {
    adopt();
    last_step_ = std::min(last_step_, length);
    co_return critical ? Next::test_criticality : Next::differentiate;
  }

  // 3. Try the step, with second-order corrections. A poor one may have crossed a kink.
  const TrialSetting setting{subproblem,
                             merit,
                             at,
                             problem_.box,
                             scales,
                             fresh_,
                             problem_.line_points,
                             model_.sparse()
                                 ? tuning::trust_region.sparse_corrections
                                 : std::min(tuning::trust_region.most_corrections, solves_allowed() / 3)};
  TrialStep trial = co_await try_step(setting, solution);
  const bool escaping = !merit.restoring && trial.ratio > tuning::trust_region.escape_ratio &&
                        outside(trial.best.y) > std::max(outside(at.y), tuning::trust_region.escape_distance);
  if (escaping) trial.reduction = trial.ratio = 0;
  const bool suspect = suspects_kink(trial, length);
  bool kinked = false;
  if (suspect) {
    const Vector watched = watched_outputs(trial.first, solution.multipliers);
    kinked = co_await kinked_between(at, trial.first, Focus::anywhere, watched, model_.noise(), problem_.box);
  }

  // 4. Update the radius, and accept or reject the step.
  kinked = rejection_shows_kink(trial, solution.multipliers, length) || kinked;
  adapt_radius(trial, length, best_share(setting, trial.first));
  adopt();
  model_.note_trial(trial.first.x, (merit(at.y) - merit(trial.first.y)) / predicted);
  kink_tests_ += suspect ? 1 : 0;
  failures_ =
      trial.first.failed() ? failures_ + 1 : std::max(0.0, failures_ - tuning::trust_region.failure_forgiven);
  const Next next = accept_or_reject(std::move(trial), length);
  co_return failures_ >= tuning::trust_region.most_failures ? Next::fall_back : kinked ? Next::bundle : next;
}

void TrustRegion::note_first_solution(const Solution& solution) {
  const Merit& merit = model_.merit();
  const bool met = !merit.restoring && (problem_.feasible(solution.outputs) ||
                                        outside(solution.outputs) < 0.5 * outside(model_.at().y));
  if (!merit.restoring) note_conflict(solution);
  model_.note_multipliers(without_errors(merit, solution.multipliers));
  multipliers_ = linalg::copy_of(met ? View(model_.multipliers()).subspan(merit.shape.terms) : View());

  Vector gradient = model_.jacobian().gradient(model_.multipliers());
  for (std::size_t j = 0; j < gradient.size(); ++j) {
    const double x = model_.at().x(j);
    if (problem_.box.clamp(j, x - std::copysign(1 + std::abs(x), gradient(j))) == x) gradient(j) = 0;
  }
  evidence_ = {linalg::norm(gradient), model_.spacing() * linalg::max_abs(model_.scales())};
}

void TrustRegion::note_conflict(const Solution& solution) {
  const double left = problem_.infeasibility(solution.outputs);
  const double rounding = tuning::penalty.rounding_share * length_of(solution.step, model_.scales());
  const bool no_nearer =
      left > tuning::trust_region.inconsistent_share * least_left_ && outside(solution.outputs) > rounding;
  inconsistent_ = no_nearer ? inconsistent_ + 1 : 0;
  if (!no_nearer) least_left_ = left > 0 ? left : infinity;
}

bool TrustRegion::rejection_shows_kink(const TrialStep& trial, View multipliers, double length) {
  // Of thousands of variables, most keep their steps when the trust region shrinks, and so their errors too.
  if (!fresh_ || trial.first.failed() || trial.reduction > 0 || model_.sparse()) return false;
  const auto weighted = [&](const Vector& sizes) {
    double sum = 0;
    for (std::size_t i = 0; i < sizes.size(); ++i) sum += std::abs(multipliers[i] * sizes(i));
    return sum;
  };
  const double error = weighted(model_.jacobian().linearisation_error(model_.at(), trial.first));
  const Rejection earlier = std::exchange(rejected_, {length, error / (length * weighted(model_.norms()))});
  return model_.noise().measured() && !model_.noisy() &&
         starts_on_a_kink(earlier, rejected_, model_.spacing());
}

/// Among thousands of outputs, the kinks of some and the curves of the others add up to a smooth curve. So a
/// sparse problem has only the output tested that the model missed by most.
Vector TrustRegion::watched_outputs(const Sample& tried, const Vector& multipliers) const {
  if (!model_.sparse()) return multipliers;
  const Vector errors =
      linalg::entrywise_product(model_.jacobian().linearisation_error(model_.at(), tried), multipliers);
  Vector watched = linalg::zeros(errors.size());
  watched(std::ranges::max_element(errors, {}, [](double error) { return std::abs(error); }) -
          errors.begin()) = 1;
  return watched;
}

bool TrustRegion::suspects_kink(const TrialStep& trial, double length) const {
  const std::uint64_t affordable =
      (jacobians_ * (problem_.dimension() + 1) + tuning::trust_region.evaluations_per_test / 2) /
      tuning::trust_region.evaluations_per_test;
  // A step that is far worse than its length explains has met a pole or a steep rise, and not a kink.
  const bool poor = trial.ratio < tuning::trust_region.suspect_below && trial.ratio > -1 / (length * length);
  // Among thousands of terms some kink is crossed at once, and the search for the pattern has looked for
  // noise.
  if (model_.sparse())
    return fresh_ && poor && !trial.first.failed() && length < tuning::trust_region.longest_sparse_suspect &&
           kink_tests_ < tuning::trust_region.first_sparse_tests +
                             jacobians_ / tuning::trust_region.jacobians_per_test &&
           (model_.noise().measured() || problem_.sparsity.noise.size() == 0) && !model_.coarse();
  return fresh_ && poor && length < tuning::trust_region.longest_suspect && kink_tests_ < affordable &&
         model_.noise().measured() && !model_.noisy();
}

void TrustRegion::adapt_radius(const TrialStep& trial, double length, double share) {
  if (trial.ratio >= tuning::trust_region.grow_above) damping_ *= tuning::trust_region.damping_decrease;
  if (fresh_ && !(trial.ratio >= tuning::trust_region.shrink_below))
    damping_ = std::min(1.0, tuning::trust_region.damping_increase * damping_);
  if (trial.ratio >= tuning::trust_region.grow_above) {
    const double growth = std::abs(trial.ratio - 1) < tuning::trust_region.nearly_linear
                              ? 2 * tuning::trust_region.radius_growth
                              : tuning::trust_region.radius_growth;
    radius_ = std::min(tuning::trust_region.most_radius, std::max(radius_, growth * length));
  } else if (fresh_ && !(trial.ratio >= tuning::trust_region.shrink_below)) {
    radius_ = std::max(share * length, tuning::trust_region.least_radius);
  }
}

TrustRegion::Next TrustRegion::accept_or_reject(TrialStep trial, double length) {
  ++steps_;
  if (!(trial.reduction > 0)) {
    if (fresh_ && radius_ > std::max(tuning::trust_region.least_share_of_spacing * model_.spacing(),
                                     tuning::trust_region.least_radius))
      return Next::step;
    if (!fresh_ && problem_.shape.constraints() == 0 && !model_.sparse() &&
        rejections_ < problem_.dimension() / tuning::trust_region.variables_per_retry &&
        trial.ratio > -infinity && steps_ < solves_allowed()) {
      ++rejections_;
      model_.note_rejection(trial.first);
      max_step_ = tuning::trust_region.retry_share * length;
      return Next::step;
    }
    last_step_ = std::min(last_step_, length);
    return Next::differentiate;
  }
  max_step_ *= tuning::trust_region.radius_growth;
  const bool fast =
      fresh_ || trial.reduction >= std::min(tuning::trust_region.keep_of_last * last_reduction_,
                                            tuning::trust_region.keep_of_merit * std::abs(model_.value()));
  const double before = outside(model_.at().y);
  const bool no_nearer = !fresh_ && length > tuning::trust_region.long_enough_to_mend && before > 0 &&
                         outside(trial.best.y) >= before;
  model_.advance(std::move(trial.best), trial.solution);
  watchdog_.note_step(length);
  fresh_ = false;
  last_step_ = length;
  last_reduction_ = trial.reduction;
  const bool serves = trial.ratio >= tuning::trust_region.keep_above && fast && !no_nearer;
  return serves && !watchdog_.exhausted() && steps_ < solves_allowed() ? Next::step : Next::differentiate;
}

double TrustRegion::outside(View y) const { return distance_outside(model_.merit(), y, model_.norms()); }

void TrustRegion::note_criticality(const Criticality& criticality) {
  test_tried_ = true;
  central_ = central_ || criticality.cause == Criticality::Cause::jacobian_errors;
  if (!(criticality.reduction < 0.5 * criticality_.reduction)) return;
  criticality_ = criticality;
  idle_ = 0;
}

void TrustRegion::restart(Sample from, double radius) {
  model_.jump(std::move(from));
  watchdog_.clear();
  radius_ = last_step_ = radius;
  jacobians_ = 0;
  failures_ = 0;
  kink_tests_ = 0;
  inconsistent_ = 0;
  least_left_ = infinity;
}

void TrustRegion::transfer(checkpoint::Archive& archive) {
  archive(model_, watchdog_, radius_, damping_, last_step_, last_reduction_, predicted_, fresh_, test_tried_,
          steps_, rejections_, max_step_, jacobians_, reference_, idle_, criticality_, central_, failures_,
          kink_tests_, inconsistent_, least_left_, rejected_, evidence_);
  archive.list(multipliers_, problem_.shape.constraints());
}

}  // namespace ldgbm::methods::sqp

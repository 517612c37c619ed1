#include "proximal_bundle.hpp"

#include "ldgbm/sqp/parameters.hpp"
#include "ldgbm/sqp/penalty.hpp"

namespace ldgbm::methods::sqp {
namespace {

using linalg::along;

}  // namespace

ProximalBundle::ProximalBundle(const Problem& problem, const QuadraticModel& model)
    : problem_(problem),
      at_(model.at()),
      merit_(model.merit()),
      scales_(model.scaling()),
      jacobian_(at_.y.size(), at_.x.size()),
      norms_(model.norms()),
      multipliers_(model.multipliers()),
      bundles_(at_.y.size(), at_.x.size()),
      hessian_(at_.y.size(), at_.x.size()),
      site_(at_.x),
      length_(tuning::proximal_bundle.first_length),
      rate_(at_.x.size(), merit_(at_.y)) {}

Generator<> ProximalBundle::iterate(Tolerance tolerance, support::Random& random) {
  return jacobian_due_ ? differentiate(random) : step(tolerance);
}

Vector ProximalBundle::multipliers() const {
  const Vector clean = without_errors(merit_, multipliers_);
  return least_bound_ < infinity && !merit_.restoring
             ? linalg::copy_of(View(clean).subspan(merit_.shape.terms))
             : Vector();
}

bool ProximalBundle::ended() const {
  // Progress is slow where the kinks are curved or the outputs concave. A variable metric serves better
  // there.
  const bool slow = rate_.slow() || idle_ > tuning::proximal_bundle.spare_idle +
                                                at_.x.size() / tuning::proximal_bundle.variables_per_idle;
  return certified_ || !convex_ || slow || failures_ > tuning::proximal_bundle.most_failures;
}

Generator<> ProximalBundle::differentiate(support::Random& random) {
  const Vector scales = scales_.at(at_.x);
  const double offset = std::max(tuning::proximal_bundle.site_offset *
                                     (bundles_.on_trial() ? tuning::proximal_bundle.first_length : length_),
                                 tuning::proximal_bundle.least_offset);
  const double spacing =
      std::max(tuning::proximal_bundle.spacing_share * offset, tuning::proximal_bundle.least_spacing);
  const Sample site = co_await sample_at(problem_.box.beside(site_, random_steps(offset, scales, random)));
  if (site.failed()) {
    site_ = at_.x;
    ++failures_;
    co_return;
  }
  const Vector corner = random_corner(spacing, scales, site.x, problem_.box, random);
  const Vector check_point = random_corner(spacing, scales, site.x, problem_.box, random);
  const Stencil stencil{Scheme::forward, site.x, corner, problem_.box, &check_point};
  const JacobianEstimate estimate = co_await methods::differentiate(stencil, site.y);
  if (!estimate.complete() || estimate.check.failed()) {
    ++failures_;
    co_return;
  }

  estimate.write(jacobian_);
  bundles_.add(site, jacobian_, {jacobian_.linearisation_error(site, estimate.check), spacing}, at_, scales);
  hessian_.learn(site.x, jacobian_);
  hessian_.mark(site.x, jacobian_, bundles_.of_smooth(multipliers_));
  norms_ = jacobian_.norms(scales);
  if (!merit_.restoring) relax_penalties(merit_, at_.y, norms_, multipliers_);
  if (proximal_ == 0) {
    const double slope = merit_.restoring ? linalg::max_abs(View(norms_).subspan(merit_.shape.terms))
                                          : loss_gradient_bound(merit_.shape, at_.y, norms_);
    proximal_ = (slope > 0 ? slope : 1) /
                (tuning::proximal_bundle.first_length * std::sqrt(static_cast<double>(scales.size())));
  }
  jacobian_due_ = false;
  steps_ = 0;
  ++idle_;
  failures_ *= tuning::proximal_bundle.failure_fading;
}

void ProximalBundle::set_backoffs(Merit& merit, double ftol) const {
  const Outputs& shape = merit.shape;
  for (std::size_t i = shape.terms; !merit.restoring && i < shape.terms + shape.inequalities; ++i)
    if (merit.penalties(i) > 0)
      merit.backoffs(i) = tuning::proximal_bundle.backoff_share *
                          std::min(std::max(predicted_, ftol) / merit.penalties(i), length_ * norms_(i));
}

Generator<> ProximalBundle::step(Tolerance tolerance) {
  const Vector scales = scales_.at(at_.x);
  const double ftol = tolerance.ftol(merit_(at_.y));
  const linalg::Table squares =
      merit_.squares() ? jacobian_.gauss_newton(merit_.shape.terms) : linalg::Table();
  const linalg::Table matrix = hessian_.matrix(bundles_.of_smooth(multipliers_), scales);
  const Subproblem subproblem{
      jacobian_,
      squares,
      matrix.columns() > 0 ? &matrix : nullptr,
      linalg::zeros(scales.size()),
      steps_within(linalg::times(tuning::proximal_bundle.longest_length, scales), at_.x, problem_.box),
      proximal_diagonal(proximal_, scales),
      bundles_.facets(at_.y)};
  Merit merit = merit_;
  set_backoffs(merit, ftol);
  const Solution solution =
      solve_with_steering(merit, subproblem, at_.y, norms_, scales, problem_.feasibility);
  const double predicted = merit(at_.y) - solution.model_value(merit);

  const TrialSetting setting{subproblem,
                             merit,
                             at_,
                             problem_.box,
                             scales,
                             true,
                             problem_.line_points,
                             tuning::proximal_bundle.corrections};
  TrialStep trial{at_, at_, solution};
  if (predicted > 0 && problem_.box.along(at_.x, 1, solution.step) != at_.x)
    trial = co_await try_step(setting, solution);
  const bool good = trial.ratio >= tuning::proximal_bundle.good_ratio;
  if (!good && predicted > ftol) trial = co_await backtrack(setting, std::move(trial));

  const double length = length_of(trial.solution.step, scales);
  const double share = trial.reduction > 0 ? length_of(along(trial.best.x, -1, at_.x), scales) / length : 0;
  const double site_share = good ? share
                                 : std::clamp(tuning::proximal_bundle.past_the_lowest * share,
                                              tuning::proximal_bundle.least_site_share, 1.0);
  site_ = trial.first.failed() ? trial.best.x : problem_.box.along(at_.x, site_share, trial.solution.step);
  length_ = steps_ > 0 && predicted <= ftol ? std::max(length_, site_share * length) : site_share * length;
  const bool critical = steps_ == 0 && predicted <= ftol;
  if (good || critical)
    proximal_ *= critical ? tuning::proximal_bundle.critical_decrease : tuning::proximal_bundle.decrease;
  else if (steps_ == 0 && share < tuning::proximal_bundle.short_share)
    proximal_ *= tuning::proximal_bundle.increase;
  failures_ += trial.first.failed() ? 1 : 0;
  if (trial.reduction > ftol) idle_ = 0;
  if (trial.reduction > 0) {
    at_ = std::move(trial.best);
    bundles_.move(at_, scales);
  }
  if (steps_ == 0) rate_.record_value(merit(at_.y), ftol);
  merit_ = std::move(merit);
  multipliers_ = solution.multipliers;
  predicted_ = std::max(predicted, 0.0);
  jacobian_due_ = !good || ++steps_ >= tuning::proximal_bundle.most_steps;
  if (critical) try_certificate(ftol, squares);
}

void ProximalBundle::try_certificate(double ftol, const linalg::Table& squares) {
  const Vector typical_x = scales_.typical_x(at_.x);
  const Subproblem flat{jacobian_,
                        squares,
                        nullptr,
                        linalg::zeros(typical_x.size()),
                        steps_within(typical_x, at_.x, problem_.box),
                        {},
                        bundles_.safe_facets(at_.y, length_of(typical_x, scales_.at(at_.x)))};
  const Solution solution = flat.solve(merit_, at_.y);
  const double reduction = merit_(at_.y) - solution.model_value(merit_) + solution.gap;
  if (reduction < 0.5 * least_bound_) std::tie(least_bound_, idle_) = std::pair(reduction, 0);
  certified_ = reduction <= stop_slack * ftol;
  convex_ = bundles_.convex(without_errors(merit_, solution.multipliers));
  evidence_ = {std::max(reduction, 0.0) / linalg::norm(typical_x), length_ * linalg::max_abs(typical_x)};
}

void ProximalBundle::transfer(checkpoint::Archive& archive) {
  archive(at_, merit_, scales_, jacobian_, norms_, multipliers_, bundles_, hessian_, proximal_, predicted_,
          site_, length_, jacobian_due_, steps_, idle_, failures_, rate_, least_bound_, certified_, convex_,
          evidence_);
}

}  // namespace ldgbm::methods::sqp

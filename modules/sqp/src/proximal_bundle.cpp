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
      noise_(model.noise()),
      least_spacing_(model.sparse() && model.noisy()
                         ? tuning::proximal_bundle.noisy_spacing * model.noise_spacing()
                         : 0),
      jacobian_(at_.y.size(), at_.x.size(), model.jacobian().pattern()),
      norms_(model.norms()),
      multipliers_(model.multipliers()),
      bundles_(at_.y.size(), at_.x.size(), jacobian_.pattern()),
      hessian_(at_.y.size(), at_.x.size(), jacobian_.pattern()),
      local_factors_(linalg::filled(at_.x.size(), 1)),
      site_(at_.x),
      length_(tuning::proximal_bundle.first_length),
      rate_(breadth(), merit_(at_.y)) {}

Generator<> ProximalBundle::iterate(Tolerance tolerance, Differences& differences, support::Random& random) {
  return jacobian_due_ ? differentiate(differences, random) : step(tolerance);
}

void ProximalBundle::change_pattern(const Pattern& pattern) {
  jacobian_ = jacobian_.with_pattern(pattern);
  bundles_.change_pattern(pattern);
  hessian_ = Hessian(at_.y.size(), at_.x.size(), pattern);
  jacobian_due_ = true;
  certified_ = false;
  idle_ = 0;
}

void ProximalBundle::jump(Sample to) {
  at_ = std::move(to);
  site_ = at_.x;
  bundles_.move(at_, scales_.at(at_.x));
  hessian_.unmark();
  local_factors_.fill(1);
  proximal_ = 0;
  length_ = tuning::proximal_bundle.first_length;
  jacobian_due_ = true;
  idle_ = 0;
  rate_ = RateMonitor(breadth(), merit_(at_.y));
  least_bound_ = infinity;
  certified_ = false;
  polled_ = false;
}

/// The number of variables in which a bundle has to gather its cuts.
std::size_t ProximalBundle::breadth() const {
  return sparse() ? jacobian_.pattern().colours() : at_.x.size();
}

Vector ProximalBundle::multipliers() const {
  const Vector clean = without_errors(merit_, multipliers_);
  return least_bound_ < infinity && !merit_.restoring
             ? linalg::copy_of(View(clean).subspan(merit_.shape.terms))
             : Vector();
}

bool ProximalBundle::ended() const {
  // Progress is slow where the kinks are curved or the outputs concave. A variable metric serves better
  // there, unless its gradients cost hundreds of times as much.
  const bool slow =
      (rate_.slow() && !large()) ||
      idle_ > tuning::proximal_bundle.spare_idle + breadth() / tuning::proximal_bundle.variables_per_idle;
  return certified_ || !convex_ || slow ||
         failures_ > (sparse() ? tuning::proximal_bundle.most_sparse_failures
                               : tuning::proximal_bundle.most_failures);
}

Generator<> ProximalBundle::differentiate(Differences& differences, support::Random& random) {
  const Vector scales = scales_.at(at_.x);
  const double share =
      tuning::proximal_bundle.site_offset * (sparse() ? tuning::proximal_bundle.sparse_offset_share : 1);
  const double offset =
      std::max({share * (bundles_.on_trial() ? tuning::proximal_bundle.first_length : length_),
                tuning::proximal_bundle.least_offset, tuning::proximal_bundle.noisy_offset * least_spacing_});
  const double spacing = std::max({tuning::proximal_bundle.spacing_share * offset,
                                   tuning::proximal_bundle.least_spacing, least_spacing_});
  Sample site;
  if (const Sample* earlier = differences.interrupted_at())
    site = *earlier;
  else
    site = co_await sample_at(problem_.box.beside(site_, random_steps(offset, scales, random)));
  if (site.failed()) {
    site_ = at_.x;
    ++failures_;
    co_return;
  }
  const Vector corner = random_corner(spacing, scales, site.x, problem_.box, random);
  const Vector check_point = random_corner(spacing, scales, site.x, problem_.box, random);
  const Stencil stencil{Scheme::forward, site.x, corner, problem_.box, &check_point};
  const std::optional<JacobianEstimate> taken =
      co_await differences.take(stencil, site, without_errors(merit_, multipliers_), noise_, random);
  if (!taken) co_return;
  const JacobianEstimate& estimate = *taken;
  if (!estimate.complete() || estimate.check.failed()) {
    ++failures_;
    co_return;
  }

  differences.write(estimate, jacobian_);
  bundles_.add(site, jacobian_, {jacobian_.linearisation_error(site, estimate.check), spacing}, at_, scales);
  hessian_.learn(site.x, jacobian_, scales, spacing);
  hessian_.mark(site.x, jacobian_, bundles_.of_smooth(multipliers_));
  norms_ = jacobian_.norms(scales);
  if (!merit_.restoring) relax_penalties(merit_, at_.y, norms_, multipliers_, jacobian_.pattern());
  if (proximal_ == 0) {
    const double slope = merit_gradient_bound(merit_, at_.y, norms_);
    // That bound is a sum over the terms, and a variable of a sparse problem has only its share in it.
    const auto n = static_cast<double>(scales.size());
    proximal_ =
        (slope > 0 ? slope : 1) / (tuning::proximal_bundle.first_length * (sparse() ? n : std::sqrt(n)));
  }
  jacobian_due_ = false;
  steps_ = 0;
  ++idle_;
  failures_ *= tuning::proximal_bundle.failure_fading;
}

void ProximalBundle::set_backoffs(Merit& merit, double ftol) const {
  const Outputs& shape = merit.shape;
  const double cost = std::max(predicted_, ftol) / (sparse() ? static_cast<double>(shape.inequalities) : 1);
  for (std::size_t i = shape.terms; !merit.restoring && i < shape.terms + shape.inequalities; ++i)
    if (merit.penalties(i) > 0)
      merit.backoffs(i) =
          tuning::proximal_bundle.backoff_share * std::min(cost / merit.penalties(i), length_ * norms_(i));
}

Generator<> ProximalBundle::step(Tolerance tolerance) {
  const Vector scales = scales_.at(at_.x);
  const double ftol = tolerance.ftol(merit_(at_.y));
  const linalg::Curvature squares =
      merit_.squares() ? jacobian_.gauss_newton(merit_.shape.terms) : linalg::Curvature();
  const linalg::Curvature matrix = hessian_.matrix(bundles_.of_smooth(multipliers_), scales);
  const Subproblem subproblem{
      jacobian_,
      squares,
      matrix.empty() ? nullptr : &matrix,
      linalg::zeros(scales.size()),
      steps_within(linalg::times(tuning::proximal_bundle.longest_length, scales), at_.x, problem_.box),
      linalg::entrywise_product(proximal_diagonal(proximal_, scales), local_factors_),
      bundles_.facets(at_.y),
      sparse() && merit_.shape.constraints() == 0 ? ftol : 0};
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
  // Cuts at the end of a poor step show every one of thousands of terms its kink, and cost no more than a
  // search.
  if (!good && predicted > ftol && !sparse()) trial = co_await backtrack(setting, std::move(trial));

  const double length = length_of(trial.solution.step, scales);
  const double share = trial.reduction > 0 ? length_of(along(trial.best.x, -1, at_.x), scales) / length : 0;
  const double site_share = sparse() ? 1
                            : good   ? share
                                     : std::clamp(tuning::proximal_bundle.past_the_lowest * share,
                                                  tuning::proximal_bundle.least_site_share, 1.0);
  site_ = trial.first.failed() ? trial.best.x : problem_.box.along(at_.x, site_share, trial.solution.step);
  length_ = steps_ > 0 && predicted <= ftol ? std::max(length_, site_share * length) : site_share * length;
  const bool critical = steps_ == 0 && predicted <= ftol;
  if (sparse() && !critical && !trial.first.failed())
    adapt_local_factors(solution, trial.first, scales);
  else if (good || critical)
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

/// One proximal parameter would hold all variables back for the sake of the few whose outputs bend most.
void ProximalBundle::adapt_local_factors(const Solution& solution, const Sample& tried, View scales) {
  Vector curvatures = linalg::zeros(scales.size());
  for (std::size_t i = 0; i < tried.y.size(); ++i) {
    const linalg::Row row = jacobian_.row(i);
    const double length = euclidean_length_of(row.gather(solution.step), row.gather(scales));
    const double error = solution.multipliers(i) * (tried.y(i) - solution.outputs(i));
    for (std::size_t k = 0; error > 0 && length > 0 && k < row.size(); ++k)
      curvatures(row.column(k)) += 2 * error / (length * length);
  }
  for (std::size_t j = 0; j < scales.size(); ++j)
    local_factors_(j) = std::clamp(tuning::proximal_bundle.over_curvature * curvatures(j) / proximal_,
                                   tuning::proximal_bundle.local_decrease * local_factors_(j),
                                   tuning::proximal_bundle.local_increase * local_factors_(j));
}

void ProximalBundle::try_certificate(double ftol, const linalg::Curvature& squares) {
  const Vector typical_x = scales_.typical_x(at_.x);
  const Subproblem flat{jacobian_,
                        squares,
                        nullptr,
                        linalg::zeros(typical_x.size()),
                        steps_within(typical_x, at_.x, problem_.box),
                        {},
                        bundles_.safe_facets(at_.y, length_of(typical_x, scales_.at(at_.x))),
                        sparse() ? stop_slack * ftol : 0};
  const Solution solution = flat.solve(merit_, at_.y);
  const double reduction = merit_(at_.y) - solution.model_value(merit_) + solution.gap;
  if (reduction < 0.5 * least_bound_) std::tie(least_bound_, idle_) = std::pair(reduction, 0);
  // The last bits of thousands of gradients add up, and may exceed any slack near f = 0.
  const double rounding =
      sparse() ? tuning::proximal_bundle.rounding_share * merit_gradient_bound(merit_, at_.y, norms_) : 0;
  certified_ = reduction <= std::max(stop_slack * ftol, rounding);
  certified_bound_ = std::max(stop_slack * ftol, reduction);
  // Among thousands of terms some are concave. Their cuts count only from nearby, and a poll looks further.
  convex_ = sparse() || bundles_.convex(without_errors(merit_, solution.multipliers));
  evidence_ = {std::max(reduction, 0.0) / linalg::norm(typical_x), length_ * linalg::max_abs(typical_x)};
}

void ProximalBundle::transfer(checkpoint::Archive& archive) {
  archive(at_, merit_, scales_, jacobian_, norms_, multipliers_, bundles_, hessian_, proximal_, predicted_,
          site_, length_, jacobian_due_, steps_, idle_, failures_, rate_, least_bound_, certified_, convex_,
          evidence_, noise_, least_spacing_, local_factors_, certified_bound_, polled_);
}

}  // namespace ldgbm::methods::sqp

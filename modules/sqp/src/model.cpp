#include "model.hpp"

#include "ldgbm/core/decimal.hpp"
#include "ldgbm/core/sparsity.hpp"
#include "ldgbm/sqp/parameters.hpp"
#include "ldgbm/sqp/penalty.hpp"

namespace ldgbm::methods::sqp {
namespace {

using linalg::along;
using linalg::zeros;

}  // namespace

QuadraticModel::QuadraticModel(const Problem& problem, const Start& start, Scaling offsets)
    : problem_(problem),
      at_{start.x, start.y},
      merit_(problem.shape),
      scales_(problem, start, std::move(offsets)),
      noise_(problem.shape, problem.noise),
      jacobian_(at_.y.size(), at_.x.size(), problem.sparsity.pattern),
      norms_(zeros(at_.y.size())),
      multipliers_(norms_),
      hessian_(at_.y.size(), at_.x.size(), problem.sparsity.pattern),
      scaled_by_(scales()) {}

/// The length of a step whose effect on the merit is as large as its error.
double QuadraticModel::resolution(const OutputNoise& noise) const {
  double bend = 0;
  for (std::size_t j = 0; !matrix_.empty() && j < scaled_by_.size(); ++j)
    bend += matrix_.diagonal(j) * scaled_by_(j) * scaled_by_(j) / static_cast<double>(scaled_by_.size());
  const double effect = linalg::norm(linalg::entrywise_product(multipliers_, norms_)) + bend;
  return effect > 0 ? noise.of_mixture(multipliers_) / effect : 0;
}

bool QuadraticModel::noisy() const { return resolution(noise_) > tuning::sqp_model.noisy_resolution; }

double QuadraticModel::noise_spacing() const { return std::sqrt(resolution(noise_)); }

bool QuadraticModel::coarse() const { return resolution(noise_) > tuning::sqp_model.coarse_resolution; }

double QuadraticModel::choose_spacing(const Request& request, const OutputNoise& noise) const {
  // The search for the pattern has shown whether there is noise, and one output whether digits are cut.
  const auto unrounded = [](double output) { return decimal_of(output).digits > most_printed_digits; };
  if (spacing_ == 0 && sparse() && problem_.sparsity.noise.size() == 0 &&
      std::ranges::any_of(at_.y, unrounded))
    return tuning::sqp_model.first_exact_spacing;
  if (spacing_ == 0) return tuning::sqp_model.first_spacing;
  if (!noise.measured()) return tuning::sqp_model.wide_share * std::min(request.last_step, 1.0);
  const double noise_step = std::max(resolution(noise), linalg::epsilon);
  const double root = std::sqrt(noise_step);
  const double for_errors = request.central
                                ? tuning::sqp_model.central_spacing * std::sqrt(root * std::sqrt(root))
                                : tuning::sqp_model.noise_spacing * root;
  // Wide steps beat noise by more the more of it there is.
  const double share = std::clamp(tuning::sqp_model.noisy_share_growth * root,
                                  sparse() ? tuning::sqp_model.sparse_share : tuning::sqp_model.exact_share,
                                  tuning::sqp_model.noisy_share);
  return std::min(tuning::sqp_model.most_spacing,
                  std::max(for_errors, share * std::min(request.last_step, 1.0)));
}

Generator<bool> QuadraticModel::differentiate(Request request, Differences& differences,
                                              support::Random& random) {
  std::optional<OutputNoise> noise;
  const bool due = noise_.measured() ? noise_.beyond_rounding()
                                     : request.last_step <= tuning::sqp_model.long_step || sparse();
  if (spacing_ > 0 && (due || request.remeasure_noise))
    noise = co_await noise_.measure(at_, jacobian_, multipliers_, random_steps(1, scales(), random),
                                    request.remeasure_noise, problem_.box);
  const double spacing = choose_spacing(request, noise ? *noise : noise_);
  const Vector corner = random_corner(spacing, scales(), at_.x, problem_.box, random);
  const Stencil stencil{request.central ? Scheme::central : Scheme::forward, at_.x, corner, problem_.box};
  std::optional<Elements> elements;
  if (request.measure_elements && sparse() && !noisy() &&
      jacobian_.pattern().colours() <= tuning::elements.most_colours)
    elements = co_await Elements::measure(
        jacobian_.pattern(), at_,
        random_corner(tuning::elements.spacing, scales(), at_.x, problem_.box, random));
  const std::optional<JacobianEstimate> estimate = co_await differences.take(
      stencil, at_, without_errors(merit_, multipliers_), noise ? *noise : noise_, random);
  if (!estimate) co_return false;

  if (noise) noise_ = std::move(*noise);
  if (elements) hessian_.adopt(std::move(*elements));
  spacing_ = spacing;
  differences.write(*estimate, jacobian_);
  learn(*estimate);
  co_return true;
}

void QuadraticModel::change_pattern(const Pattern& pattern) {
  jacobian_ = jacobian_.with_pattern(pattern);
  hessian_ = Hessian(at_.y.size(), at_.x.size(), pattern);
  matrix_ = {};
  update_gauss_newton();
}

bool QuadraticModel::affordable() const { return sparse() || at_.x.size() <= max_sqp_dimension; }

void QuadraticModel::learn(const JacobianEstimate& estimate) {
  complete_ = estimate.complete();
  noise_.note_rounding(at_, jacobian_, estimate);
  if (complete_ &&
      length_of(hessian_.step_to(at_.x), scales()) > tuning::sqp_model.clear_of_spacing * spacing_)
    hessian_.learn(at_.x, jacobian_, scales(), spacing_);
  if (!merit_.restoring) {
    relax_penalties(merit_, at_.y, jacobian_.norms(scales()), multipliers_, jacobian_.pattern());
    scales_.balance(at_, jacobian_, merit_);
  }
  scaled_by_ = scales();
  norms_ = jacobian_.norms(scaled_by_);
  derive();
}

void QuadraticModel::update_gauss_newton() {
  gauss_newton_ = {};
  if (merit_.squares() && affordable()) gauss_newton_ = jacobian_.gauss_newton(problem_.shape.terms);
}

void QuadraticModel::derive() {
  const std::size_t n = at_.x.size();
  if (!affordable()) return;
  update_gauss_newton();
  matrix_ = {};  // first, to keep the memory down
  matrix_ = hessian_.matrix(multipliers_, scaled_by_);
  if (!merit_.restoring || !matrix_.empty()) return;
  const double violation = value();
  double gentlest = infinity;
  for (std::size_t i = problem_.shape.terms; i < norms_.size(); ++i)
    if (norms_(i) > 0 && merit_.excess(i, at_.y(i)) > 0) gentlest = std::min(gentlest, norms_(i));
  if (gentlest == infinity || violation == 0) return;
  const double ridge = tuning::sqp_model.restoring_ridge * gentlest * gentlest / violation /
                       (sparse() ? static_cast<double>(n) : 1);
  matrix_ = linalg::Curvature(jacobian_.pattern(), n);
  for (std::size_t j = 0; j < n; ++j) matrix_.add_to_diagonal(j, ridge / (scaled_by_(j) * scaled_by_(j)));
}

void QuadraticModel::note_multipliers(Vector multipliers) {
  multipliers_ = std::move(multipliers);
  if (complete_) hessian_.mark(at_.x, jacobian_, multipliers_);
}

void QuadraticModel::advance(Sample to, const Solution& solution) {
  // With the linearisation error r = y(x + d) - y - J d, the slope of the parabola at its end is J d + 2 r.
  const Vector step = along(to.x, -1, at_.x);
  const Vector residual = jacobian_.linearisation_error(at_, to);
  const double bend = linalg::dot(solution.multipliers, residual);
  if (!matrix_.empty() && complete_ && !sparse())
    rescale_along(matrix_, step, 2 * (bend + tuning::sqp_model.clear_of_errors * error()));
  update_broyden(step, residual, 2);
  scales_.note_step(step);
  at_ = std::move(to);
  multipliers_ = solution.multipliers;
}

void QuadraticModel::note_rejection(const Sample& tried) {
  update_broyden(along(tried.x, -1, at_.x), jacobian_.linearisation_error(at_, tried), 1);
}

void QuadraticModel::update_broyden(const Vector& step, const Vector& residual, double factor) {
  const Vector current_scales = scales();
  for (std::size_t i = 0; i < residual.size(); ++i) {
    if (!(std::abs(residual(i)) > tuning::sqp_model.clear_of_errors * noise_[i])) continue;
    // The least change, where a slope that has changed before gives way more readily.
    Vector change = hessian_.secant_weights(i, current_scales);
    const linalg::Row row = jacobian_.row(i);
    for (std::size_t k = 0; k < row.size(); ++k) {
      const std::size_t j = row.column(k);
      change(k) *= step(j) / (current_scales(j) * current_scales(j));
    }
    const double along_step = linalg::Row{change, row.columns}.times(step);
    if (along_step > 0) linalg::add_multiple(factor * residual(i) / along_step, change, jacobian_[i]);
  }
  update_gauss_newton();
}

// With a secant pair along the jump, the next step would lead straight back, even to a saddle.
void QuadraticModel::jump(Sample to) {
  at_ = std::move(to);
  hessian_.unmark();
}

void QuadraticModel::change_merit(Merit merit) {
  if (merit.restoring != merit_.restoring) hessian_.forget();
  merit_ = std::move(merit);
  derive();
}

Subproblem QuadraticModel::subproblem(const Vector& limits) const {
  return {.jacobian = jacobian_,
          .gauss_newton = gauss_newton_,
          .curvature = matrix_.empty() ? nullptr : &matrix_,
          .perturbation = zeros(limits.size()),
          .steps = steps_within(limits, at_.x, problem_.box),
          .last_multipliers = multipliers_};
}

void QuadraticModel::transfer(checkpoint::Archive& archive) {
  archive(at_, merit_, scales_, noise_, jacobian_, norms_, multipliers_, hessian_, scaled_by_, spacing_,
          complete_);
  checkpoint::Archive::require(!merit_.restoring || problem_.shape.constraints() > 0,
                               "nothing can be restored");
  matrix_.transfer(archive, jacobian_.pattern(), affordable() ? at_.x.size() : 0);
  if (archive.reading()) update_gauss_newton();
}

}  // namespace ldgbm::methods::sqp

#include "local_model.hpp"

#include "weights.hpp"

namespace ldgbm::methods::composite {
namespace {

using linalg::along;
using linalg::zeros;

// The steps of differences, as shares of the sizes. The first are wide, since the noise is not known yet.
constexpr double first_spacing = 0.05;
constexpr double most_spacing = 0.2;
// It need not be known while steps are this long, since differences over this share of them are wide enough.
constexpr double long_step = 0.1;
constexpr double wide_share = 0.04;
// As shares of the steps that they serve: a bias of that share does no harm.
constexpr double exact_share = 1e-3;
constexpr double noisy_share = 0.1;
constexpr double noisy_share_growth = 10;
// As a multiple of the root of the resolution, which balances the errors from noise and from curvature.
constexpr double noise_spacing = 2.5;
// For central differences that balance is near the cube root, for which the power 3/8 stands in.
constexpr double central_spacing = 3;

// Outputs are noisy if their errors are as large as the effect of a step of this length.
constexpr double noisy_resolution = 1e-10;
constexpr double coarse_resolution = 1e-4;

// A change of slopes shows curvature if the step is this many times the spacing, and a miss if it is this
// many times the noise.
constexpr double clear_of_spacing = 2;
constexpr double clear_of_errors = 3;

// Restoring takes the shortest step, by a curvature that costs this share of the violation over that step.
constexpr double restoring_ridge = 0.01;

}  // namespace

LocalModel::LocalModel(const Setup& setup, Offsets offsets)
    : setup_(setup),
      at_{setup.x, setup.outputs},
      merit_(setup.shape),
      sizes_(setup, std::move(offsets)),
      noise_(setup.shape, setup.noise),
      jacobian_(at_.y.size(), at_.x.size()),
      norms_(zeros(at_.y.size())),
      multipliers_(norms_),
      curvature_(at_.y.size(), at_.x.size()),
      sized_by_(sizes()) {}

/// The length of a step whose effect on the merit is as large as its error.
double LocalModel::resolution(const OutputNoise& noise) const {
  double bend = 0;
  for (std::size_t j = 0; j < matrix_.columns(); ++j)
    bend += matrix_[j][j] * sized_by_(j) * sized_by_(j) / static_cast<double>(matrix_.columns());
  const double effect = linalg::norm(linalg::entrywise_product(multipliers_, norms_)) + bend;
  return effect > 0 ? noise.of_mixture(multipliers_) / effect : 0;
}

bool LocalModel::noisy() const { return resolution(noise_) > noisy_resolution; }

bool LocalModel::coarse() const { return resolution(noise_) > coarse_resolution; }

double LocalModel::choose_spacing(const Request& request, const OutputNoise& noise) const {
  if (spacing_ == 0) return first_spacing;
  if (!noise.measured()) return wide_share * std::min(request.last_step, 1.0);
  const double blur = std::max(resolution(noise), linalg::epsilon);
  const double root = std::sqrt(blur);
  const double for_errors =
      request.central ? central_spacing * std::sqrt(root * std::sqrt(root)) : noise_spacing * root;
  // Wide steps beat noise by more the more of it there is.
  const double share = std::clamp(noisy_share_growth * root, exact_share, noisy_share);
  return std::min(most_spacing, std::max(for_errors, share * std::min(request.last_step, 1.0)));
}

Generator<> LocalModel::differentiate(Request request, support::Random& random) {
  std::optional<OutputNoise> noise;
  const bool due = noise_.measured() ? noise_.beyond_rounding() : request.last_step <= long_step;
  if (spacing_ > 0 && (due || request.doubt_noise))
    noise = co_await noise_.measure(at_, jacobian_, multipliers_, random_steps(1, sizes(), random),
                                    request.doubt_noise, setup_.box);
  const double spacing = choose_spacing(request, noise ? *noise : noise_);
  const Vector steps = difference_steps(spacing, sizes(), at_.x, setup_.box, random);
  const Star star = co_await Star::take(at_, steps, request.central, setup_.box);

  if (noise) noise_ = std::move(*noise);
  spacing_ = spacing;
  learn(star);
}

void LocalModel::learn(const Star& star) {
  star.write(jacobian_);
  complete_ = star.complete();
  noise_.note_rounding(at_, jacobian_, star);
  if (complete_ && length_of(curvature_.step_to(at_.x), sizes()) > clear_of_spacing * spacing_)
    curvature_.learn(at_.x, jacobian_);
  if (!merit_.restoring) {
    relax_weights(merit_, at_.y, jacobian_.norms(sizes()), multipliers_);
    sizes_.balance(at_, jacobian_, merit_);
  }
  sized_by_ = sizes();
  norms_ = jacobian_.norms(sized_by_);
  derive();
}

void LocalModel::square_slopes() {
  gauss_newton_ = {};
  if (merit_.squares() && at_.x.size() <= max_planned_dimension)
    gauss_newton_ = jacobian_.gauss_newton(setup_.shape.terms);
}

void LocalModel::derive() {
  const std::size_t n = at_.x.size();
  if (n > max_planned_dimension) return;
  square_slopes();
  matrix_ = {};  // first, to keep the memory down
  matrix_ = curvature_.matrix(multipliers_, sized_by_);
  if (!merit_.restoring || matrix_.columns() > 0) return;
  const double violation = value();
  double gentlest = infinity;
  for (std::size_t i = setup_.shape.terms; i < norms_.size(); ++i)
    if (norms_(i) > 0 && merit_.excess(i, at_.y(i)) > 0) gentlest = std::min(gentlest, norms_(i));
  if (gentlest == infinity || violation == 0) return;
  const double ridge = restoring_ridge * gentlest * gentlest / violation;
  matrix_ = linalg::Table(n, n);
  for (std::size_t j = 0; j < n; ++j) matrix_[j][j] = ridge / (sized_by_(j) * sized_by_(j));
}

void LocalModel::note_plan(Vector multipliers) {
  multipliers_ = std::move(multipliers);
  if (complete_) curvature_.mark(at_.x, jacobian_, multipliers_);
}

void LocalModel::advance(Reading to, const Plan& plan) {
  // With the miss r = y(x + d) - y - J d, the slope of the parabola at its end is J d + 2 r.
  const Vector step = along(to.x, -1, at_.x);
  const Vector miss = jacobian_.miss(at_, to);
  const double bend = linalg::dot(plan.multipliers, miss);
  if (matrix_.columns() > 0 && complete_)
    rescale_along(matrix_, step, 2 * (bend + clear_of_errors * error()));
  correct_slopes(step, miss, 2);
  sizes_.note_step(step);
  at_ = std::move(to);
  multipliers_ = plan.multipliers;
}

void LocalModel::note_setback(const Reading& tried) {
  correct_slopes(along(tried.x, -1, at_.x), jacobian_.miss(at_, tried), 1);
}

void LocalModel::correct_slopes(const Vector& step, const Vector& miss, double factor) {
  const Vector units = sizes();
  for (std::size_t i = 0; i < miss.size(); ++i) {
    if (!(std::abs(miss(i)) > clear_of_errors * noise_[i])) continue;
    // The least change, where a slope that has changed before gives way more readily.
    Vector change = curvature_.restlessness(i, units);
    for (std::size_t j = 0; j < step.size(); ++j) change(j) *= step(j) / (units(j) * units(j));
    const double along_step = linalg::dot(change, step);
    if (along_step > 0) linalg::add_multiple(factor * miss(i) / along_step, change, jacobian_[i]);
  }
  square_slopes();
}

// With the change of slopes along the jump, the next plan would lead straight back, even to a saddle.
void LocalModel::jump(Reading to) {
  at_ = std::move(to);
  curvature_.unmark();
}

void LocalModel::forget_the_way() {
  curvature_.forget();
  sizes_.forget_steps();
}

void LocalModel::change_merit(Merit merit) {
  if (merit.restoring != merit_.restoring) curvature_.forget();
  merit_ = std::move(merit);
  derive();
}

Planner LocalModel::planner(const Vector& limits) const {
  return {jacobian_, gauss_newton_, matrix_.columns() > 0 ? &matrix_ : nullptr, zeros(limits.size()),
          steps_within(limits, at_.x, setup_.box)};
}

void LocalModel::transfer(checkpoint::Archive& archive) {
  archive(at_, merit_, sizes_, noise_, jacobian_, norms_, multipliers_, curvature_, sized_by_, spacing_,
          complete_);
  checkpoint::Archive::require(!merit_.restoring || setup_.shape.constraints() > 0,
                               "nothing can be restored");
  const std::size_t n = at_.x.size();
  const std::size_t rows = archive.length(matrix_.columns(), std::min(n, max_planned_dimension));
  checkpoint::Archive::require(rows == 0 || rows == n, "the curvature has the wrong size");
  if (archive.reading()) matrix_ = linalg::Table(rows, rows);
  for (std::size_t j = 0; j < rows; ++j) archive(matrix_[j]);
  if (archive.reading()) square_slopes();
}

}  // namespace ldgbm::methods::composite

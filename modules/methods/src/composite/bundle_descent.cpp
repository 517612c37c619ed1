#include "bundle_descent.hpp"

#include "weights.hpp"

namespace ldgbm::methods::composite {
namespace {

using linalg::along;

// Lengths are in sizes: that of the first step, and the most that any may have.
constexpr double first_length = 0.5;
constexpr double longest_length = 4;

// A plan ends on the kinks that it knows. So a foot lies this share of the step off it, and the steps of the
// differences are so much shorter again that they seldom cross one. Both have a floor, for rounding.
constexpr double foot_offset = 0.02;
constexpr double spacing_share = 1e-4;
constexpr double least_offset = 1e-6;
constexpr double least_spacing = 3e-9;

// After a step that gains this share of what it expected comes another, under less stiffness.
constexpr double good_ratio = 0.5;
constexpr double softening = 0.5;
constexpr int most_strides = 5;
constexpr int bundle_corrections = 2;

// After any other the next foot lies past the lowest point of the line, on the piece that stopped the
// descent.
constexpr double past_the_lowest = 1.5;
constexpr double least_foot_share = 0.1;
// If that point is within this share of the step, the stiffness grows.
constexpr double short_share = 0.3;
constexpr double stiffening = 1.25;

// A plan that promises less than the goal may be too stiff to see a further fall.
constexpr double content_softening = 0.4;

// It ends after this many Jacobians without progress, and one more for each so many variables.
constexpr std::size_t spare_idle = 8;
constexpr std::size_t variables_per_idle = 4;
// Or when the count of failed points, of which this share is left after each Jacobian, passes the limit.
constexpr double failure_fading = 0.8;
constexpr double most_bundle_failures = 3;

// An inequality is aimed at from inside by this share of the fall expected, so that many points are feasible.
constexpr double margin_of_fall = 0.01;

}  // namespace

BundleDescent::BundleDescent(const Setup& setup, const LocalModel& model)
    : setup_(setup),
      at_(model.at()),
      merit_(model.merit()),
      sizes_(model.size_rule()),
      jacobian_(at_.y.size(), at_.x.size()),
      norms_(model.norms()),
      multipliers_(model.multipliers()),
      cuts_(at_.y.size(), at_.x.size()),
      curvature_(at_.y.size(), at_.x.size()),
      foot_(at_.x),
      length_(first_length),
      laps_(at_.x.size(), merit_(at_.y)) {}

Generator<> BundleDescent::iterate(Accuracy accuracy, support::Random& random) {
  return jacobian_due_ ? differentiate(random) : step(accuracy);
}

Vector BundleDescent::multipliers() const {
  const Vector clean = without_errors(merit_, multipliers_);
  return least_fall_ < infinity && !merit_.restoring
             ? linalg::copy_of(View(clean).subspan(merit_.shape.terms))
             : Vector();
}

bool BundleDescent::ended() const {
  // It creeps where the kinks bend or the outputs are concave. A metric serves better there.
  const bool creeping = laps_.creeping() || idle_ > spare_idle + at_.x.size() / variables_per_idle;
  return proved_ || !convex_ || creeping || failures_ > most_bundle_failures;
}

Generator<> BundleDescent::differentiate(support::Random& random) {
  const Vector sizes = sizes_.at(at_.x);
  const double offset = std::max(foot_offset * (cuts_.on_trial() ? first_length : length_), least_offset);
  const double spacing = std::max(spacing_share * offset, least_spacing);
  const Reading foot = co_await read(setup_.box.beside(foot_, random_steps(offset, sizes, random)));
  if (foot.failed()) {
    foot_ = at_.x;
    ++failures_;
    co_return;
  }
  const Vector steps = difference_steps(spacing, sizes, foot.x, setup_.box, random);
  const Star star = co_await Star::take(foot, steps, false, setup_.box);
  const Reading witness =
      co_await read(setup_.box.beside(foot.x, difference_steps(spacing, sizes, foot.x, setup_.box, random)));
  if (!star.complete() || witness.failed()) {
    ++failures_;
    co_return;
  }

  star.write(jacobian_);
  cuts_.add(foot, jacobian_, {jacobian_.miss(foot, witness), spacing}, at_, sizes);
  curvature_.learn(foot.x, jacobian_);
  curvature_.mark(foot.x, jacobian_, cuts_.of_smooth(multipliers_));
  norms_ = jacobian_.norms(sizes);
  if (!merit_.restoring) relax_weights(merit_, at_.y, norms_, multipliers_);
  if (stiffness_ == 0) {
    const double slope = merit_.restoring ? linalg::max_abs(View(norms_).subspan(merit_.shape.terms))
                                          : slope_of_loss(merit_.shape, at_.y, norms_);
    stiffness_ = (slope > 0 ? slope : 1) / (first_length * std::sqrt(static_cast<double>(sizes.size())));
  }
  jacobian_due_ = false;
  strides_ = 0;
  ++idle_;
  failures_ *= failure_fading;
}

void BundleDescent::set_margins(Merit& merit, double goal) const {
  const Outputs& shape = merit.shape;
  for (std::size_t i = shape.terms; !merit.restoring && i < shape.terms + shape.inequalities; ++i)
    if (merit.weights(i) > 0)
      merit.margins(i) =
          margin_of_fall * std::min(std::max(expected_, goal) / merit.weights(i), length_ * norms_(i));
}

Generator<> BundleDescent::step(Accuracy accuracy) {
  const Vector sizes = sizes_.at(at_.x);
  const double goal = accuracy.goal(merit_, at_.y);
  const linalg::Table squares =
      merit_.squares() ? jacobian_.gauss_newton(merit_.shape.terms) : linalg::Table();
  const linalg::Table matrix = curvature_.matrix(cuts_.of_smooth(multipliers_), sizes);
  const Planner planner{jacobian_,
                        squares,
                        matrix.columns() > 0 ? &matrix : nullptr,
                        linalg::zeros(sizes.size()),
                        steps_within(linalg::times(longest_length, sizes), at_.x, setup_.box),
                        stiffness_over(stiffness_, sizes),
                        cuts_.facets(at_.y)};
  Merit merit = merit_;
  set_margins(merit, goal);
  const Plan plan = steer(merit, planner, at_.y, norms_, sizes, strides_ == 0);
  const double expected = merit(at_.y) - plan.expected(merit);

  const StrideSetting setting{planner,           merit, at_, setup_.box, sizes, true, setup_.line_points,
                              bundle_corrections};
  Stride stride{at_, at_, plan};
  if (expected > 0 && setup_.box.along(at_.x, 1, plan.step) != at_.x)
    stride = co_await take_stride(setting, plan);
  const bool good = stride.ratio >= good_ratio;
  if (!good && expected > goal) stride = co_await search_back(setting, std::move(stride));

  const double length = length_of(stride.plan.step, sizes);
  const double share = stride.gain > 0 ? length_of(along(stride.best.x, -1, at_.x), sizes) / length : 0;
  const double foot_share = good ? share : std::clamp(past_the_lowest * share, least_foot_share, 1.0);
  foot_ = stride.first.failed() ? stride.best.x : setup_.box.along(at_.x, foot_share, stride.plan.step);
  length_ = strides_ > 0 && expected <= goal ? std::max(length_, foot_share * length) : foot_share * length;
  const bool content = strides_ == 0 && expected <= goal;
  if (good || content)
    stiffness_ *= content ? content_softening : softening;
  else if (strides_ == 0 && share < short_share)
    stiffness_ *= stiffening;
  failures_ += stride.first.failed() ? 1 : 0;
  if (stride.gain > goal) idle_ = 0;
  if (stride.gain > 0) {
    at_ = std::move(stride.best);
    cuts_.move(at_, sizes);
  }
  if (strides_ == 0) laps_.record_value(merit(at_.y), goal);
  merit_ = std::move(merit);
  multipliers_ = plan.multipliers;
  expected_ = std::max(expected, 0.0);
  jacobian_due_ = !good || ++strides_ >= most_strides;
  if (content) try_proof(goal, squares);
}

void BundleDescent::try_proof(double goal, const linalg::Table& squares) {
  const Vector reach = sizes_.reach(at_.x);
  const Planner flat{jacobian_,
                     squares,
                     nullptr,
                     linalg::zeros(reach.size()),
                     steps_within(reach, at_.x, setup_.box),
                     {},
                     cuts_.safe_facets(at_.y, length_of(reach, sizes_.at(at_.x)))};
  const Plan plan = flat.plan(merit_, at_.y);
  const double fall = merit_(at_.y) - plan.expected(merit_) + plan.gap;
  if (fall < 0.5 * least_fall_) std::tie(least_fall_, idle_) = std::pair(fall, 0);
  proved_ = fall <= stop_slack * goal;
  convex_ = cuts_.convex(without_errors(merit_, plan.multipliers));
  evidence_ = {std::max(fall, 0.0) / linalg::norm(reach), length_ * linalg::max_abs(reach)};
}

void BundleDescent::transfer(checkpoint::Archive& archive) {
  archive(at_, merit_, sizes_, jacobian_, norms_, multipliers_, cuts_, curvature_, stiffness_, expected_,
          foot_, length_, jacobian_due_, strides_, idle_, failures_, laps_, least_fall_, proved_, convex_,
          evidence_.stationarity, evidence_.radius);
}

}  // namespace ldgbm::methods::composite

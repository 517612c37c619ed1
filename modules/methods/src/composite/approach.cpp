#include "approach.hpp"

#include "kinks.hpp"
#include "weights.hpp"

namespace ldgbm::methods::composite {
namespace {

// A new Jacobian that promises fewer goals is put to the proof. A plan that promises fewer errors is not
// tried.
constexpr double content_goals = 3;
constexpr double pointless_errors = 0.1;

// The radius of the trust region, in sizes.
constexpr double first_radius = 1;
constexpr double least_radius = 1e-14;
constexpr double most_radius = 4;
// Steps below this share of the differences fail through the errors of those.
constexpr double least_share_of_spacing = 0.1;

// Ratios of a gain to the expected one: the radius grows above the first, and shrinks below the second. The
// Jacobian is kept above the third.
constexpr double grow_above = 0.7;
constexpr double shrink_below = 0.1;
constexpr double keep_above = 0.3;
constexpr double radius_growth = 2;
// It grows twice as fast where the ratio is this near 1.
constexpr double nearly_linear = 0.05;

// A step that gains this many times its promise, and ends further outside than it began and than so many
// sizes, has failed: the loss may outrun any penalty there.
constexpr double windfall_ratio = 3;
constexpr double windfall_distance = 0.3;

// An old Jacobian serves on while each gain is this share of the last, or of the merit itself.
constexpr double keep_pace = 0.5;
constexpr double keep_fall = 0.5;
// It does not if a step this long has come no nearer to the constraints that are missed.
constexpr double long_enough_to_mend = 0.1;
// After a step that fails it gets a shorter one, once for each so many variables. That does not pay with
// constraints, whose curvature it would take for a slope.
constexpr std::size_t variables_per_setback = 4;
constexpr double setback_share = 0.5;

constexpr int most_corrections = 4;
// Plans for one Jacobian. Each costs about n^2 (n + m), so beyond this many n (n + m) they must be few.
constexpr int most_plans = 40;
constexpr int least_plans = 3;
constexpr double planning_budget = 1e7;

// Jacobians without progress: then differences are central, and then the approach ends.
constexpr int idle_before_central = 2;
constexpr int most_idle = 4;
constexpr double clear_of_error = 2;

// An inequality is aimed at from inside by this share of the goal, or of a step as long as the tolerance.
constexpr double margin_share = 1e-3;

// A failed step counts 1, and one with a value takes this off. An edge of failures soon adds up to the limit.
constexpr double failure_forgiven = 0.5;
constexpr double most_failures = 6;

// A step under this ratio may have crossed a kink, unless it is so long that smooth outputs would fail it
// too.
constexpr double suspect_below = 0.5;
constexpr double longest_suspect = 0.6;
// A test for that takes about four evaluations. It may be made once for each so many that Jacobians take.
constexpr std::uint64_t evaluations_per_test = 66;

}  // namespace

Approach::Approach(const Setup& setup, Offsets offsets)
    : setup_(setup),
      model_(setup, std::move(offsets)),
      footing_(model_.at()),
      radius_(first_radius),
      landmark_(setup.outputs) {}

Generator<Approach::Next> Approach::differentiate(Accuracy accuracy, support::Random& random) {
  const double goal = accuracy.goal(model_.merit(), model_.at().y);
  const double gain = model_.merit()(landmark_) - model_.value();
  const bool progress = jacobians_ == 0 || gain > std::max(goal, clear_of_error * model_.error());
  const int idle = progress ? 0 : idle_ + 1;
  if (idle > most_idle) co_return Next::give_up;
  const bool central = (central_ && !progress) || idle >= idle_before_central;
  const LocalModel::Request request{std::min(radius_, last_step_), central, idle > 0};
  co_await model_.differentiate(request, random);
  if (footing_.lost(model_.standpoint())) co_return fall_back();

  footing_.advance(model_.standpoint());
  if (progress) {
    landmark_ = model_.at().y;
    doubt_ = {};
  }
  idle_ = idle;
  central_ = central;
  fresh_ = true;
  proof_tried_ = false;
  strides_ = 0;
  setbacks_ = 0;
  leash_ = infinity;
  ++jacobians_;
  radius_ = std::max(radius_, model_.spacing());
  set_margins(goal, accuracy.tolerance);
  co_return setup_.x.size() <= max_planned_dimension ? Next::step : Next::hand_over;
}

Approach::Next Approach::fall_back() {
  footing_.fall_back();
  model_.forget_the_way();
  model_.jump(footing_.at());
  last_step_ = footing_.room();
  ++jacobians_;
  return Next::differentiate;
}

void Approach::set_margins(double goal, double tolerance) {
  Merit merit = model_.merit();
  const Outputs& shape = merit.shape;
  for (std::size_t i = shape.terms; i < shape.terms + shape.inequalities; ++i) {
    const double nearby = tolerance * model_.norms()(i);
    const double cheap =
        merit.restoring || merit.weights(i) == 0 ? nearby : std::min(nearby, goal / merit.weights(i));
    merit.margins(i) = std::max(margin_share * cheap, model_.noise()[i]);
  }
  model_.set_merit(std::move(merit));
}

int Approach::plans_allowed() const {
  const auto n = static_cast<double>(setup_.x.size());
  const double affordable =
      planning_budget / (n * static_cast<double>(setup_.shape.size() + setup_.x.size()));
  return static_cast<int>(std::clamp<double>(affordable, least_plans, most_plans));
}

Generator<Approach::Next> Approach::step(Accuracy accuracy) {
  const Reading& at = model_.at();
  const Vector sizes = model_.sizes();
  Planner planner = model_.planner(linalg::times(std::min({radius_, leash_, footing_.room()}), sizes));
  // Without squares a plan runs to the corners of its region, where such variables would all be 0.
  if (!model_.merit().squares()) model_.size_rule().keep_signs(at.x, planner.steps);
  model_.size_rule().poles().limit_steps(at.x, planner.steps);
  Merit merit = model_.merit();
  const Plan plan = steer(merit, planner, at.y, model_.norms(), sizes, fresh_);
  const double expected = merit(at.y) - plan.expected(merit);
  const double length = length_of(plan.step, sizes);
  const auto adopt = [&] {
    model_.set_merit(merit);
    if (fresh_ && strides_ == 0) note_first_plan(plan);
  };

  const bool landing = !merit.restoring && !feasible(at.y) && feasible(plan.outputs);
  const bool content =
      fresh_ && !proof_tried_ && !landing && expected <= content_goals * accuracy.goal(merit, at.y);
  const bool pointless =
      !(expected > pointless_errors * model_.error()) || setup_.box.along(at.x, 1, plan.step) == at.x;
  if (content || pointless) {
    adopt();
    last_step_ = std::min(last_step_, length);
    co_return content ? Next::prove : Next::differentiate;
  }

  const StrideSetting setting{planner,
                              merit,
                              at,
                              setup_.box,
                              sizes,
                              fresh_,
                              setup_.line_points,
                              std::min(most_corrections, plans_allowed() / 3)};
  Stride stride = co_await take_stride(setting, plan);
  const bool windfall = !merit.restoring && stride.ratio > windfall_ratio &&
                        outside(stride.best.y) > std::max(outside(at.y), windfall_distance);
  if (windfall) stride.gain = stride.ratio = 0;
  const bool suspect = suspects_kink(stride, length);
  bool kinked = false;
  if (suspect)
    kinked = co_await kinked_between(at, stride.first, Focus::anywhere, plan.multipliers, model_.noise(),
                                     setup_.box);

  adapt_radius(stride, length, best_share(setting, stride.first));
  adopt();
  model_.note_trial(stride.first.x, (merit(at.y) - merit(stride.first.y)) / expected);
  kink_tests_ += suspect ? 1 : 0;
  failures_ = stride.first.failed() ? failures_ + 1 : std::max(0.0, failures_ - failure_forgiven);
  const Next next = follow(std::move(stride), length);
  co_return failures_ >= most_failures ? Next::hand_over : kinked ? Next::bundle : next;
}

void Approach::note_first_plan(const Plan& plan) {
  const Merit& merit = model_.merit();
  const bool met =
      !merit.restoring && (feasible(plan.outputs) || outside(plan.outputs) < 0.5 * outside(model_.at().y));
  model_.note_plan(without_errors(merit, plan.multipliers));
  multipliers_ = linalg::copy_of(met ? View(model_.multipliers()).subspan(merit.shape.terms) : View());

  Vector gradient = model_.jacobian().gradient(model_.multipliers());
  for (std::size_t j = 0; j < gradient.size(); ++j) {
    const double x = model_.at().x(j);
    if (setup_.box.clamp(j, x - std::copysign(1 + std::abs(x), gradient(j))) == x) gradient(j) = 0;
  }
  evidence_ = {linalg::norm(gradient), model_.spacing() * linalg::max_abs(model_.sizes())};
}

bool Approach::suspects_kink(const Stride& stride, double length) const {
  const std::uint64_t affordable =
      (jacobians_ * (setup_.x.size() + 1) + evaluations_per_test / 2) / evaluations_per_test;
  // A step that misses by far more than its length explains has met a pole or a steep wall.
  const bool poor = stride.ratio < suspect_below && stride.ratio > -1 / (length * length);
  return fresh_ && poor && length < longest_suspect && kink_tests_ < affordable &&
         model_.noise().measured() && !model_.noisy();
}

void Approach::adapt_radius(const Stride& stride, double length, double share) {
  if (stride.ratio >= grow_above) {
    const double growth = std::abs(stride.ratio - 1) < nearly_linear ? 2 * radius_growth : radius_growth;
    radius_ = std::min(most_radius, std::max(radius_, growth * length));
  } else if (fresh_ && !(stride.ratio >= shrink_below)) {
    radius_ = std::max(share * length, least_radius);
  }
}

Approach::Next Approach::follow(Stride stride, double length) {
  ++strides_;
  if (!(stride.gain > 0)) {
    if (fresh_ && radius_ > std::max(least_share_of_spacing * model_.spacing(), least_radius))
      return Next::step;
    if (!fresh_ && setup_.shape.constraints() == 0 && setbacks_ < setup_.x.size() / variables_per_setback &&
        stride.ratio > -infinity && strides_ < plans_allowed()) {
      ++setbacks_;
      model_.note_setback(stride.first);
      leash_ = setback_share * length;
      return Next::step;
    }
    last_step_ = std::min(last_step_, length);
    return Next::differentiate;
  }
  leash_ *= radius_growth;
  const bool brisk =
      fresh_ || stride.gain >= std::min(keep_pace * last_gain_, keep_fall * std::abs(model_.value()));
  const double before = outside(model_.at().y);
  const bool adrift =
      !fresh_ && length > long_enough_to_mend && before > 0 && outside(stride.best.y) >= before;
  model_.advance(std::move(stride.best), stride.plan);
  footing_.note_step(length);
  fresh_ = false;
  last_step_ = length;
  last_gain_ = stride.gain;
  const bool serves = stride.ratio >= keep_above && brisk && !adrift;
  return serves && !footing_.cramped() && strides_ < plans_allowed() ? Next::step : Next::differentiate;
}

double Approach::outside(View y) const { return distance_outside(model_.merit(), y, model_.norms()); }

void Approach::note_doubt(const Doubt& doubt) {
  proof_tried_ = true;
  central_ = central_ || doubt.cause == Doubt::Cause::slope_errors;
  if (!(doubt.fall < 0.5 * doubt_.fall)) return;
  doubt_ = doubt;
  idle_ = 0;
}

void Approach::restart(Reading from, double radius) {
  model_.jump(std::move(from));
  footing_.clear();
  radius_ = last_step_ = radius;
  jacobians_ = 0;
  failures_ = 0;
  kink_tests_ = 0;
}

void Approach::transfer(checkpoint::Archive& archive) {
  archive(model_, footing_, radius_, last_step_, last_gain_, fresh_, proof_tried_, strides_, setbacks_,
          leash_, jacobians_, landmark_, idle_, doubt_, central_, failures_, kink_tests_,
          evidence_.stationarity, evidence_.radius);
  archive.list(multipliers_, setup_.shape.constraints());
}

}  // namespace ldgbm::methods::composite

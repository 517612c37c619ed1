#include "inner_iteration.hpp"

#include <array>
#include <cmath>

#include "ldgbm/linalg/simplex.hpp"

namespace ldgbm::methods::paper {
namespace {

using linalg::along;
using linalg::dot;
using linalg::norm;

constexpr std::size_t pairs = 10;
constexpr double epsilon_left = 1e-4;    // of (4)
constexpr double epsilon_right = 0.25;   // of (5)
constexpr double distance_weight = 0.5;  // gamma of (6)
constexpr double rho = 1e-12;            // the least eigenvalue that the metric may show
constexpr int max_trials = 30;

}  // namespace

InnerIteration::InnerIteration(const Vector& x, double value)
    : x_(x),
      value_(value),
      gradient_(linalg::zeros(x.size())),
      aggregate_(gradient_),
      direction_(gradient_),
      metric_(x.size(), pairs) {}

void InnerIteration::start(GradientEstimate v) {
  started_ = true;
  trusted_ = v.unknown == 0;
  steps_ = 0;
  mark_ = value_;
  take_gradient(std::move(v.gradient));
}

void InnerIteration::stop(bool keep_metric) {
  started_ = false;
  if (!keep_metric) metric_.clear();
}

// "Serious step 1" of the paper.
void InnerIteration::take_gradient(Vector v) {
  gradient_ = std::move(v);
  aggregate_ = gradient_;
  locality_ = radius_ = 0;
  null_steps_ = 0;
  sr1_ = false;
  set_direction(apply_metric(aggregate_));
}

Vector InnerIteration::apply_metric(const Vector& v) const {
  if (sr1_)
    if (auto product = metric_.sr1(v)) return std::move(*product);
  return metric_.bfgs(v, metric_.usual_base());
}

// `scaled` is D times the aggregate.
void InnerIteration::set_direction(const Vector& scaled) {
  const double length = dot(aggregate_, aggregate_);
  direction_ = linalg::times(-1, scaled);
  if (-dot(aggregate_, direction_) < rho * length) linalg::add_multiple(-rho, aggregate_, direction_);
  if (!(-dot(aggregate_, direction_) > 0) || linalg::max_abs(direction_) == infinity) {
    metric_.clear();
    direction_ = linalg::times(-1, aggregate_);
  }
  descent_ = -dot(aggregate_, direction_) + 2 * locality_;
}

double InnerIteration::stationarity(const Stages& stages) const {
  return trusted_ ? stages.worth(norm(aggregate_), x_, value_) + locality_ : infinity;
}

// (6)
double InnerIteration::locality(const Step& step) const {
  const Vector s = along(step.y, -1, x_);
  return std::max(std::abs(value_ - step.value + dot(s, step.gradient)), distance_weight * dot(s, s));
}

// A value is n times cheaper than a gradient, so a step that lowers f is doubled for as long as it does.
Generator<double> InnerIteration::lengthen(const Oracle& oracle, double t, double longest, Step& step) const {
  Vector told = linalg::zeros(oracle.tells_subgradients ? x_.size() : 0);
  while (2 * t <= longest) {
    Vector y = along(x_, 2 * t, direction_);
    const double value = co_await value_and_subgradient(y, told);
    if (!(value < step.value && value <= value_ - epsilon_left * 2 * t * descent_)) break;
    t *= 2;
    step.y = std::move(y);
    step.value = value;
    step.gradient = told;
  }
  co_return t;
}

Generator<InnerIteration::Step> InnerIteration::search_line(const Oracle& oracle) const {
  Step step;
  const double length = norm(direction_);
  if (!(length > 0 && length < infinity)) co_return step;
  const Vector g = linalg::times(1 / length, direction_);
  const double longest = 2 * std::max(1.0, norm(x_)) / length;
  const double shortest = 1e-3 * least_step(linalg::max_abs(x_)) / length;

  double t = std::min(longest, std::max(1.0, 1e3 * shortest));

  int spare_trials = null_steps_ > 0 ? 3 : 2;  // tried by value alone before a null step is considered
  for (int trial = 0; trial < max_trials && t >= shortest; ++trial) {
    step.y = along(x_, t, direction_);
    step.gradient = linalg::zeros(oracle.tells_subgradients ? x_.size() : 0);
    if (oracle.tells_subgradients)
      step.value = co_await value_and_subgradient(step.y, step.gradient);
    else
      step.value = co_yield step.y;
    const bool serious = step.value < value_ && step.value <= value_ - epsilon_left * t * descent_;  // (4)
    if (serious && trial == 0) t = co_await lengthen(oracle, t, longest, step);

    if (serious || (step.value < infinity && spare_trials-- <= 0)) {
      if (!oracle.tells_subgradients) {
        GradientEstimate taken = co_await oracle.gradient(step.y, step.value, g);
        step.gradient = std::move(taken.gradient);
        if (taken.unknown > 0) break;
      }
      step.locality = locality(step);
      const bool null = -step.locality + dot(direction_, step.gradient) >= -epsilon_right * descent_;  // (5)
      if (serious || null) {
        step.kind = serious ? Step::Kind::serious : Step::Kind::null;
        break;
      }
    }
    // The minimum of the parabola with slope -w at 0 through this value, safeguarded.
    const double vertex = 0.5 * t * descent_ / (step.value - value_ + t * descent_);
    t *= vertex > 0.15 ? std::min(vertex, 0.5) : 0.15;
  }
  co_return step;
}

bool InnerIteration::take(Step step, double ftol) {
  if (step.kind == Step::Kind::none) return false;
  const Vector s = along(step.y, -1, x_);
  const Vector u = along(step.gradient, -1, gradient_);
  last_step_ = norm(s);
  // BFGS stays positive definite if s'u > 0, and SR1 under the second test (Haarala, Miettinen and Mäkelä,
  // 2007).
  const bool keep_pair = dot(s, u) > 1e-10 * last_step_ * norm(u) &&
                         (step.kind == Step::Kind::serious || -dot(direction_, u) - dot(aggregate_, s) < 0);
  if (step.kind == Step::Kind::serious) {
    if (keep_pair) metric_.push(s, u);
    x_ = std::move(step.y);
    value_ = step.value;
    take_gradient(std::move(step.gradient));
  } else {
    update_sr1(s, u, keep_pair, aggregate(step));
    ++null_steps_;
  }
  return ++steps_ % static_cast<std::uint64_t>(20) != 0 || std::exchange(mark_, value_) - value_ > ftol;
}

// (7) and (8). Returns D times the new aggregate.
Vector InnerIteration::aggregate(const Step& step) {
  const std::array<const Vector*, 3> gradients{&gradient_, &step.gradient, &aggregate_};
  const std::array scaled{apply_metric(gradient_), apply_metric(step.gradient),
                          linalg::times(-1, direction_)};
  const std::array localities{0.0, step.locality, locality_};
  linalg::Table gram(3, 3);
  for (std::size_t i = 0; i < 3; ++i)
    for (std::size_t k = 0; k <= i; ++k) gram[i][k] = gram[k][i] = dot(scaled[i], *gradients[k]);
  std::array lambda{0.0, 0.0, 1.0};
  linalg::minimize_on_simplex(gram, localities, std::array{1.0, 1.0, 1.0}, lambda);

  const auto mixed = [&lambda](const Vector& a, const Vector& b, const Vector& c) {
    Vector sum = linalg::zeros(a.size());
    linalg::combine(std::array{a.data(), b.data(), c.data()}, lambda, sum);
    return sum;
  };
  aggregate_ = mixed(gradient_, step.gradient, aggregate_);
  locality_ = dot(lambda, localities);
  radius_ = lambda[1] * last_step_ + lambda[2] * radius_;
  return mixed(scaled[0], scaled[1], scaled[2]);
}

// `scaled` is D times the aggregate before the update. Over consecutive null steps v'Dv must not grow, so an
// update that would make it is skipped. So is one that would push out an older pair, which could not be
// undone.
void InnerIteration::update_sr1(const Vector& s, const Vector& u, bool keep_pair, const Vector& scaled) {
  if (null_steps_ == 0) {
    if (keep_pair) metric_.push(s, u);
    const std::optional<Vector> updated = metric_.sr1(aggregate_);
    sr1_ = updated && dot(aggregate_, *updated) > 0;  // pairs from serious steps can make it indefinite
    return set_direction(sr1_ && updated ? *updated : apply_metric(aggregate_));
  }
  if (keep_pair && metric_.size() < metric_.capacity()) {
    metric_.push(s, u);
    const Vector updated = apply_metric(aggregate_);
    const double curvature = dot(aggregate_, updated);
    if (curvature > 0 && curvature <= dot(aggregate_, scaled)) return set_direction(updated);
    metric_.drop_newest();
  }
  set_direction(scaled);
}

void InnerIteration::transfer(checkpoint::Archive& archive) {
  archive(started_, trusted_, steps_, mark_, x_, value_, gradient_, aggregate_, locality_, radius_,
          direction_, descent_, last_step_, null_steps_, sr1_, metric_);
}

}  // namespace ldgbm::methods::paper

#include "descent.hpp"

#include "balance.hpp"
#include "branch_and_bound.hpp"
#include "ldgbm/core/scaled_steps.hpp"
#include "ldgbm/core/tolerance.hpp"
#include "ldgbm/grid/parameters.hpp"

namespace ldgbm::methods::grid {
namespace {

// A step this long, over the radius, was limited by it.
constexpr double at_radius = 0.9;

// After a poor step the radius is at most so many times its length.
constexpr double beyond_step = 1.5;

// An arm that a bound cuts to less than this share is taken on the other side.
constexpr double shortest_arm = 0.3;

// At an infeasible point, this share of the tolerance is worth a step.
constexpr double share_while_infeasible = 1e-3;

}  // namespace

Descent::Descent(Lattice& lattice, Database& database, Penalties& penalties, Sample start)
    : lattice_(lattice),
      database_(database),
      penalties_(penalties),
      centre_(std::move(start)),
      radius_(tuning::grid_descent.first_radius),
      polled_at_(centre_.x) {}

void Descent::restart(Sample from, bool foreseen, std::optional<Sample> rival) {
  phase_ = Phase::step;
  centre_ = std::move(from);
  rival_ = std::move(rival);
  began_at_ = database_.evaluations();
  radius_ = lattice_.coarseness(centre_.x);
  foreseen_ = foreseen;
  poor_steps_ = polled_radius_ = 0;
}

Generator<> Descent::iterate(double tolerance, support::Random& random) {
  Generator<Phase> work = phase_ == Phase::poll ? poll(random) : step(tolerance, random);
  phase_ = co_await work;
  if (rival_) release_if_ahead(tolerance);
}

void Descent::release_if_ahead(double tolerance) {
  const double bar = penalties_(*rival_) - stop_slack * penalties_.ftol(tolerance, *rival_);
  if (penalties_(centre_) < bar && lattice_.problem().feasible(centre_.y)) return restart(centre_, foreseen_);
  if (database_.evaluations() - began_at_ > tuning::grid_descent.neighbour_budget * (lattice_.size() + 1))
    phase_ = Phase::ended;
}

bool Descent::held(double step) const { return rival_ && step > tuning::lattice.fine_step; }

double Descent::distance_to(const Vector& x) const {
  return length_of(linalg::along(x, -1, centre_.x), lattice_.scales(centre_.x));
}

/// Whether the last poll still vouches for the model.
bool Descent::polled() const {
  return polled_radius_ > 0 && radius_ > tuning::grid_descent.poll_lasts * polled_radius_ &&
         distance_to(polled_at_) <= std::min(radius_, polled_radius_);
}

/// A move of each variable that a step may change. Both sides are taken where the curvature matters at once:
/// for one value, and on a coarse grid.
std::vector<Vector> Descent::poll_points(support::Random& random) const {
  const tuning::GridDescent& rule = tuning::grid_descent;
  const bool one_value = !lattice_.problem().has_outputs();
  const Vector scales = lattice_.scales(centre_.x);
  const Vector steps = lattice_.steps(centre_.x);
  std::vector<Vector> points;
  for (std::size_t j = 0; j < scales.size(); ++j) {
    if (held(steps(j)) || (steps(j) > 2 * radius_ && lattice_.has_reals())) continue;
    const double share = one_value ? rule.value_arm : steps(j) > 0 ? rule.discrete_arm : rule.real_arm;
    const double arm =
        random.sign() * std::min(share * std::min(radius_, 1.0) * scales(j), lattice_.problem().box.width(j));
    int wanted = one_value || steps(j) > tuning::lattice.fine_step ? 2 : 1;
    for (const double side : {1.0, -1.0}) {
      const Move move{j, lattice_.moved(j, centre_.x(j), side * arm)};
      if (wanted == 0 || std::abs(move.to - centre_.x(j)) <= shortest_arm * std::abs(arm)) continue;
      --wanted;
      if (Vector point = after(centre_.x, move); !database_.holds(point)) points.push_back(std::move(point));
    }
  }
  return points;
}

Generator<Descent::Phase> Descent::poll(support::Random& random) {
  const std::vector<Sample> found = co_await database_.evaluate(poll_points(random));
  if (!rival_) lattice_.rescale(centre_.x, balancing_factors(lattice_, centre_, found, radius_));
  polled_at_ = centre_.x;
  polled_radius_ = radius_;
  poor_steps_ = 0;
  const Problem& problem = lattice_.problem();
  for (const Sample& sample : found)
    if (penalties_(sample) < penalties_(centre_) && problem.feasible(sample.y)) centre_ = sample;
  co_return Phase::step;
}

Box Descent::region() const {
  Box region = lattice_.region(centre_.x, radius_);
  const Vector steps = lattice_.steps(centre_.x);
  for (std::size_t j = 0; j < steps.size(); ++j)
    if (held(steps(j))) region.lower(j) = region.upper(j) = centre_.x(j);
  return region;
}

bool Descent::hopeless(double predicted, double length, const sqp::Merit& merit) const {
  const tuning::GridDescent& rule = tuning::grid_descent;
  const double optimism = length < at_radius * radius_ ? rule.optimism : rule.optimism_at_radius;
  return rival_ && optimism * predicted < merit(centre_.y) - merit(rival_->y);
}

Generator<Descent::Phase> Descent::step(double tolerance, support::Random& random) {
  // 1. Fit the model, and find its lowest point on the grid.
  const Box trusted = region();
  if (trusted.lower == trusted.upper) co_return at_minimum_of_merit();
  const Model model(lattice_, database_, centre_, radius_);
  const Relaxation relaxation = penalties_.relax(model, trusted);
  const double before = relaxation.merit()(centre_.y);
  const auto open = [this](const Vector& x) {
    return !database_.tried(x) || (lattice_.has_reals() && lattice_.key(x) == lattice_.key(centre_.x));
  };
  const Selection selection = branch_and_bound(relaxation, lattice_, {trusted, open, 1, before}, random);
  const double predicted = selection.best.empty() ? 0 : before - selection.best[0].value;
  const double relaxed = before - relaxation.root().value;
  const double relaxed_length = distance_to(relaxation.root().x);

  // 2. If it promises too little, make sure of the model, and then shrink the region or end.
  const bool sure = polled() || foreseen_;
  if (hopeless(std::max(predicted, relaxed), relaxed_length, relaxation.merit()))
    co_return sure ? Phase::ended : Phase::poll;
  const double least = penalties_.ftol(tolerance, centre_) *
                       (lattice_.problem().feasible(centre_.y) ? 1 : share_while_infeasible);
  // Far from the answer, a region may be too small to show a reduction that matters.
  const bool growing = poor_steps_ == 0 && relaxed_length >= at_radius * radius_ &&
                       radius_ >= tuning::grid_descent.first_radius;
  if (!(predicted > (growing ? 0 : least))) {
    penalties_.adopt(relaxation);
    if (!sure) co_return Phase::poll;
    radius_ = tuning::grid_descent.shrink * std::min(radius_, 2 * relaxed_length);
    const bool exhausted = !(relaxed > least) || !(radius_ > tuning::grid_descent.least_radius);
    co_return exhausted ? at_minimum_of_merit() : Phase::step;
  }

  // 3. Try the point, and move there if it is lower.
  const Candidate& expected = selection.best[0];
  const std::vector<Sample> found = co_await database_.evaluate(std::vector(1, expected.x));
  penalties_.adopt(relaxation);
  const double ratio = (before - penalties_(found[0])) / predicted;
  const double length = distance_to(expected.x);
  penalties_.note_trial(relaxation, expected, found[0]);
  const Phase next = follow_ratio(ratio, length);
  if (penalties_(found[0]) < penalties_(centre_)) centre_ = found[0];
  co_return next;
}

Descent::Phase Descent::follow_ratio(double ratio, double length) {
  const tuning::GridDescent& rule = tuning::grid_descent;
  foreseen_ = std::abs(ratio - 1) < rule.accurate_share;
  if (ratio >= rule.good_ratio)
    radius_ = std::min(rule.most_radius, std::clamp(rule.shrink * radius_, 2 * length, 4 * length));
  poor_steps_ = std::max(0.0, poor_steps_ + (ratio >= rule.poor_ratio ? -1 : 1));
  if (ratio >= rule.poor_ratio) return Phase::step;

  // One value tells the model less than many outputs do, so its region shrinks over several steps.
  const bool one_value = !lattice_.problem().has_outputs();
  const double retries =
      (one_value ? rule.retries_of_value : rule.retries) * static_cast<double>(lattice_.size());
  const bool sure = polled();
  const bool poll_due = !sure && poor_steps_ > retries;
  const bool too_wide = sure || !(ratio >= rule.bad_ratio);
  if (too_wide || !poll_due)
    radius_ = std::clamp(beyond_step * length, one_value ? rule.shrink * radius_ : 0, radius_);
  if (too_wide) radius_ /= 1 + (1 / rule.shrink - 1) / (one_value ? 1 + retries : 1);

  if (!(radius_ >= rule.least_radius)) return Phase::ended;
  const bool below_grid =
      radius_ < (one_value ? rule.end_of_value : rule.end_of_outputs) * lattice_.fineness(centre_.x);
  if (below_grid) return sure ? Phase::ended : Phase::poll;
  return poll_due ? Phase::poll : Phase::step;
}

/// If that is infeasible, and yet below the best point, the penalty parameters are too low.
Descent::Phase Descent::at_minimum_of_merit() {
  const Sample& best = database_.best().sample();
  const auto misleads = [&] { return penalties_(centre_) < penalties_(best) || centre_.x == best.x; };
  if (lattice_.problem().feasible(centre_.y) || !misleads() || !penalties_.raise_against(centre_))
    return Phase::ended;
  radius_ = std::max(radius_, lattice_.coarseness(centre_.x));
  return misleads() ? Phase::step : Phase::ended;
}

Report Descent::report() const {
  const Outputs& shape = lattice_.problem().shape;
  return {.phase = name_of(phase_, phase_names),
          .value = loss_of(shape, centre_.y),
          .violation = violation_of(shape, centre_.y),
          .step = radius_};
}

void Descent::transfer(checkpoint::Archive& archive) {
  bool rivalled = has_rival();
  archive.choice(phase_, Phase::ended);
  archive(centre_, rivalled, began_at_, radius_, foreseen_, poor_steps_, polled_at_, polled_radius_);
  if (rivalled && archive.reading()) rival_ = centre_;  // for its lengths
  if (rivalled) archive(*rival_);
  checkpoint::Archive::require(radius_ >= 0 && radius_ < infinity, "a radius is impossible");
  lattice_.require_point(centre_.x);
}

}  // namespace ldgbm::methods::grid

#include "wide.hpp"

#include "../composite/sizes.hpp"
#include "../composite/weights.hpp"
#include "ldgbm/coroutine/driver.hpp"

namespace ldgbm::methods::rough {
namespace {

using composite::length_of;
using linalg::along;
using linalg::infinity;

// Each arm varies by this share, so that no grid of the model's is met twice in the same way.
constexpr double arm_variation = 0.2;

// A round that moves less than this share of the width narrows the next by the factor.
constexpr double short_move = 0.5;
constexpr double narrowing = 0.3;
constexpr double least_width = 1e-3;
constexpr int most_idle_rounds = 3;

// The radius grows after a step that gains the first share of what it expected. Under the second it is a
// miss, and the radius narrows.
constexpr double good_gain = 0.33;
constexpr double poor_gain = 0.1;
constexpr double widening = 2.7;
constexpr double miss_narrowing = 0.7;
constexpr double widest_radius = 0.6;

// A round ends after this many misses in a row, and one more for each so many variables. Or at a step below
// this share of the width, of which the readings say nothing.
constexpr std::size_t spare_misses = 2;
constexpr std::size_t variables_per_miss = 3;
constexpr double shortest_step = 0.02;

// An inequality is aimed at from inside, by this share of what a step changes it by.
constexpr double wide_margin = 0.01;

/// The loss, and the constraints.
Vector reduced(const Outputs& shape, double value, View outputs) {
  Vector y = linalg::filled(1 + shape.constraints(), value);
  if (shape.constraints() > 0) std::ranges::copy(outputs.last(shape.constraints()), y.begin() + 1);
  return y;
}

/// Runs `asking`, and returns the reduced readings that did not fail.
Generator<std::vector<Reading>> readings_of(Generator<std::vector<double>> asking, const Outputs& shape) {
  std::vector<Reading> readings;
  const Fold keep = [&](View y, const coroutine::Probes& probes, std::size_t k) {
    readings.push_back({coroutine::point_of<Vector>(probes, k), reduced(shape, probes.values[k], y)});
    return probes.values[k];
  };
  std::vector<double> values;
  co_await run_folded(coroutine::keep(std::move(asking), values), keep);
  co_return readings;
}

}  // namespace

Wide::Wide(const Setup& setup, const Spot& start, const Vector& outputs, Vector sizes, double width)
    : setup_(setup),
      sizes_(std::move(sizes)),
      centre_{start.x, reduced(setup.shape, start.value, outputs)},
      surrogate_(centre_.y.size(), start.x.size()),
      merit_({Loss::sum, 1, setup.shape.inequalities, setup.shape.equalities}),
      multipliers_(linalg::zeros(centre_.y.size())),
      width_(width),
      radius_(width),
      round_start_(start.x) {
  multipliers_(0) = 1;
  take_in(centre_);
}

Generator<> Wide::iterate(support::Random& random) { return star_due_ ? take_star(random) : step(); }

bool Wide::ended() const { return width_ < least_width || idle_rounds_ >= most_idle_rounds; }

void Wide::take_in(const Reading& reading) { surrogate_.add(reading, centre_.x, sizes_); }

/// No weight makes up for raising a flag.
double Wide::merit_of(const Reading& reading) const {
  for (std::size_t i = 1; i <= merit_.shape.inequalities; ++i)
    if ((reading.y(i) > 0) != (centre_.y(i) > 0) && surrogate_.is_flag(i))
      return reading.y(i) > 0 ? infinity : -infinity;
  return merit_(reading.y);
}

void Wide::move_to_lowest(const std::vector<Reading>& readings) {
  for (const Reading& reading : readings)
    if (merit_of(reading) < merit_(centre_.y)) centre_ = reading;
}

Generator<> Wide::take_star(support::Random& random) {
  std::vector<Move> moves;
  for (std::size_t j = 0; j < sizes_.size(); ++j) {
    const double arm = width_ * sizes_(j) * random.uniform(1 - arm_variation, 1 + arm_variation);
    const double from = centre_.x(j);
    const double ahead = setup_.box.beside(j, from, arm);
    const double behind = setup_.box.clamp(j, from - (ahead - from));
    moves.push_back({j, ahead});
    moves.push_back({j, behind != from ? behind : 0.5 * (from + ahead)});
  }
  const std::vector<Reading> readings = co_await readings_of(values_after(centre_.x, moves), setup_.shape);

  for (const Reading& reading : readings) take_in(reading);
  const Surrogate::Fit fit = surrogate_.fit(centre_, linalg::times(width_, sizes_), multipliers_);
  composite::relax_weights(merit_, centre_.y, fit.slopes.norms(sizes_), multipliers_);
  round_start_ = centre_.x;
  move_to_lowest(readings);
  radius_ = width_;
  misses_ = 0;
  star_due_ = false;
}

Generator<> Wide::step() {
  const Surrogate::Fit fit =
      surrogate_.fit(centre_, linalg::times(std::max(radius_, width_), sizes_), multipliers_);
  const Vector norms = fit.slopes.norms(sizes_);
  composite::Merit merit = merit_;
  Vector y = centre_.y;
  for (std::size_t i = 1; i <= merit.shape.inequalities; ++i) {
    // A flag is taken to change where its fit is half way up.
    if (surrogate_.is_flag(i) && y(i) <= 0) y(i) = std::min(fit.levels(i) - 0.5, y(i));
    merit.margins(i) = surrogate_.is_flag(i) ? 0 : wide_margin * radius_ * norms(i);
  }
  const linalg::Table no_squares;
  const composite::Planner planner{
      fit.slopes, no_squares, &fit.curvature, linalg::zeros(sizes_.size()),
      composite::steps_within(linalg::times(radius_, sizes_), centre_.x, setup_.box)};
  const composite::Plan plan = composite::steer(merit, planner, y, norms, sizes_, false);
  const double expected = merit(y) - plan.expected(merit);
  const double length = length_of(plan.step, sizes_);
  if (!(expected > 0 && length > shortest_step * width_)) co_return end_round();
  const std::vector<Vector> point(1, setup_.box.along(centre_.x, 1, plan.step));
  const std::vector<Reading> readings = co_await readings_of(values_at(point), setup_.shape);

  merit_ = std::move(merit);
  multipliers_ = plan.multipliers;
  for (const Reading& reading : readings) take_in(reading);
  const double gain = readings.empty() ? 0 : merit_(centre_.y) - merit_of(readings.front());
  move_to_lowest(readings);
  if (gain >= good_gain * expected)
    radius_ = std::clamp(widening * length, radius_, std::max(radius_, widest_radius));
  if (gain < poor_gain * expected) radius_ = miss_narrowing * std::min(radius_, widening * length);
  misses_ = gain < poor_gain * expected ? misses_ + 1 : 0;
  if (misses_ >= spare_misses + sizes_.size() / variables_per_miss) end_round();
}

void Wide::end_round() {
  const double moved = length_of(along(centre_.x, -1, round_start_), sizes_);
  if (moved < short_move * width_) width_ *= narrowing;
  idle_rounds_ = moved > 0 ? 0 : idle_rounds_ + 1;
  star_due_ = true;
}

void Wide::transfer(checkpoint::Archive& archive) {
  archive(sizes_, centre_, surrogate_, merit_.weights, merit_.margins, multipliers_, width_, radius_,
          star_due_, round_start_, misses_, idle_rounds_);
}

}  // namespace ldgbm::methods::rough

#include "wide_search.hpp"

#include "ldgbm/core/scaled_steps.hpp"
#include "ldgbm/coroutine/driver.hpp"
#include "ldgbm/sqp/penalty.hpp"
#include "ldgbm/strategy/parameters.hpp"

namespace ldgbm::methods::strategy {
namespace {

using linalg::along;

// A step costs about (8 n)^3, and a poll 2 n evaluations.
constexpr std::size_t max_wide_dimension = 50;
constexpr std::size_t max_wide_constraints = 1000;

/// The box, or else the size of each variable.
Vector scales_around(Vector x, const Box* box) {
  for (std::size_t j = 0; j < x.size(); ++j)
    x(j) = box != nullptr ? box->width(j)
           : x(j) == 0    ? 1
                          : std::max(tuning::wide_search.least_open_scale, std::abs(x(j)));
  return x;
}

/// The loss, and the constraints.
Vector reduced(const Outputs& shape, double value, View outputs) {
  Vector y = linalg::filled(1 + shape.constraints(), value);
  if (shape.constraints() > 0) std::ranges::copy(outputs.last(shape.constraints()), y.begin() + 1);
  return y;
}

/// Runs `asking`, and returns the reduced samples that did not fail.
Generator<std::vector<Sample>> samples_of(Generator<std::vector<double>> asking, const Outputs& shape) {
  std::vector<Sample> samples;
  const Fold keep = [&](View y, const coroutine::Probes& probes, std::size_t k) {
    samples.push_back({coroutine::point_of<Vector>(probes, k), reduced(shape, probes.values[k], y)});
    return probes.values[k];
  };
  std::vector<double> values;
  co_await run_folded(coroutine::keep(std::move(asking), values), keep);
  co_return samples;
}

}  // namespace

bool WideSearch::affordable(const Problem& problem) {
  return problem.dimension() <= max_wide_dimension && problem.shape.constraints() <= max_wide_constraints;
}

bool WideSearch::boxed(const Problem& problem, const Vector& x) {
  for (std::size_t j = 0; j < x.size(); ++j)
    if (problem.box.width(j) > tuning::wide_search.widest_box * std::max(1.0, std::abs(x(j)))) return false;
  return true;
}

WideSearch::WideSearch(const Problem& problem, const Incumbent& start, bool in_box)
    : problem_(problem),
      scales_(scales_around(start.x(), in_box ? &problem.box : nullptr)),
      centre_{start.x(), reduced(problem.shape, start.value(), start.sample().y)},
      surrogate_(centre_.y.size(), problem.dimension()),
      merit_({Loss::sum, 1, problem.shape.inequalities, problem.shape.equalities}),
      multipliers_(linalg::zeros(centre_.y.size())),
      width_(in_box ? tuning::wide_search.boxed_width : tuning::wide_search.open_width),
      radius_(width_),
      round_start_(start.x()) {
  multipliers_(0) = 1;
  take_in(centre_);
}

Generator<> WideSearch::iterate(const Observations& seen, support::Random& random) {
  return poll_due_ ? poll(seen.binary_constraints(), random)
                   : step(seen.binary_constraints(), seen.incumbent());
}

bool WideSearch::ended() const {
  return width_ < tuning::wide_search.least_width || idle_rounds_ >= tuning::wide_search.most_idle_rounds;
}

bool WideSearch::closes_in_on(const Vector& x) const {
  return width_ < tuning::wide_search.same_basin &&
         length_of(along(x, -1, centre_.x), scales_) < tuning::wide_search.narrowing * width_;
}

void WideSearch::take_in(const Sample& sample) { surrogate_.add(sample, centre_.x, scales_); }

/// No penalty makes up for violating a binary constraint.
double WideSearch::merit_of(const Sample& sample, const BinaryConstraints& binary) const {
  for (std::size_t i = 1; i <= merit_.shape.inequalities; ++i)
    if (sample.y(i) != centre_.y(i) && threshold(binary, i))
      return sample.y(i) > centre_.y(i) ? infinity : -infinity;
  return merit_(sample.y);
}

void WideSearch::move_to_lowest(const std::vector<Sample>& samples, const BinaryConstraints& binary) {
  for (const Sample& sample : samples)
    if (merit_of(sample, binary) < merit_(centre_.y)) centre_ = sample;
}

Generator<> WideSearch::poll(const BinaryConstraints& binary, support::Random& random) {
  std::vector<Move> moves;
  for (std::size_t j = 0; j < scales_.size(); ++j) {
    const double arm =
        width_ * scales_(j) *
        random.uniform(1 - tuning::wide_search.width_variation, 1 + tuning::wide_search.width_variation);
    const double from = centre_.x(j);
    const double ahead = problem_.box.beside(j, from, arm);
    const double behind = problem_.box.clamp(j, from - (ahead - from));
    moves.push_back({j, ahead});
    moves.push_back({j, behind != from ? behind : 0.5 * (from + ahead)});
  }
  const std::vector<Sample> samples = co_await samples_of(values_after(centre_.x, moves), problem_.shape);

  for (const Sample& sample : samples) take_in(sample);
  const Surrogate::Fit fit = surrogate_.fit(centre_, linalg::times(width_, scales_), multipliers_);
  sqp::relax_penalties(merit_, centre_.y, fit.jacobian.norms(scales_), multipliers_);
  round_start_ = centre_.x;
  move_to_lowest(samples, binary);
  radius_ = width_;
  rejections_ = steps_ = 0;
  poll_due_ = false;
}

Generator<> WideSearch::step(const BinaryConstraints& binary, const Incumbent& best) {
  const Surrogate::Fit fit =
      surrogate_.fit(centre_, linalg::times(std::max(radius_, width_), scales_), multipliers_);
  const Vector norms = fit.jacobian.norms(scales_);
  sqp::Merit merit = merit_;
  Vector y = centre_.y;
  for (std::size_t i = 1; i <= merit.shape.inequalities; ++i) {
    // A binary constraint is taken to change where its fit is half way between its values.
    const std::optional<double> middle = threshold(binary, i);
    if (middle) y(i) = y(i) < *middle ? std::min(fit.levels(i) - *middle, 0.0) : 2 * (y(i) - *middle);
    merit.backoffs(i) = middle ? 0 : tuning::wide_search.backoff_share * radius_ * norms(i);
  }
  const linalg::Curvature no_squares;
  const linalg::Curvature curvature(fit.curvature);
  const sqp::Subproblem subproblem{
      fit.jacobian, no_squares, &curvature, linalg::zeros(scales_.size()),
      sqp::steps_within(linalg::times(radius_, scales_), centre_.x, problem_.box)};
  const sqp::Solution solution =
      sqp::solve_with_steering(merit, subproblem, y, norms, scales_, problem_.feasibility);
  const double predicted = merit(y) - solution.model_value(merit);
  const double length = length_of(solution.step, scales_);
  if (!(predicted > 0 && length > tuning::wide_search.shortest_step * width_)) co_return end_round();
  const std::vector<Vector> point(1, problem_.box.along(centre_.x, 1, solution.step));
  // In a corner of the box, that may be the very point that a local search has found.
  std::vector<Sample> samples{{best.x(), reduced(problem_.shape, best.value(), best.sample().y)}};
  if (point[0] != best.x()) samples = co_await samples_of(values_at(point), problem_.shape);

  merit_ = std::move(merit);
  multipliers_ = solution.multipliers;
  for (const Sample& sample : samples) take_in(sample);
  const double reduction = samples.empty() ? 0 : merit_(centre_.y) - merit_of(samples.front(), binary);
  move_to_lowest(samples, binary);
  if (reduction >= tuning::wide_search.good_ratio * predicted)
    radius_ = std::clamp(tuning::wide_search.radius_growth * length, radius_,
                         std::max(radius_, tuning::wide_search.widest_radius));
  if (reduction < tuning::wide_search.poor_ratio * predicted)
    radius_ =
        tuning::wide_search.radius_shrink * std::min(radius_, tuning::wide_search.radius_growth * length);
  rejections_ = reduction < tuning::wide_search.poor_ratio * predicted ? rejections_ + 1 : 0;
  if (++steps_ >= tuning::wide_search.most_steps_per_variable * scales_.size() ||
      rejections_ >=
          tuning::wide_search.spare_rejections + scales_.size() / tuning::wide_search.variables_per_rejection)
    end_round();
}

void WideSearch::end_round() {
  const double moved = length_of(along(centre_.x, -1, round_start_), scales_);
  if (moved < tuning::wide_search.short_move * width_ ||
      ++rounds_ == tuning::wide_search.most_rounds_at_a_width) {
    width_ *= tuning::wide_search.narrowing;
    rounds_ = 0;
  }
  idle_rounds_ = moved > 0 ? 0 : idle_rounds_ + 1;
  poll_due_ = true;
}

Report WideSearch::report() const {
  return {.phase = poll_due_ ? "poll" : "step",
          .activity = "searching widely, for the trend of f",
          .value = centre_.y(0),
          .violation = violation_of(merit_.shape, centre_.y),
          .step = poll_due_ ? width_ : radius_};
}

void WideSearch::transfer(checkpoint::Archive& archive) {
  archive(scales_, centre_, surrogate_, merit_.penalties, merit_.backoffs, multipliers_, width_, radius_,
          poll_due_, round_start_, rejections_, idle_rounds_, rounds_, steps_);
}

}  // namespace ldgbm::methods::strategy

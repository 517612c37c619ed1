#include "ldgbm/strategy/start_points.hpp"

#include <bit>
#include <boost/random/sobol.hpp>
#include <cmath>
#include <unordered_set>

#include "ldgbm/strategy/parameters.hpp"
#include "ldgbm/support/random.hpp"

namespace ldgbm::methods::strategy {
namespace {

// Boost's table ends here. Further variables are drawn at random.
constexpr std::size_t max_sobol_dimension = boost::random::default_sobol_table::max_dimension;

// 16 MB, for all candidates of a start.
constexpr std::size_t max_candidate_numbers = 2'000'000;

// Differences of coordinates stay finite within this.
constexpr double furthest_start = 0x1p1000;

/// The logarithm to base 2, plus a constant, and linear between the powers of 2. Unlike std::log2 it has the
/// same bits everywhere.
double rough_log(double x) { return 0x1p-52 * static_cast<double>(std::bit_cast<std::int64_t>(std::abs(x))); }

double rough_exp(double t) {
  return std::bit_cast<double>(
      static_cast<std::int64_t>(0x1p52 * std::clamp(t, 0.0, rough_log(furthest_start))));
}

double log_uniform(double low, double high, double share) {
  return rough_exp(rough_log(low) + share * (rough_log(high) - rough_log(low)));
}

/// With a variance of 1, and close to normal.
double bell(support::Random& random) {
  const auto [a, b, c] = random.three_centred();
  return 2 * (a + b + c);
}

}  // namespace

StartPoints::Range::Range(double x0, double size, double lower, double upper, const Domain& domain)
    : lower_(lower), upper_(upper), axis_(domain) {
  const tuning::StartPoints& tuned = tuning::start_points;
  for (double value = lower; axis_.listed() && value <= upper; value = axis_.next(value, 1))
    listed_.push_back(value);
  // A lower bound of 0 says only that the variable is positive, and its start then shows the decades.
  const bool down_to_zero = lower == 0 && x0 > 0 && upper < infinity && upper >= tuned.decades_ratio * x0 &&
                            upper <= tuned.widest_bounds * size;
  by_decades_ = !axis_.listed() && (down_to_zero || (lower > 0 && upper >= tuned.decades_ratio * lower &&
                                                     upper <= tuned.widest_ratio * x0));
  // The first and last value of a grid get as large a share as the others.
  const double margin = axis_.listed() ? 0.5 : by_decades_ || !axis_.discrete() ? 0 : 0.5 * domain.step();
  least_ =
      to_t(down_to_zero && by_decades_ ? x0 / tuned.below_start : std::max(lower, -furthest_start)) - margin;
  most_ = to_t(std::min(upper, furthest_start)) + margin;
  centre_ = std::clamp(to_t(x0), least_, std::max(least_, most_));
  if (!axis_.listed() && !by_decades_ && upper - lower > tuned.widest_bounds * size)
    radius_ = std::min(tuned.open_radius * size, furthest_start);
}

double StartPoints::Range::to_t(double x) const {
  if (axis_.listed()) return static_cast<double>(std::ranges::lower_bound(listed_, x) - listed_.begin());
  return by_decades_ ? rough_log(x) : x;
}

double StartPoints::Range::from_t(double t) const {
  if (axis_.listed())
    return listed_[std::min(static_cast<std::size_t>(std::max(t + 0.5, 0.0)), listed_.size() - 1)];
  return std::clamp(axis_.nearest(by_decades_ ? rough_exp(t) : t), lower_, upper_);
}

std::pair<double, double> StartPoints::Range::region(double stretch) const {
  return {std::max(least_, centre_ - stretch * radius_), std::min(most_, centre_ + stretch * radius_)};
}

double StartPoints::Range::at(double share, double stretch) const {
  const auto [low, high] = region(stretch);
  return from_t(low + share * (high - low));
}

double StartPoints::Range::away_from(double x, double share) const {
  const auto [low, high] = region(1);
  const double close = tuning::start_points.least_redraw * (high - low);
  const double gap_begin = std::clamp(to_t(x) - close, low, std::max(low, high));
  const double gap = std::clamp(to_t(x) + close, low, std::max(low, high)) - gap_begin;
  const double t = low + share * (high - low - gap);
  return from_t(t < gap_begin ? t : t + gap);
}

double StartPoints::Range::moved(double x, double share) const {
  const double t = to_t(x) + share * std::min(most_ - least_, 2 * radius_);
  // It is reflected at a bound, where clipping would pile the starts up.
  return from_t(t < least_ ? 2 * least_ - t : t > most_ ? 2 * most_ - t : t);
}

StartPoints::StartPoints(const Vector& x0, const Vector& sizes, const Box& box,
                         const std::vector<Domain>& domains, std::uint64_t seed)
    : seed_(seed) {
  for (std::size_t j = 0; j < x0.size(); ++j) {
    ranges_.emplace_back(x0(j), sizes(j), box.lower(j), box.upper(j),
                         domains.empty() ? Domain() : domains[j]);
    if (!ranges_.back().fixed()) free_.push_back(j);
  }
}

Vector StartPoints::spread(std::uint64_t k) const {
  const std::size_t dimension = std::min(free_.size() + 1, max_sobol_dimension);
  boost::random::sobol sequence(dimension);
  // Boost leaves out the origin, without which the first 2^m points are not evenly spread.
  if (k > 0) sequence.seed(k - 1);
  support::Random shift(seed_, 0);
  support::Random rest(~seed_, k);
  std::vector<double> shares(free_.size() + 1);
  for (std::size_t i = 0; i < shares.size(); ++i) {
    const std::uint64_t bits = i >= dimension ? rest.bits() : k > 0 ? sequence() : 0;
    shares[i] = 0x1p-53 * static_cast<double>((bits ^ shift.bits()) >> 11U);
  }
  const tuning::StartPoints& tuned = tuning::start_points;
  const double stretch = log_uniform(tuned.least_stretch, tuned.most_stretch, shares.back());
  Vector x = linalg::zeros(ranges_.size());
  for (std::size_t j = 0, i = 0; j < x.size(); ++j)
    x(j) = ranges_[j].at(ranges_[j].fixed() ? 0 : shares[i++], stretch);
  return x;
}

Vector StartPoints::stepped(const Vector& x, std::uint64_t k) const {
  support::Random random(seed_, k + 1);
  const double step =
      log_uniform(tuning::start_points.least_step, tuning::start_points.most_step, random.uniform());
  Vector moved = x;
  for (const std::size_t j : free_) moved(j) = ranges_[j].moved(x(j), step * bell(random));
  return moved;
}

std::vector<Vector> StartPoints::redrawn(const Vector& x, std::uint64_t k) const {
  const tuning::StartPoints& tuned = tuning::start_points;
  support::Random random(seed_, k + 1);
  const std::size_t wanted =
      std::min(tuned.candidates * (free_.size() + 1), max_candidate_numbers / x.size());
  std::vector<Vector> candidates;
  std::unordered_set<std::uint64_t> drawn{support::hash_of(x)};
  for (std::size_t i = 0; i < std::max<std::size_t>(wanted, 1); ++i) {
    Vector moved = x;
    for (std::size_t count = 1 + random.below(tuned.most_redrawn); count > 0; --count) {
      const std::size_t j = free_[random.below(free_.size())];
      moved(j) = ranges_[j].away_from(x(j), random.uniform());
    }
    if (drawn.insert(support::hash_of(moved)).second) candidates.push_back(std::move(moved));
  }
  if (candidates.empty()) candidates.push_back(x);
  return candidates;
}

}  // namespace ldgbm::methods::strategy

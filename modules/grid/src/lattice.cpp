#include "lattice.hpp"

#include "ldgbm/grid/parameters.hpp"
#include "ldgbm/support/random.hpp"

namespace ldgbm::methods::grid {

namespace {

// A scale leaves room for shorter steps in the digits of its variable, and stays within this factor of the
// guess.
constexpr double least_share_of_size = 1e-8;
constexpr double most_factor = 1e12;

}  // namespace

Lattice::Lattice(const Problem& problem, const Vector& start)
    : problem_(problem),
      discrete_(Slice::Of::discrete, problem.axes, start.size()),
      least_scales_(gaps(start)),
      factors_(linalg::filled(start.size(), 1)) {
  for (std::size_t j = 0; j < size(); ++j) least_scales_(j) = least_scale(j, start(j), least_scales_(j));
}

double Lattice::least_scale(std::size_t j, double start, double gap) const {
  const bool real = !axis(j).discrete();
  const double width = problem_.box.width(j);
  if (problem_.scale_stated) return real ? 1 : problem_.stated_scale(j);
  if (positive(j)) return real ? tuning::lattice.least_share * std::min(start, width) : 0;
  const double size = std::max(real ? 1 : tuning::lattice.steps_per_scale * gap, std::abs(start));
  return width <= tuning::lattice.widest_box * size ? 0.5 * width : real ? 1 : 0;
}

std::uint64_t Lattice::key(const Vector& x) const { return support::hash_of(discrete_.of(x)); }

Vector Lattice::gaps(const Vector& x) const {
  Vector gaps = linalg::zeros(x.size());
  for (const std::size_t j : discrete_.indices()) {
    const double up = next(j, x(j), 1) - x(j);
    const double down = x(j) - next(j, x(j), -1);
    gaps(j) = up > 0 && down > 0 ? 0.5 * (up + down) : up + down;
  }
  return gaps;
}

double Lattice::guessed_scale(std::size_t j, double x, double gap) const {
  const double size = problem_.scale_stated ? 0 : std::min(std::abs(x), problem_.box.width(j));
  return std::max({tuning::lattice.steps_per_scale * gap, least_scales_(j), size});
}

Vector Lattice::scales(const Vector& x) const {
  Vector scales = gaps(x);
  for (std::size_t j = 0; j < size(); ++j)
    scales(j) = std::max(tuning::lattice.steps_per_scale * scales(j),
                         factors_(j) * guessed_scale(j, x(j), scales(j)));
  return scales;
}

void Lattice::rescale(const Vector& x, View factors) {
  const Vector former = scales(x);
  const Vector steps = gaps(x);
  for (std::size_t j = 0; j < size(); ++j) {
    const double least =
        std::max(tuning::lattice.steps_per_scale * steps(j), least_share_of_size * std::abs(x(j)));
    const double scale =
        std::max(least, std::min(factors[j] * former(j), std::max(former(j), problem_.box.width(j))));
    if (factors[j] != 1)
      factors_(j) = std::clamp(scale / guessed_scale(j, x(j), steps(j)), 1 / most_factor, most_factor);
  }
}

void Lattice::transfer(checkpoint::Archive& archive) {
  archive(least_scales_, factors_);
  for (std::size_t j = 0; j < size(); ++j)
    checkpoint::Archive::require(
        factors_(j) >= 1 / most_factor && factors_(j) <= most_factor && std::isfinite(least_scales_(j)),
        "a scale is impossible");
}

Vector Lattice::steps(const Vector& x) const {
  Vector steps = gaps(x);
  linalg::divide_by(scales(x), steps);
  return steps;
}

Box Lattice::region(const Vector& x, double radius, int steps) const {
  const Vector reach = linalg::times(radius, scales(x));
  Box box{x, x};
  for (std::size_t j = 0; j < size(); ++j) {
    const double down = positive(j) ? std::min(reach(j), tuning::lattice.most_shrinking * x(j)) : reach(j);
    for (int step = 0; step < steps && axis(j).discrete(); ++step) {
      box.lower(j) = next(j, box.lower(j), -1);
      box.upper(j) = next(j, box.upper(j), 1);
    }
    box.lower(j) = std::min(box.lower(j), axis(j).ceil(problem_.box.clamp(j, x(j) - down)));
    box.upper(j) = std::max(box.upper(j), axis(j).floor(problem_.box.clamp(j, x(j) + reach(j))));
  }
  return box;
}

double Lattice::next(std::size_t j, double x, double side) const {
  return problem_.box.clamp(j, axis(j).next(x, side));
}

double Lattice::moved(std::size_t j, double x, double distance) const {
  const double to = nearest(j, x + distance);
  return to != x ? to : next(j, x, distance);
}

std::vector<Move> Lattice::single_steps(const Vector& x) const {
  std::vector<Move> moves;
  for (const std::size_t j : discrete_.indices())
    for (const double side : {-1.0, 1.0})
      if (const double to = next(j, x(j), side); to != x(j)) moves.push_back({j, to});
  return moves;
}

void Lattice::require_point(const Vector& x) const {
  for (std::size_t j = 0; j < size(); ++j)
    checkpoint::Archive::require(std::isfinite(x(j)) && nearest(j, x(j)) == x(j), "a point is off the grid");
}

}  // namespace ldgbm::methods::grid

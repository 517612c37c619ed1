#include "interior.hpp"
#include "ldgbm/bundle/parameters.hpp"
#include "ldgbm/core/scaled_steps.hpp"

namespace ldgbm::methods::bundle {
namespace {

/// The sum of the axes' sides on which f has a value.
Generator<Vector> good_sides(const Vector& x, double distance, const Box& box) {
  const std::vector<Move> moves = both_sides(x, distance, box);
  const std::vector<double> values = co_await values_after(x, moves);
  Vector sum = linalg::zeros(x.size());
  for (std::size_t k = 0; k < moves.size(); ++k)
    if (values[k] < infinity) sum(moves[k].j) += (moves[k].to - x(moves[k].j)) / distance;
  co_return sum;
}

}  // namespace

// Near x the good region is a cone. If that is convex, a sum of directions within it lies deeper within it.
Generator<std::optional<Point>> find_interior(const Vector& x, double distance, const Box& box,
                                              support::Random& random) {
  const std::size_t n = x.size();
  // Further out than this, points would only be projected onto the faces of the box.
  distance = std::min(distance, std::max(1.0, linalg::max_abs(x)));
  for (std::size_t j = 0; j < n; ++j)
    distance = std::min(distance, tuning::interior.share_of_box * box.width(j));
  Vector inward = co_await good_sides(x, distance, box);
  const auto found = [&inward] { return linalg::max_abs(inward) > 0; };

  // In a slanted corner few axes are good, and their sum may lie on the boundary. Random directions add to
  // it.
  bool added = false;
  for (std::size_t tried = 0; tried < tuning::interior.directions_per_variable * (n + 1) && !added;
       tried += tuning::interior.directions_at_once) {
    const Vector heading = linalg::times(found() ? 1 / linalg::norm(inward) : 0, inward);
    std::vector<Vector> points;
    for (std::size_t k = 0; k < tuning::interior.directions_at_once; ++k) {
      const Vector direction = linalg::along(random_direction(n, random),
                                             static_cast<double>(k % tuning::interior.leanings), heading);
      points.push_back(box.along(x, distance, direction));
    }
    const std::vector<double> values = co_await values_at(points);
    inward = heading;
    for (std::size_t k = 0; k < points.size(); ++k) {
      if (values[k] == infinity) continue;
      linalg::add_multiple(1 / distance, linalg::along(points[k], -1, x), inward);
      added = true;
    }
  }
  if (!found()) co_return std::nullopt;
  const Vector y = box.along(x, distance / linalg::norm(inward), inward);
  const double value = co_yield y;
  if (value == infinity) co_return std::nullopt;
  co_return Point{y, value};
}

}  // namespace ldgbm::methods::bundle

#include "boundary.hpp"

#include <cmath>
#include "ldgbm/bundle/parameters.hpp"

namespace ldgbm::methods::bundle {
namespace {

/// For each axis that meets the boundary, the move from `centre` that just does.
Generator<std::vector<Move>> bisect_axes(const Vector& centre, double far, const Box& box) {
  std::vector<Move> moves = both_sides(centre, far, box);
  std::vector<double> values = co_await values_after(centre, moves);
  std::vector<Move> failing;
  for (std::size_t k = 0; k < moves.size(); ++k)
    if (values[k] == infinity) failing.push_back(moves[k]);
  double ratio = tuning::boundary.first_ratio;
  for (int halving = 0; halving < tuning::boundary.halvings; ++halving, ratio = std::sqrt(ratio)) {
    moves = failing;
    for (auto& [j, to] : moves) to = centre(j) + (to - centre(j)) / ratio;
    values = co_await values_after(centre, moves);
    for (std::size_t k = 0; k < moves.size(); ++k)
      if (values[k] == infinity) failing[k] = moves[k];
  }
  co_return failing;
}

}  // namespace

// A plane that cuts axis j at the distance r_j from a point has the normal (1 / r_j).
Generator<std::optional<Hyperplane>> locate_boundary(const Vector& inside, const Vector& outside,
                                                     const Box& box) {
  const Vector way = linalg::along(outside, -1, inside);
  double good = 0;
  double step = 1;
  for (int halving = 0; halving < tuning::boundary.crossing_halvings; ++halving) {
    step /= 2;
    const Vector middle = box.along(inside, good + step, way);
    const double value = co_yield middle;
    if (value < infinity) good += step;
  }
  const Vector centre = box.along(inside, std::max(good - tuning::boundary.set_back * step, 0.0), way);
  const std::vector<Move> failing =
      co_await bisect_axes(centre, tuning::boundary.far_share * linalg::norm(way), box);

  Vector normal = linalg::zeros(centre.size());
  for (const auto& [j, to] : failing) normal(j) += 1 / (to - centre(j));
  const double length = linalg::norm(normal);
  if (!(length < infinity && linalg::dot(normal, way) > 0)) co_return std::nullopt;
  co_return Hyperplane{linalg::times(1 / length, normal), centre};
}

}  // namespace ldgbm::methods::bundle

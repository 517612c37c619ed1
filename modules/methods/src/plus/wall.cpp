#include "wall.hpp"

#include <cmath>

namespace ldgbm::methods::plus {
namespace {

using linalg::infinity;

// The crossing is found to 2 to the minus this power of the way. Seen from so near, an edge is one plane,
// even in a corner.
constexpr int crossing_halvings = 14;
// The axes are tried from this many such steps back,
constexpr double set_back = 2;
// out to this share of the way. One that does not meet the edge by then runs along it.
constexpr double far_share = 0.2;
// The distances may differ by the square of this ratio. The halvings then find each to within 0.1 %.
constexpr double first_ratio = 256;
constexpr int halvings = 13;

/// For each axis that meets the edge, the move from `centre` that just does.
Generator<std::vector<Move>> sound_axes(const Vector& centre, double far, const Box& box) {
  std::vector<Move> moves = both_sides(centre, far, box);
  std::vector<double> values = co_await values_after(centre, moves);
  std::vector<Move> failing;
  for (std::size_t k = 0; k < moves.size(); ++k)
    if (values[k] == infinity) failing.push_back(moves[k]);
  double ratio = first_ratio;
  for (int halving = 0; halving < halvings; ++halving, ratio = std::sqrt(ratio)) {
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
Generator<std::optional<Wall>> find_wall(const Vector& inside, const Vector& outside, const Box& box) {
  const Vector way = linalg::along(outside, -1, inside);
  double good = 0;
  double step = 1;
  for (int halving = 0; halving < crossing_halvings; ++halving) {
    step /= 2;
    const Vector middle = box.along(inside, good + step, way);
    const double value = co_yield middle;
    if (value < infinity) good += step;
  }
  const Vector centre = box.along(inside, std::max(good - set_back * step, 0.0), way);
  const std::vector<Move> failing = co_await sound_axes(centre, far_share * linalg::norm(way), box);

  Vector normal = linalg::zeros(centre.size());
  for (const auto& [j, to] : failing) normal(j) += 1 / (to - centre(j));
  const double length = linalg::norm(normal);
  if (!(length < infinity && linalg::dot(normal, way) > 0)) co_return std::nullopt;
  co_return Wall{linalg::times(1 / length, normal), centre};
}

}  // namespace ldgbm::methods::plus

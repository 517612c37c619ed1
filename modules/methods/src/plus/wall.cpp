#include "wall.hpp"

#include <cmath>

namespace ldgbm::methods::plus {

// A plane that cuts axis j at the distance r_j from a point has the normal (1 / r_j). The distances are
// found by bisection on their logarithms, all axes in each batch, from a point set back from the edge.
Generator<std::optional<Vector>> find_wall(const Vector& x, const Vector& step, const Box& box) {
  const std::size_t n = x.size();
  const Vector inside = box.along(x, -2, step);
  const double value = co_yield inside;
  const Vector& centre = value < linalg::infinity ? inside : x;

  const double far = 10 * std::sqrt(static_cast<double>(n)) * linalg::norm(step);
  std::vector<Move> moves;
  for (std::size_t j = 0; j < n; ++j)
    for (const double side : {-1.0, 1.0})
      if (const double to = box.clamp(j, centre(j) + side * far); to != centre(j)) moves.push_back({j, to});
  std::vector<double> values = co_await values_after(centre, moves);

  std::vector<Move> failing;
  for (std::size_t k = 0; k < moves.size(); ++k)
    if (values[k] == linalg::infinity) failing.push_back(moves[k]);
  double ratio = 256;
  for (int halving = 0; halving < 10; ++halving, ratio = std::sqrt(ratio)) {
    moves = failing;
    for (auto& [j, to] : moves) to = centre(j) + (to - centre(j)) / ratio;
    values = co_await values_after(centre, moves);
    for (std::size_t k = 0; k < moves.size(); ++k)
      if (values[k] == linalg::infinity) failing[k] = moves[k];
  }

  Vector normal = linalg::zeros(n);
  for (const auto& [j, to] : failing) normal(j) += 1 / (to - centre(j));
  const double length = linalg::norm(normal);
  if (!(length < linalg::infinity && linalg::dot(normal, step) > 0)) co_return std::nullopt;
  for (double& entry : normal) entry /= length;
  co_return normal;
}

}  // namespace ldgbm::methods::plus

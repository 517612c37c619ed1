#include "wall.hpp"

#include <cmath>

namespace ldgbm::methods::plus {
namespace {

// The centre is this many failed steps back from the edge, so that the edge is at a known distance.
constexpr double set_back = 2;
// An axis that does not meet the edge within this many steps, times the root of n, runs along it.
constexpr double far_steps = 10;
// The distances may differ by the square of this ratio. Ten halvings then find each to within 1 %.
constexpr double first_ratio = 256;
constexpr int halvings = 10;

}  // namespace

// A plane that cuts axis j at the distance r_j from a point has the normal (1 / r_j). The distances are
// found by bisection on their logarithms, all axes in each batch, from a point set back from the edge.
Generator<std::optional<Vector>> find_wall(const Vector& x, const Vector& step, const Box& box) {
  const std::size_t n = x.size();
  const Vector inside = box.along(x, -set_back, step);
  const double value = co_yield inside;
  const Vector& centre = value < linalg::infinity ? inside : x;

  const double far = far_steps * std::sqrt(static_cast<double>(n)) * linalg::norm(step);
  std::vector<Move> moves;
  for (std::size_t j = 0; j < n; ++j)
    for (const double side : {-1.0, 1.0})
      if (const double to = box.clamp(j, centre(j) + side * far); to != centre(j)) moves.push_back({j, to});
  std::vector<double> values = co_await values_after(centre, moves);

  std::vector<Move> failing;
  for (std::size_t k = 0; k < moves.size(); ++k)
    if (values[k] == linalg::infinity) failing.push_back(moves[k]);
  double ratio = first_ratio;
  for (int halving = 0; halving < halvings; ++halving, ratio = std::sqrt(ratio)) {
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

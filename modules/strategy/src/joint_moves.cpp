#include "joint_moves.hpp"

#include "ldgbm/core/loss.hpp"
#include "ldgbm/core/scaled_steps.hpp"
#include "ldgbm/strategy/parameters.hpp"

namespace ldgbm::methods::strategy {
namespace {

/// The powers of 2 by which each variable grows in one step along the valley, the largest being `most`.
Vector whole_powers(const Vector& valley, const Vector& x, double most) {
  Vector powers = valley;
  for (std::size_t j = 0; j < powers.size(); ++j) powers(j) = x(j) != 0 ? powers(j) / x(j) : 0;
  const double largest = linalg::max_abs(powers);
  for (double& power : powers)
    power = largest > 0 && largest < infinity ? std::round(most * power / largest) : 0;
  return powers;
}

/// Goes on by these powers until f has risen by `effect`. Keeps the lowest point, with its rise for a value.
Generator<> walk(const Vector& powers, const Yardstick& yardstick, const Box& box, double effect,
                 Point& lowest) {
  std::vector<Vector> point(1, yardstick.x());
  for (int k = 0; k < tuning::joint_moves.power_steps; ++k) {
    Vector x = point[0];
    for (std::size_t j = 0; j < x.size(); ++j)
      x(j) = box.clamp(j, std::ldexp(x(j), static_cast<int>(powers(j))));
    if (x == point[0]) break;
    point[0] = std::move(x);
    const std::vector<Response> responses = co_await yardstick.at(point);
    if (responses[0].rise > effect) break;
    if (responses[0].rise < lowest.value) lowest = {point[0], responses[0].rise};
  }
}

}  // namespace

Generator<bool> is_zero_at_zero(const Yardstick& yardstick, const Problem& problem, const Vector& typical_x,
                                double rounding) {
  const Vector& x = yardstick.x();
  Vector zeroed = x;
  for (std::size_t j = 0; j < x.size(); ++j)
    if (std::abs(x(j)) < tuning::joint_moves.zero_share * typical_x(j)) zeroed(j) = problem.box.clamp(j, 0);
  std::optional<Start> there = Start{x, yardstick.y(), loss_of(problem.shape, yardstick.y())};
  if (zeroed != x) there = co_await start_at(zeroed, problem);
  if (zeroed == x && linalg::max_abs(x) > 0) co_return false;
  if (!there || !problem.feasible(there->y)) co_return false;
  const double value = there->value;
  if (counts_both_sides(problem.shape, 0) || std::abs(value) > rounding) co_return value == 0;
  // Constraints that all pass through 0 form a cone, which looks the same at every scale.
  if (yardstick.constrained()) co_return yardstick.effect_of_constraints(there->y) <= rounding;

  // If the answer were merely tiny, f would have a slope at 0. Rounding gives none that grows with the
  // distance.
  const Vector way = zeroed == x ? typical_x : linalg::along(x, -1, zeroed);
  const double least = tuning::ray.least_share / length_of(way, typical_x);
  std::vector<Vector> points;  // a near and a far one for each side that the box leaves open
  for (const double side : {-least, least})
    if (Vector near = problem.box.along(zeroed, side, way); near != zeroed)
      points.insert(points.end(), {std::move(near), problem.box.along(zeroed, 3 * side, way)});
  if (points.empty()) co_return true;
  const std::vector<double> values = co_await values_at(points);
  for (std::size_t k = 0; k < values.size(); k += 2)
    if (values[k] < value && values[k + 1] - value < 2 * (values[k] - value)) co_return false;
  co_return true;
}

Generator<bool> are_idle(const std::vector<std::size_t>& variables, const Yardstick& yardstick,
                         const Box& box, const Vector& typical_x) {
  constexpr std::array factors{1e-3, 1e-7, 1e3, -1e3, 1e6};
  if (variables.size() < tuning::joint_moves.least_group) co_return false;
  support::Random random(variables.size());
  for (const double factor : factors) {
    std::vector<Vector> point(1, yardstick.x());
    for (const std::size_t j : variables) {
      double& x = point[0](j);
      x = box.clamp(j, factor * random.uniform(0.5, 1) * (std::abs(factor) < 1 ? x : typical_x(j)));
    }
    const std::vector<Response> responses = co_await yardstick.at(point);
    if (responses[0].effect != 0) co_return false;
  }
  co_return true;
}

Generator<std::optional<Vector>> follow_power_law(const Vector& valley, const Yardstick& yardstick,
                                                  const Box& box, Ray::Aim aim) {
  // Whole powers also mend the error of the direction. The commonest are 1, and then 2.
  const Vector ones = whole_powers(valley, yardstick.x(), 1);
  const Vector twos = whole_powers(valley, yardstick.x(), 2);
  std::vector<Vector> laws(1, linalg::times(2, ones));
  if (twos != laws[0]) laws.push_back(twos);
  Point lowest{{}, -aim.slack};
  for (const Vector& powers : laws) {
    if (std::ranges::count_if(powers, [](double power) { return power != 0; }) < 2) continue;
    const Vector backwards = linalg::times(-1, powers);
    co_await walk(powers, yardstick, box, aim.effect, lowest);
    co_await walk(backwards, yardstick, box, aim.effect, lowest);
  }
  co_return lowest.value < -aim.slack ? std::optional(std::move(lowest.x)) : std::nullopt;
}

Generator<bool> is_running_away(const Vector& valley, const Yardstick& yardstick, const Box& box,
                                const Vector& origin) {
  const Vector& x = yardstick.x();
  std::size_t leading = 0;
  double pace = 0;
  for (std::size_t j = 0; j < valley.size(); ++j) {
    const bool far = std::abs(x(j)) > tuning::joint_moves.runaway_growth * std::max(1.0, std::abs(origin(j)));
    if (far && std::abs(valley(j) / x(j)) > pace)
      std::tie(leading, pace) = std::pair(j, std::abs(valley(j) / x(j)));
  }
  if (!(pace > 0)) co_return false;
  std::vector<Vector> points{box.along(x, tuning::joint_moves.runaway_share / pace, valley), x};
  points[1](leading) = points[0](leading);
  const std::vector<Response> responses = co_await yardstick.at(points);
  const double together = responses[0].rise;
  const double alone = responses[1].rise;
  const bool steep_alone = alone > std::abs(yardstick.value()) && std::isfinite(alone);
  const bool cancelled = together < tuning::joint_moves.cancelled * alone;
  co_return (steep_alone && cancelled);
}

}  // namespace ldgbm::methods::strategy

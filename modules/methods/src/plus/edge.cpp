#include "edge.hpp"

#include <cmath>

#include "wall.hpp"

namespace ldgbm::methods::plus {
namespace {

using linalg::along;
using linalg::dot;
using linalg::norm;

// So many failures in a row on a line are a region. One will do if it cuts a step along a wall to this share.
constexpr std::size_t failures_of_a_region = 3;
constexpr double short_slide = 0.1;

// The edge is looked at from at least this share of the step away.
constexpr double least_gap = 0.01;

// A wall is tilted inwards by twice the error of its normal, and brought this much nearer, so that a step
// along it stays inside.
constexpr double inward_tilt = 0.002;
constexpr double trusted_slack = 0.9;

// In steps of the staircase, and in lengths of the stencil.
constexpr double room_steps = 1e3;
constexpr double clearance = 3;

}  // namespace

bool blocked(const Line& line, const Proposal& proposal) {
  const bool sliding = proposal.walled && line.best().t < short_slide;
  return line.failures_ahead() >= (sliding ? 1 : failures_of_a_region);
}

Generator<std::optional<Edge>> meet_edge(const Line& line, const Vector& x, const Vector& d,
                                         const Precision& precision, const Box& box,
                                         support::Random& random) {
  const Vector best = box.along(x, line.best().t, d);
  const double length = norm(d);
  const double gap = std::max({(line.after_best().t - line.best().t) * length,
                               least_gap * std::min(length, std::max(1.0, norm(x))),
                               room_for_a_gradient(x, precision, box)});
  std::optional<Spot> inside = co_await find_room(best, gap, box, random);
  if (!inside) co_return std::nullopt;
  const Vector outside = box.along(best, gap / length, d);
  const std::optional<Wall> wall = co_await find_wall(inside->x, outside, box);

  Edge edge{std::move(*inside)};
  if (wall) {
    const Vector slide = along(d, -dot(d, wall->normal), wall->normal);
    edge.normal = along(wall->normal, norm(slide) > 0 ? inward_tilt / norm(slide) : 0, slide);
    edge.slack = trusted_slack * std::max(0.0, dot(wall->normal, along(wall->point, -1, best)));
  }
  co_return edge;
}

double room_for_a_gradient(const Vector& x, const Precision& precision, const Box& box) {
  double step = choose_steps({x, std::nullopt}, precision).z;
  for (std::size_t j = 0; j < x.size(); ++j) step = std::max(step, box.least_move(j, x(j)));
  return room_steps * step;
}

void keep_clear(Site& site, const Vector& outward, const Precision& precision, const Box& box) {
  const double stencil = choose_steps(site, precision).zeta * std::sqrt(static_cast<double>(outward.size()));
  site.move_to(box.along(site.y, -clearance * stencil, outward), std::nullopt);
}

}  // namespace ldgbm::methods::plus

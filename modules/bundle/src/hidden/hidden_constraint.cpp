#include "hidden_constraint.hpp"

#include <algorithm>

#include "boundary.hpp"
#include "ldgbm/bundle/parameters.hpp"

namespace ldgbm::methods::bundle {
namespace {

using linalg::along;
using linalg::dot;
using linalg::norm;

}  // namespace

bool blocked(const Line& line, const Direction& direction) {
  const bool sliding = direction.obstructed && line.best().t < tuning::hidden_constraint.short_slide;
  return line.failures_ahead() >= (sliding ? 1 : tuning::hidden_constraint.failures_of_a_region);
}

Generator<std::optional<HiddenConstraint>> linearise_hidden_constraint(const Line& line, const Vector& x,
                                                                       const Vector& d,
                                                                       const Precision& precision,
                                                                       const Box& box,
                                                                       support::Random& random) {
  const Vector best = box.along(x, line.best().t, d);
  const double length = norm(d);
  const double gap = std::max({(line.after_best().t - line.best().t) * length,
                               tuning::hidden_constraint.least_gap * std::min(length, std::max(1.0, norm(x))),
                               gradient_clearance(x, precision, box)});
  std::optional<Point> inside = co_await find_interior(best, gap, box, random);
  if (!inside) co_return std::nullopt;
  const Vector outside = box.along(best, gap / length, d);
  const std::optional<Hyperplane> plane = co_await locate_boundary(inside->x, outside, box);

  HiddenConstraint hidden{std::move(*inside)};
  if (plane) {
    const Vector slide = along(d, -dot(d, plane->normal), plane->normal);
    hidden.normal = along(plane->normal,
                          norm(slide) > 0 ? tuning::hidden_constraint.inward_tilt / norm(slide) : 0, slide);
    hidden.slack = tuning::hidden_constraint.trusted_slack *
                   std::max(0.0, dot(plane->normal, along(plane->point, -1, best)));
  }
  co_return hidden;
}

double gradient_clearance(const Vector& x, const Precision& precision, const Box& box) {
  double step = choose_steps({x, std::nullopt}, precision).z;
  for (std::size_t j = 0; j < x.size(); ++j) step = std::max(step, box.least_move(j, x(j)));
  return tuning::hidden_constraint.room_steps * step;
}

}  // namespace ldgbm::methods::bundle

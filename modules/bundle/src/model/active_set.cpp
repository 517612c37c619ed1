#include "active_set.hpp"

#include <cmath>
#include "ldgbm/bundle/parameters.hpp"

namespace ldgbm::methods::bundle {
namespace {

ActiveBound bound_towards(std::size_t j, double direction, double weight, const Vector& x, const Box& box) {
  return direction > 0 ? ActiveBound{j, 1, box.upper(j) - x(j), weight}
                       : ActiveBound{j, -1, x(j) - box.lower(j), weight};
}

}  // namespace

std::vector<ActiveBound> ActiveSet::active(const Vector& x, const Box& box) const {
  std::vector<ActiveBound> bounds;
  for (std::size_t j = 0; j < box.lower.size() && bounds.size() < tuning::active_set.max_bounds; ++j)
    if (multipliers_(j) != 0)
      bounds.push_back(bound_towards(j, multipliers_(j), std::abs(multipliers_(j)), x, box));
  return bounds;
}

bool ActiveSet::add_crossed(const Vector& x, const Vector& d, const Box& box,
                            std::vector<ActiveBound>& bounds) {
  const std::size_t known = bounds.size();
  for (std::size_t j = 0; j < box.lower.size() && bounds.size() < tuning::active_set.max_bounds; ++j) {
    if (box.clamp(j, x(j) + d(j)) == x(j) + d(j) || std::isnan(d(j))) continue;
    const ActiveBound crossed = bound_towards(j, d(j), 0, x, box);
    const auto same = [&](const ActiveBound& bound) { return bound.j == j && bound.side == crossed.side; };
    if (std::ranges::none_of(bounds, same)) bounds.push_back(crossed);
  }
  return bounds.size() > known;
}

void ActiveSet::remember(const std::vector<ActiveBound>& bounds) {
  multipliers_.fill(0);
  for (const ActiveBound& bound : bounds)
    if (bound.weight != 0) multipliers_(bound.j) = bound.side * bound.weight;
}

void project_gradient(const Vector& site, const Box& box, Linearisation& tangent) {
  std::vector<std::size_t> pinned;
  for (std::size_t j = 0; j < box.lower.size(); ++j)
    if (site(j) == (tangent.gradient(j) > 0 ? box.lower(j) : box.upper(j))) pinned.push_back(j);
  if (pinned.size() <= tuning::active_set.max_pinned) return;
  for (const std::size_t j : pinned) {
    tangent.value -= tangent.gradient(j) * (tangent.y(j) - site(j));
    tangent.y(j) = site(j);
    tangent.gradient(j) = 0;
  }
}

}  // namespace ldgbm::methods::bundle

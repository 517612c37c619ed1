#include "ldgbm/core/box.hpp"

#include <cmath>

namespace ldgbm::methods {

void Box::simplify() {
  const auto infinite = [](double bound) { return std::isinf(bound); };
  if (std::ranges::all_of(lower, infinite) && std::ranges::all_of(upper, infinite)) lower = upper = Vector();
}

Vector Box::beside(const Vector& point, Vector steps) const {
  if (restricted() == 0) linalg::add_multiple(1, point, steps);
  for (std::size_t j = 0; j < restricted(); ++j) steps(j) = beside(j, point(j), steps(j));
  return steps;
}

Vector Box::along(View origin, double t, View direction) const {
  Vector point = linalg::along(origin, t, direction);
  for (std::size_t j = 0; j < restricted(); ++j) point(j) = nearest(j, point(j));
  return point;
}

void Box::transfer(checkpoint::Archive& archive, std::size_t n) {
  archive.list(lower, n);
  archive.list(upper, n);
  checkpoint::Archive::require(lower.size() == upper.size() && (!bounded() || lower.size() == n) &&
                                   std::ranges::equal(lower, upper, std::less_equal()),
                               "a box is impossible");
}

}  // namespace ldgbm::methods

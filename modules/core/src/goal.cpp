#include "ldgbm/core/goal.hpp"

#include <cmath>

namespace ldgbm::methods {
namespace {

// Until a check has measured the gentlest direction, or if that missed it, the unit is the slope over this
// distance.
constexpr double unit_distance = 0.2;

// However steep f is, slack times this unit is below 100: f at 0 is below 100 tolerances.
constexpr double largest_unit = 3;

// x is as good as doubles allow within this many of them.
constexpr double last_grains = 10;

}  // namespace

double Goal::unit(double slope) const { return std::min({gentlest, unit_distance * slope, largest_unit}); }

double Goal::accuracy(double value, double slope, double quantum) const {
  const double at_zero = tolerance * unit(slope);
  const double wanted = std::abs(value) <= stop_slack * at_zero ? at_zero : tolerance * std::abs(value);
  return std::max(wanted, std::min(last_grains * quantum, tolerance * largest_unit));
}

}  // namespace ldgbm::methods

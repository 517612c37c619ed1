#include "output_stand_ins.hpp"

#include "ldgbm/core/decimal.hpp"

namespace ldgbm::methods::sqp {
namespace {

constexpr double least_stand_in = 999;
constexpr double over_the_current = 1.5;
constexpr std::uint64_t telling_sightings = 3;

bool is_round(double size) {
  const Decimal decimal = decimal_of(size);
  return decimal.digits == 1 || (decimal.all_nines && decimal.digits <= most_printed_digits);
}

}  // namespace

bool OutputStandIns::screen(const Outputs& shape, View current, View y) {
  for (std::size_t i = 0; i < y.size(); ++i) {
    const double badness = counts_both_sides(shape, i) ? std::abs(y[i]) : y[i];
    if (badness < least_stand_in || badness <= over_the_current * std::abs(current[i]) || !is_round(badness))
      continue;
    ++sightings_;
    return true;
  }
  return false;
}

std::uint64_t OutputStandIns::count() const { return sightings_ >= telling_sightings ? sightings_ : 0; }

}  // namespace ldgbm::methods::sqp

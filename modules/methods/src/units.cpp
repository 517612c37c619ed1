#include "ldgbm/methods/units.hpp"

#include <bit>
#include <cmath>
#include <vector>

#include "ldgbm/methods/differences.hpp"

namespace ldgbm::methods {
namespace {

// Scales that differ by less than this are left for the method's metric to learn.
constexpr double harmless_ratio = 256;
// Variables that all start beyond this size have it as their common scale.
constexpr double common_from = 4 * harmless_ratio;
constexpr int rungs = 3;

/// A variable whose scale may lie anywhere between two sizes.
struct Doubt {
  std::size_t j;
  double small;
  double large;
  bool level = true;  ///< whether no step has changed f
};

/// Whether f is far from linear through (0, 0), (a, rise_a) and (b, rise_b), by an amount that matters beside
/// f.
bool bends(double a, double rise_a, double b, double rise_b, double value) {
  const double predicted = rise_a * b / a;
  const double slack = 0.1 * (std::abs(rise_b) + std::abs(predicted)) + 1e-3 * std::abs(value);
  return rise_a == linalg::infinity || rise_b == linalg::infinity || std::abs(rise_b - predicted) > slack;
}

/// A start of 1e-12 may be a capacitance, or a number that is merely near 0. Only f can tell: steps of
/// growing length are tried, and the scale is the one at which f stops being linear. Returns whether it
/// ever did, and leaves in `doubts` the variables for which it did not.
Generator<bool> resolve(std::vector<Doubt>& doubts, const Vector& start, double value, const Box& box,
                        Vector& scale) {
  bool bent = false;
  std::vector<Doubt> given_up;
  double growth = 4;
  for (int rung = 0; rung < rungs; ++rung, growth *= harmless_ratio) {
    const auto too_far = [&](const Doubt& doubt) { return growth * doubt.small > doubt.large / 16; };
    std::ranges::copy_if(doubts, std::back_inserter(given_up), too_far);
    std::erase_if(doubts, too_far);
    std::vector<Move> moves;
    for (const auto& [j, small, large, level] : doubts) {
      const double near = box.beside(j, start(j), std::copysign(growth * small, start(j)));
      const double opposite = start(j) - (near - start(j));
      moves.push_back({j, near});
      moves.push_back({j, box.clamp(j, opposite) == opposite ? opposite : start(j) + (near - start(j)) / 8});
    }
    const std::vector<double> values = co_await values_after(start, moves);
    std::vector<Doubt> remaining;
    for (std::size_t k = 0; k < doubts.size(); ++k) {
      const std::size_t j = doubts[k].j;
      if (bends(moves[2 * k].to - start(j), values[2 * k] - value, moves[2 * k + 1].to - start(j),
                values[2 * k + 1] - value, value)) {
        scale(j) = doubts[k].small * std::max(1.0, growth / 32);
        bent = true;
      } else {
        doubts[k].level = doubts[k].level && values[2 * k] == value && values[2 * k + 1] == value;
        remaining.push_back(doubts[k]);
      }
    }
    doubts = std::move(remaining);
  }
  doubts.insert(doubts.end(), given_up.begin(), given_up.end());
  co_return bent;
}

/// A variable that changes nothing yet may be the smaller term of a maximum, which a change of its own size
/// shows. If even that changes nothing, its size is no guide, and it gets the small scale.
Generator<> settle_level(const std::vector<Doubt>& doubts, const Setup& setup, Vector& scale) {
  std::vector<Move> moves;
  for (const Doubt& doubt : doubts)
    for (const double side : {-2.0, 2.0})
      moves.push_back({doubt.j, setup.box.clamp(doubt.j, setup.x(doubt.j) + side * doubt.large)});
  const std::vector<double> values = co_await values_after(setup.x, moves);
  for (std::size_t k = 0; k < doubts.size(); ++k)
    if (values[2 * k] == setup.value && values[2 * k + 1] == setup.value)
      scale(doubts[k].j) = doubts[k].small;
}

}  // namespace

Generator<Offsets> find_offsets(const Setup& setup) {
  const std::size_t n = setup.x.size();
  std::vector<Doubt> doubts;
  for (std::size_t j = 0; j < n; ++j) {
    const double small = setup.scale_stated ? 1 : std::min(1.0, setup.user_ones(j));
    // A start of some hundreds is left to the method, unless its size has been taken for its scale.
    const double far = small < 1 ? harmless_ratio : common_from;
    if (small * far < std::abs(setup.x(j))) doubts.push_back({j, small, std::abs(setup.x(j))});
  }
  Vector bent_at = linalg::zeros(n);
  if (setup.scale_stated) {
    for (const Doubt& doubt : doubts) bent_at(doubt.j) = 1;
  } else {
    co_await resolve(doubts, setup.x, setup.value, setup.box, bent_at);
    std::erase_if(doubts, [](const Doubt& doubt) { return !doubt.level; });
    co_await settle_level(doubts, setup, bent_at);
  }

  // Offsets make the units seem mixed. A variable near 1 then has its start for a scale, and one near 0
  // theirs.
  const bool any = !setup.scale_stated && linalg::max_abs(bent_at) > 0;
  const auto only_offsets_set_its_scale = [&](std::size_t j) {
    const double one = setup.user_ones(j);
    const bool unbounded = setup.box.width(j) == linalg::infinity;
    return any &&
           (one > 1 ? one <= harmless_ratio : unbounded && std::abs(setup.x(j)) <= harmless_ratio * one);
  };
  Offsets offsets{linalg::zeros(n), linalg::filled(n, 1)};
  for (std::size_t j = 0; j < n; ++j) {
    if (bent_at(j) > 0) {
      offsets.origin(j) = setup.x(j);
      offsets.scale(j) = nearest_power_of_two(bent_at(j));
    } else if (only_offsets_set_its_scale(j)) {
      offsets.scale(j) = setup.user_ones(j);
    }
  }
  co_return offsets;
}

double nearest_power_of_two(double number) {
  constexpr std::uint64_t half_mantissa = std::uint64_t{1} << 51U;
  constexpr std::uint64_t exponent = std::uint64_t{0x7ff} << 52U;
  const auto bits = std::bit_cast<std::uint64_t>(std::clamp(number, 0x1p-1000, 0x1p1000));
  return std::bit_cast<double>((bits + half_mantissa) & exponent);
}

Generator<Vector> infer_scale(const Vector& start, double value, const Box& box) {
  const std::size_t n = start.size();
  std::vector<double> sizes(n);
  for (std::size_t j = 0; j < n; ++j)
    sizes[j] = std::min(start(j) == 0 ? 1 : std::abs(start(j)), box.width(j));
  std::vector<double> sorted = sizes;
  std::ranges::sort(sorted);
  const double typical = std::max(1.0, sorted[(n - 1) / 2]);

  Vector scale = linalg::zeros(n);  // until decided
  std::vector<Doubt> doubts;
  bool mixed = sorted.back() > harmless_ratio / 4 * typical;
  for (std::size_t j = 0; j < n; ++j) {
    // Bounds of 1e9 and more around a start of 0 stand for infinity.
    const bool only_bounds_tell = start(j) == 0 && box.width(j) < 1e9;
    const double large = only_bounds_tell ? box.width(j) : std::min(typical, box.width(j));
    if (sizes[j] * harmless_ratio < large) {
      doubts.push_back({j, sizes[j], large});
      scale(j) = large;
      mixed = mixed || large > typical;
    }
    mixed = mixed || box.width(j) * harmless_ratio < typical;
  }
  const bool bent = co_await resolve(doubts, start, value, box, scale);

  // With no sign of mixed units, different starting values say nothing about the variables' scales.
  const double common = typical > common_from ? typical : 1;
  for (std::size_t j = 0; j < n; ++j) {
    if (!mixed && !bent) scale(j) = common;
    if (scale(j) == 0) scale(j) = box.width(j) < typical ? box.width(j) : sizes[j];
  }
  co_return scale;
}

}  // namespace ldgbm::methods

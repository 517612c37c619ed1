#include "ldgbm/core/scaling.hpp"

#include <bit>
#include <cmath>
#include <vector>

#include "ldgbm/core/evaluate.hpp"
#include "ldgbm/core/parameters.hpp"

namespace ldgbm::methods {
namespace {

/// A variable whose scale may lie anywhere between two sizes.
struct Candidate {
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
  return rise_a == infinity || rise_b == infinity || std::abs(rise_b - predicted) > slack;
}

/// A start of 1e-12 may be a capacitance, or a number that is merely near 0. Only f can tell: steps of
/// growing length are tried, and the scale is the one at which f stops being linear. Returns whether it
/// ever did, and leaves in `candidates` the variables for which it did not.
Generator<bool> resolve(std::vector<Candidate>& candidates, const Vector& start, double value, const Box& box,
                        Vector& scale) {
  bool bent = false;
  std::vector<Candidate> given_up;
  double growth = 4;
  for (int rung = 0; rung < tuning::scaling.trial_lengths; ++rung, growth *= tuning::scaling.harmless_ratio) {
    const auto too_far = [&](const Candidate& candidate) {
      return growth * candidate.small > candidate.large / 16;
    };
    std::ranges::copy_if(candidates, std::back_inserter(given_up), too_far);
    std::erase_if(candidates, too_far);
    std::vector<Move> moves;
    for (const auto& [j, small, large, level] : candidates) {
      const double near = box.beside(j, start(j), std::copysign(growth * small, start(j)));
      const double opposite = start(j) - (near - start(j));
      moves.push_back({j, near});
      moves.push_back({j, box.clamp(j, opposite) == opposite ? opposite : start(j) + (near - start(j)) / 8});
    }
    const std::vector<double> values = co_await values_after(start, moves);
    std::vector<Candidate> remaining;
    for (std::size_t k = 0; k < candidates.size(); ++k) {
      const std::size_t j = candidates[k].j;
      if (bends(moves[2 * k].to - start(j), values[2 * k] - value, moves[2 * k + 1].to - start(j),
                values[2 * k + 1] - value, value)) {
        scale(j) = candidates[k].small * std::max(1.0, growth / 32);
        bent = true;
      } else {
        candidates[k].level = candidates[k].level && values[2 * k] == value && values[2 * k + 1] == value;
        remaining.push_back(candidates[k]);
      }
    }
    candidates = std::move(remaining);
  }
  candidates.insert(candidates.end(), given_up.begin(), given_up.end());
  co_return bent;
}

/// A variable that changes nothing yet may be the smaller term of a maximum, which a change of its own size
/// shows. If even that changes nothing, its size is no guide, and it gets the small scale.
Generator<> settle_level(const std::vector<Candidate>& candidates, const Problem& problem, const Start& start,
                         Vector& scale) {
  std::vector<Move> moves;
  for (const Candidate& candidate : candidates)
    for (const double side : {-2.0, 2.0})
      moves.push_back(
          {candidate.j, problem.box.clamp(candidate.j, start.x(candidate.j) + side * candidate.large)});
  const std::vector<double> values = co_await values_after(start.x, moves);
  for (std::size_t k = 0; k < candidates.size(); ++k)
    if (values[2 * k] == start.value && values[2 * k + 1] == start.value)
      scale(candidates[k].j) = candidates[k].small;
}

}  // namespace

Generator<Scaling> find_offsets(const Problem& problem, const Start& start) {
  if (start.scaling.known()) co_return start.scaling;
  const std::size_t n = start.x.size();
  std::vector<Candidate> candidates;
  for (std::size_t j = 0; j < n; ++j) {
    const double small = problem.scale_stated ? 1 : std::min(1.0, problem.user_ones(j));
    // A start of some hundreds is left to the method, unless its size has been taken for its scale.
    const double far = small < 1 ? tuning::scaling.harmless_ratio : tuning::scaling.common_from;
    if (small * far < std::abs(start.x(j))) candidates.push_back({j, small, std::abs(start.x(j))});
  }
  Vector bent_at = linalg::zeros(n);
  if (problem.scale_stated) {
    for (const Candidate& candidate : candidates) bent_at(candidate.j) = 1;
  } else {
    co_await resolve(candidates, start.x, start.value, problem.box, bent_at);
    std::erase_if(candidates, [](const Candidate& candidate) { return !candidate.level; });
    co_await settle_level(candidates, problem, start, bent_at);
  }

  // Offsets make the units seem mixed. A variable near 1 then has its start for a scale, and one near 0
  // theirs.
  const bool any = !problem.scale_stated && linalg::max_abs(bent_at) > 0;
  const auto only_offsets_set_its_scale = [&](std::size_t j) {
    const double one = problem.user_ones(j);
    const bool unbounded = problem.box.width(j) == infinity;
    return any && (one > 1 ? one <= tuning::scaling.harmless_ratio
                           : unbounded && std::abs(start.x(j)) <= tuning::scaling.harmless_ratio * one);
  };
  Scaling offsets{linalg::zeros(n), linalg::filled(n, 1)};
  for (std::size_t j = 0; j < n; ++j) {
    if (bent_at(j) > 0) {
      offsets.origin(j) = start.x(j);
      offsets.scale(j) = nearest_power_of_two(bent_at(j));
    } else if (only_offsets_set_its_scale(j)) {
      offsets.scale(j) = problem.user_ones(j);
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
  std::vector<Candidate> candidates;
  bool mixed = sorted.back() > tuning::scaling.harmless_ratio / 4 * typical;
  for (std::size_t j = 0; j < n; ++j) {
    // Bounds of 1e9 and more around a start of 0 stand for infinity.
    const bool only_bounds_tell = start(j) == 0 && box.width(j) < 1e9;
    const double large = only_bounds_tell ? box.width(j) : std::min(typical, box.width(j));
    if (sizes[j] * tuning::scaling.harmless_ratio < large) {
      candidates.push_back({j, sizes[j], large});
      scale(j) = large;
      mixed = mixed || large > typical;
    }
    mixed = mixed || box.width(j) * tuning::scaling.harmless_ratio < typical;
  }
  const bool bent = co_await resolve(candidates, start, value, box, scale);

  // With no sign of mixed units, different starting values say nothing about the variables' scales.
  const double common = typical > tuning::scaling.common_from ? typical : 1;
  for (std::size_t j = 0; j < n; ++j) {
    if (!mixed && !bent) scale(j) = common;
    if (scale(j) == 0) scale(j) = box.width(j) < typical ? box.width(j) : sizes[j];
  }
  co_return scale;
}

}  // namespace ldgbm::methods

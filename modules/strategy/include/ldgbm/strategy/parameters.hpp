#pragma once

#include "ldgbm/core/tuning.hpp"

namespace ldgbm::methods::tuning {

struct WideSearch {
  // Each arm varies by this share, so that no grid of the model's is met twice in the same way.
  double arm_variation = 0.2;
  // A round that moves less than this share of the width narrows the next by the factor.
  double short_move = 0.5;
  double narrowing = 0.3;
  double least_width = 1e-3;
  int most_idle_rounds = 3;
  // The radius grows after a step that gains the first share of what it expected. Under the second it is a
  // miss, and the radius narrows.
  double good_gain = 0.33;
  double poor_gain = 0.1;
  double widening = 2.7;
  double miss_narrowing = 0.7;
  double widest_radius = 0.6;
  // A round ends after this many misses in a row, and one more for each so many variables. Or at a step below
  // this share of the width, of which the readings say nothing.
  std::size_t spare_misses = 2;
  std::size_t variables_per_miss = 3;
  double shortest_step = 0.02;
  // An inequality is aimed at from inside, by this share of what a step changes it by.
  double wide_margin = 0.01;
};
inline constexpr const WideSearch& wide_search = values<WideSearch>;

struct Surrogate {
  std::size_t readings_per_variable = 8;
  std::size_t spare_readings = 6;
  // Variances, over that of a second derivative: of the level and the slopes, of a reading's own error, and
  // of what a quadratic misses one unit away.
  double linear_variance = 100;
  double error_variance = 1e-3;
  double misfit_variance = 1e-3;
  // A rise counts for at most this many times the median one, or a single wall would bend the whole fit.
  double most_rise = 40;
  // The curvature is made convex by a shift that starts at this share of its size.
  double first_shift = 1e-3;
  double shift_growth = 3;
};
inline constexpr const Surrogate& surrogate = values<Surrogate>;

}  // namespace ldgbm::methods::tuning

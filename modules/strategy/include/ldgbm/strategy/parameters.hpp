#pragma once

#include "ldgbm/core/tuning.hpp"

/// The parameters of the module strategy. Those that have no comment are limits on loops, or switches for
/// ldgbm-ablation.
namespace ldgbm::methods::tuning {

/// strategy.cpp
struct Strategy {
  bool plateau_check = true;
  bool wide_search_first = true;
  bool wide_search_on_roughness = true;
  // A plateau restart has at least so many iterations to get ahead.
  std::uint64_t least_restart_iterations = 30;
  // An infeasible outcome is refuted by a point that removes this share of its violation.
  double least_violation_share = 0.01;
  // x that has grown by this factor under constraints may be running away.
  double runaway_growth = 1e6;
};
inline constexpr const Strategy& strategy = values<Strategy>;

/// plateau.cpp
struct Plateau {
  // A plateau goes on for so many typical sizes to one side. Level ground between two kinks is shorter.
  double far_share = 2;
  // In scales: how closely its edge is found, and how far beyond that the new start lies, so that differences
  // taken there do not reach back over it.
  double edge_width = 0.05;
  double beyond_edge = 0.2;
  // Enough to come back from as far out as doubles can tell a scale.
  int most_halvings = 60;
};
inline constexpr const Plateau& plateau = values<Plateau>;

/// wide_search.cpp
struct WideSearch {
  // Bounds that are more sizes of x apart stand for none.
  double widest_box = 1000;
  // The width of the first poll: a share of the box, or else of each variable's size, which has a floor.
  double boxed_width = 0.2;
  double open_width = 0.8;
  double least_open_scale = 0.25;
  // Each move varies by this share, so that a search that is repeated from one point asks new points.
  double width_variation = 0.2;
  // A round that moves less than this share of the width narrows the next by the factor. The search ends at
  // the least width, or after so many rounds without a move.
  double short_move = 0.5;
  double narrowing = 0.3;
  double least_width = 1e-3;
  int most_idle_rounds = 3;
  // Ratios of the actual to the predicted reduction. Above the first the radius grows, up to the widest.
  // Below the second the step is poor, and the radius shrinks.
  double good_ratio = 0.33;
  double poor_ratio = 0.1;
  double radius_growth = 2.7;
  double widest_radius = 0.6;
  double radius_shrink = 0.7;
  // A round ends after this many poor steps in a row, and one more for each so many variables. Or at a step
  // below this share of the width, of which the samples say nothing.
  std::size_t spare_rejections = 2;
  std::size_t variables_per_rejection = 3;
  double shortest_step = 0.02;
  // An inequality is backed off by this share of what a step changes it by.
  double backoff_share = 0.01;
};
inline constexpr const WideSearch& wide_search = values<WideSearch>;

/// surrogate.cpp
struct Surrogate {
  // The samples that are kept.
  std::size_t samples_per_variable = 8;
  std::size_t spare_samples = 6;
  // Variances, over that of a second derivative: of the level and the gradient, of a sample's own error, and
  // of the error of a quadratic one radius away.
  double linear_variance = 100;
  double error_variance = 1e-3;
  double misfit_variance = 1e-3;
  // The Hessian is made convex by a shift that starts at this share of its size.
  double first_shift = 1e-3;
  double shift_growth = 3;
};
inline constexpr const Surrogate& surrogate = values<Surrogate>;

}  // namespace ldgbm::methods::tuning

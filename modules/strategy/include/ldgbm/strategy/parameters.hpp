#pragma once

#include "ldgbm/core/tuning.hpp"

/// The parameters of the module strategy. Those that have no comment are limits on loops, or switches for
/// ldgbm-ablation.
namespace ldgbm::methods::tuning {

/// strategy.cpp
struct Strategy {
  bool scale_check = true;
  bool plateau_check = true;
  bool wide_search_in_a_box = true;
  bool wide_search_on_roughness = true;
  // A plateau restart has at least so many iterations to get ahead.
  std::uint64_t least_restart_iterations = 30;
  // An infeasible outcome is refuted by a point that removes this share of its violation.
  double least_violation_share = 0.01;
  // x that has grown by this factor under constraints may be running away.
  double runaway_growth = 1e6;
};
inline constexpr const Strategy& strategy = values<Strategy>;

/// start_points.cpp
struct StartPoints {
  // A positive variable is drawn by decades if its bounds have the first ratio, and the upper one is within
  // the second multiple of the start. Above a bound of 0, the lowest draw is the start over the third.
  double decades_ratio = 999;
  double widest_ratio = 1e18;
  double below_start = 30;
  // Bounds that are more sizes apart stand for none.
  double widest_bounds = 1e6;
  // The region then has a radius of so many sizes, which each start stretches by a factor between these two.
  double open_radius = 2.5;
  double least_stretch = 0.5;
  double most_stretch = 4;
  // A step from the best minimum is normal in all variables, with a width between these shares of the region.
  double least_step = 0.02;
  double most_step = 0.3;
  // A redraw changes up to so many variables, to at least this share of the region away. Each is the best
  // of so many times n + 1 candidates.
  std::size_t most_redrawn = 2;
  double least_redraw = 0.2;
  std::size_t candidates = 5;
};
inline constexpr const StartPoints& start_points = values<StartPoints>;

/// early_stop.cpp
struct EarlyStop {
  // A change of f matters if it exceeds this share of the gap to the best. That is held between the two
  // multiples of the absolute tolerance, for the relative one below.
  double share_of_gap = 1e-4;
  double least_ftols = 3;
  double most_ftols = 100;
  double tolerance = 1e-6;
  // A search has stagnated after so many times n + 1 evaluations without one. It has the longer window while
  // its model predicts this many times as much, as it does in a narrow valley.
  std::uint64_t window = 2;
  std::uint64_t long_window = 8;
  double predicted_excess = 10;
  // The best search is taken to its verdict once it has led for this many times n + 1 evaluations.
  std::uint64_t lead = 200;
};
inline constexpr const EarlyStop& early_stop = values<EarlyStop>;

/// minima.cpp
struct Minima {
  // In typical sizes: two points are the same within the first distance. Within the second,
  // the chord between them may cut across a curved constraint.
  double same_point = 1e-4;
  double short_chord = 0.05;
};
inline constexpr const Minima& minima = values<Minima>;

/// rescaling.cpp
struct Rescaling {
  // A run searches again in measured scales so often. Unless it has improved, they must be stricter than the
  // last by the factor.
  int most_restarts = 12;
  double other_scale = 8;
};
inline constexpr const Rescaling& rescaling = values<Rescaling>;

/// scale_check.cpp and yardstick.cpp
struct ScaleCheck {
  // A variable is moved until its effect is this share of f, and so many times the slack.
  double aim_share = 0.02;
  double aim_slacks = 3;
  // Its measured scale is the distance over which its effect is as large as f, and as so many times the
  // slack.
  double clear_of_slack = 100;
  // A scale was too short if that is the first multiple of it, and too long if it is the second multiple of
  // that. It then becomes the third multiple.
  double too_short = 50;
  double too_long = 1e4;
  double room = 8;
  // Differences over more than this share of a scale were chosen before the outputs had shown their errors.
  double wide_spacing = 1e-3;
  // A conflict of the constraints within this share of a scale may be one of their back-offs.
  double share_beside_backoffs = 1e-7;
  // No scale is below this share of its variable, so that differences keep some digits.
  double least_scale = 1e-7;
  // A variable is tiny at this share of its typical size, or of its start.
  double tiny_share = 0.01;
  // Near f = 0 each variable is moved by this share of its own size, and a fall counts if it is the second
  // share of f. The effect must be the third share of what the tolerance asks, and the fourth share of it is
  // then a typical change of f.
  double share_near_zero = 0.5;
  double slack_near_zero = 0.25;
  double resolved_share = 0.2;
  double typical_share = 0.2;
  // The effect need only be large beside this share of the slack if f has not fallen to 0, but passes near
  // it.
  double passing_share = 0.1;
  // A scale suits a variable that is no more than this many times smaller.
  double suited_ratio = 3;
  // A value that is this share of a typical change of f is rounding.
  double rounding_share = 2e-13;
  // A violation counts by this many times its multiplier.
  double over_multiplier = 2;
  // A tighter tolerance is taken for this one.
  double least_tolerance = 1e-12;
};
inline constexpr const ScaleCheck& scale_check = values<ScaleCheck>;

/// ray.cpp
struct Ray {
  // The factor on the distance for each move: usually, at most on a gentle slope, and on level ground far
  // out.
  double factor = 8;
  double most_factor = 64;
  double level_factor = 1024;
  // It closes in on 0 or a bound to this share of the way.
  double least_share = 1e-12;
  // It goes out to so many typical sizes, and to this share of that if f does not change at all. The third
  // multiple of the start is short of where a run is called unbounded.
  double furthest = 1e18;
  double level_share = 1e-11;
  double horizon = 1e25;
  // An effect has saturated if a move does not multiply it by this, and it is at least the share of the
  // slack.
  double least_growth = 1.5;
  double visible_share = 1e-3;
};
inline constexpr const Ray& ray = values<Ray>;

/// joint_moves.cpp
struct JointMoves {
  // A variable may be 0 at the answer if it is below this share of its typical size.
  double zero_share = 0.1;
  // Fewer variables without a slope are as quickly searched one by one.
  std::size_t least_group = 3;
  // Each step along a power law multiplies a variable by up to 4.
  int power_steps = 20;
  // A variable that has grown by this factor is moved by the share, alone and along the valley. It is running
  // away if the second move has no more than the last share of the effect of the first.
  double runaway_growth = 30;
  double runaway_share = 0.01;
  double cancelled = 1e-5;
};
inline constexpr const JointMoves& joint_moves = values<JointMoves>;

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
  // So that it cannot creep along a valley, it also narrows after so many rounds, each of at most so many
  // steps for each variable.
  int most_rounds_at_a_width = 6;
  std::size_t most_steps_per_variable = 3;
  // A search for a lower basin ends near a known minimum once it is narrower than this.
  double same_basin = 0.1;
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

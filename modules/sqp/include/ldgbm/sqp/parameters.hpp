#pragma once

#include "ldgbm/core/tuning.hpp"

namespace ldgbm::methods::tuning {

struct Restoration {
  // When a restored point is worse than the claim, the weights were too low. So many rounds will not mend
  // that.
  double weights_after_restoring = 4;
  int most_rounds = 8;
  // Of the excess at which a constraint has levelled off.
  double barrier_share = 0.5;
  // The haven has followed a point that went astray if it is this share as far out.
  double following_share = 1e-3;
};
inline constexpr const Restoration& restoration = values<Restoration>;

struct Minimiser {
  // An excursion starts this share of the sizes away. It is back when its rise has shrunk by the next factor.
  double excursion_distance = 0.03;
  double excursion_return = 1e-4;
  std::uint64_t excursion_jacobians = 4;
  // It works to this share of the tolerance, and has found something if it falls below the anchor by two such
  // goals.
  double excursion_tolerance = 0.02;
  double excursion_gain = 2;
  double restart_radius = 0.1;
  // A first proof must be this much better than is needed. A slope that is nearly too steep may be that of a
  // variable whose scale is too small, and further steps will show it.
  double first_doubt_share = 0.15;
  // Under noise a variable is numb if its effect is below this many errors. So many leaps may mend such
  // units.
  double numb_errors = 20;
  int most_leaps = 2;
  // Errors below this share of the goal do not explain why an approach has stuck.
  double negligible_error = 0.003;
  // A doubt below this share of the merit is not worth a run of the method for one value.
  double small_doubt = 0.01;
  // A point is astray if it has grown by this factor, and misses a constraint by this share of its sizes.
  double far_away = 1e6;
  double well_outside = 0.01;
  // An approach that takes more Jacobians than this is going round in circles.
  std::uint64_t most_jacobians = 2000;
};
inline constexpr const Minimiser& minimiser = values<Minimiser>;

struct TrustRegion {
  // A new Jacobian that promises fewer goals is put to the proof. A plan that promises fewer errors is not
  // tried.
  double content_goals = 3;
  double pointless_errors = 0.1;
  // The radius of the trust region, in sizes.
  double first_radius = 1;
  double least_radius = 1e-14;
  double most_radius = 4;
  // Steps below this share of the differences fail through the errors of those.
  double least_share_of_spacing = 0.1;
  // Ratios of a gain to the expected one: the radius grows above the first, and shrinks below the second. The
  // Jacobian is kept above the third.
  double grow_above = 0.7;
  double shrink_below = 0.1;
  double keep_above = 0.3;
  double radius_growth = 2;
  // It grows twice as fast where the ratio is this near 1.
  double nearly_linear = 0.05;
  // A step that gains this many times its promise, and ends further outside than it began and than so many
  // sizes, has failed: the loss may outrun any penalty there.
  double windfall_ratio = 3;
  double windfall_distance = 0.3;
  // An old Jacobian serves on while each gain is this share of the last, or of the merit itself.
  double keep_pace = 0.5;
  double keep_fall = 0.5;
  // It does not if a step this long has come no nearer to the constraints that are missed.
  double long_enough_to_mend = 0.1;
  // After a step that fails it gets a shorter one, once for each so many variables. That does not pay with
  // constraints, whose curvature it would take for a slope.
  std::size_t variables_per_setback = 4;
  double setback_share = 0.5;
  int most_corrections = 4;
  // Plans for one Jacobian. Each costs about n^2 (n + m), so beyond this many n (n + m) they must be few.
  int most_plans = 40;
  int least_plans = 3;
  double planning_budget = 1e7;
  // Jacobians without progress: then differences are central, and then the approach ends.
  int idle_before_central = 2;
  int most_idle = 4;
  double clear_of_error = 2;
  // An inequality is aimed at from inside by this share of the goal, or of a step as long as the tolerance.
  double margin_share = 1e-3;
  // A failed step counts 1, and one with a value takes this off. An edge of failures soon adds up to the
  // limit.
  double failure_forgiven = 0.5;
  double most_failures = 6;
  // A step under this ratio may have crossed a kink, unless it is so long that smooth outputs would fail it
  // too.
  double suspect_below = 0.5;
  double longest_suspect = 0.6;
  // A test for that takes about four evaluations. It may be made once for each so many that Jacobians take.
  std::uint64_t evaluations_per_test = 66;
};
inline constexpr const TrustRegion& trust_region = values<TrustRegion>;

struct TrialStep {
  // A step is corrected while it gains less than this share of what was expected.
  double correct_below = 0.8;
  // The correction must promise this share of it; more where the Jacobian is old, and may be at fault itself.
  double least_promise = 0.1;
  double least_promise_when_old = 0.5;
  // One that is nearly as long as the step is another step, of which the miss says nothing.
  double longest_correction = 0.8;
  // The shares of a poor step that are compared for the next.
  double least_share = 0.1;
  double most_share = 0.5;
  double share_ratio = 0.8;
  // Further lengths that are tried at once lie evenly up to these multiples of the step.
  double longest_multiple = 3;
  // A search back takes this many values, by golden section.
  std::size_t line_values = 3;
};
inline constexpr const TrialStep& trial_step = values<TrialStep>;

struct Penalty {
  // A weight's natural size makes its penalty as steep as the loss. It starts at this many times that, and
  // falls no lower than the other share of it.
  double first_weight = 2;
  double least_weight = 0.1;
  // It falls towards this many times its multiplier: to the geometric mean, or within that factor at once.
  double over_multiplier = 2;
  double relaxation = 10;
  // It is at least this many times a multiplier that is short of it.
  double least_over_multiplier = 1.5;
  double short_of_weight = 0.999;
  // Weights are raised by this factor at a time. Under the other, a step does all it can for the violation.
  double weight_growth = 4;
  double overwhelming = 1e5;
  // Beyond this many times its natural size, a weight is raised only once for each Jacobian, and up to a
  // limit.
  double ample_weight = 10;
  double beyond_ample = 1e8;
  int max_raises = 12;
  // The shares of the removable violation that a step may leave, and of the fall of the penalty that the
  // merit must keep.
  double may_remain = 0.6;
  double must_keep = 0.3;
  // A violation that a step leaves is negligible below this share of the one before.
  double negligible_share = 1e-3;
  // Below this share of the step it is an error of the subproblem.
  double rounding_share = 1e-5;
  // So is a multiplier below this share of its weight.
  double least_multiplier = 1e-6;
};
inline constexpr const Penalty& penalty = values<Penalty>;

struct SqpModel {
  // The steps of differences, as shares of the sizes. The first are wide, since the noise is not known yet.
  double first_spacing = 0.05;
  double most_spacing = 0.2;
  // It need not be known while steps are this long, since differences over this share of them are wide
  // enough.
  double long_step = 0.1;
  double wide_share = 0.04;
  // As shares of the steps that they serve: a bias of that share does no harm.
  double exact_share = 1e-3;
  double noisy_share = 0.1;
  double noisy_share_growth = 10;
  // As a multiple of the root of the resolution, which balances the errors from noise and from curvature.
  double noise_spacing = 2.5;
  // For central differences that balance is near the cube root, for which the power 3/8 stands in.
  double central_spacing = 3;
  // Outputs are noisy if their errors are as large as the effect of a step of this length.
  double noisy_resolution = 1e-10;
  double coarse_resolution = 1e-4;
  // A change of slopes shows curvature if the step is this many times the spacing, and a miss if it is this
  // many times the noise.
  double clear_of_spacing = 2;
  double clear_of_errors = 3;
  // Restoring takes the shortest step, by a curvature that costs this share of the violation over that step.
  double restoring_ridge = 0.01;
};
inline constexpr const SqpModel& sqp_model = values<SqpModel>;

struct Hessian {
  // Up to this many slopes, old changes are kept for each output and mixed by today's multipliers.
  std::size_t most_slopes_apart = 10'000;
  // Each update of BFGS undoes some of those before it, so all are made this many times.
  int passes = 2;
  // Powell's damping: an update keeps at least this share of the curvature along its step.
  double damping = 0.2;
  // The values along a step change B only if it is out by the first factor, and raise it by at most the
  // second.
  double harmless_factor = 1.1;
  double most_stiffening = 4;
  // The weight of the slopes that did not change, beside that of those that did.
  double steady_share = 0.05;
};
inline constexpr const Hessian& hessian = values<Hessian>;

struct Scales {
  // Over its size, a small variable may have this many times the median effect.
  double most_effect = 2;
  // Its size still is at least this share of its reach.
  double least_size = 1e-3;
  // Until its effect is known, it is that of its start, and at least this share of its reach.
  double least_first_size = 0.02;
  // A start that is small by chance gives too small a scale, over which slopes drown in noise. So a reach
  // grows while the variable has never had this share of the strongest effect: by the factor, unless a box
  // limits it.
  double weak_share = 0.1;
  double weak_growth = 2;
  // A size is at least the second share of the last step, of which the first is left after each further one.
  double stride_memory = 0.5;
  double stride_share = 0.25;
  // In one step a variable that is its own size loses at most this share of it.
  double most_shrinking = 0.92;
};
inline constexpr const Scales& scales = values<Scales>;

struct Poles {
  // A step has met a pole if it leaves this share of a variable, and fails or loses so many times its
  // promise.
  double near_zero = 0.1;
  double wild_ratio = 30;
  // A length that is less than this share of its span has that for a size.
  double span_share = 0.2;
  // In one step it loses at most this share.
  double most_loss = 0.75;
  // One that has come down to this share of its height has no pole, it seems, and may go to its bound.
  double harmless_share = 1e-3;
};
inline constexpr const Poles& poles = values<Poles>;

struct Watchdog {
  // A slope has faded at this share of what it was.
  double faded_share = 0.1;
  // The loss gets more leeway to regain its former value, since it must often rise for the constraints' sake.
  double loss_out_of_reach = 1e4;
  // The range after a fall is this share of the way that led to it, or of one size. Each new footing widens
  // it.
  double range_after_fall = 0.25;
  double range_growth = 2;
  double cramped_beyond = 0.7;
};
inline constexpr const Watchdog& watchdog = values<Watchdog>;

struct Criticality {
  // One witness may show less than the true error.
  double error_allowance = 2;
  // One that changes nothing up to this multiple is moved with the others of its kind.
  double level_up_to = 0.5;
  // The search for kinks under noise looks this many spacings to each side, and no further than the limit.
  double kink_search = 30;
  double widest_kink_search = 0.3;
};
inline constexpr const Criticality& criticality = values<Criticality>;

struct Kinks {
  // A smooth bend keeps a quarter in a halving, and is the same all along: its fourth difference is small.
  // Many kinks together pass the first test, and one alone may pass the second.
  double kept_if_smooth = 0.3;
  double uneven_if_smooth = 0.07;
  // Two halvings leave at least 1/8 around a kink, and 1/16 of a smooth bend.
  double kept_by_two = 0.11;
  // A smooth bend that outlasts this many halvings is as good as a kink. Fewer must do if noise hides the
  // rest.
  std::size_t halvings = 7;
  std::size_t least_halvings = 3;
  double clear_of_noise = 10;
  // Noise makes a fourth difference about 8 times its own size, and seldom this share of it.
  double too_smooth = 0.05;
};
inline constexpr const Kinks& kinks = values<Kinks>;

struct ProximalBundle {
  // Lengths are in sizes: that of the first step, and the most that any may have.
  double first_length = 0.5;
  double longest_length = 4;
  // A plan ends on the kinks that it knows. So a foot lies this share of the step off it, and the steps of
  // the differences are so much shorter again that they seldom cross one. Both have a floor, for rounding.
  double foot_offset = 0.02;
  double spacing_share = 1e-4;
  double least_offset = 1e-6;
  double least_spacing = 3e-9;
  // After a step that gains this share of what it expected comes another, under less stiffness.
  double good_ratio = 0.5;
  double softening = 0.5;
  int most_strides = 5;
  int bundle_corrections = 2;
  // After any other the next foot lies past the lowest point of the line, on the piece that stopped the
  // descent.
  double past_the_lowest = 1.5;
  double least_foot_share = 0.1;
  // If that point is within this share of the step, the stiffness grows.
  double short_share = 0.3;
  double stiffening = 1.25;
  // A plan that promises less than the goal may be too stiff to see a further fall.
  double content_softening = 0.4;
  // It ends after this many Jacobians without progress, and one more for each so many variables.
  std::size_t spare_idle = 8;
  std::size_t variables_per_idle = 4;
  // Or when the count of failed points, of which this share is left after each Jacobian, passes the limit.
  double failure_fading = 0.8;
  double most_bundle_failures = 3;
  // An inequality is aimed at from inside by this share of the fall expected, so that many points are
  // feasible.
  double margin_of_fall = 0.01;
};
inline constexpr const ProximalBundle& proximal_bundle = values<ProximalBundle>;

struct OutputBundles {
  // Until this many Jacobians have been seen, every output may have kinks.
  std::size_t trial_cuts = 4;
  // The mean of two slopes gives the change of a parabola exactly. An output has a kink if that is out by
  // this share of their difference, and by this share of the change, which errors of the slopes do not
  // explain.
  double kinked_miss = 0.07;
  double least_kinked_miss = 1e-5;
  std::size_t spare_cuts = 10;
  // A cut passes clearly to one side of a value beyond this many times its errors.
  double clear_of_doubt = 10;
  // The share of the concavity that is still assumed one Jacobian later.
  double concavity_memory = 0.9;
  // A witness shows about this share of the largest curvature.
  double bend_shown = 0.5;
};
inline constexpr const OutputBundles& output_bundles = values<OutputBundles>;

struct Fallback {
  // At a kink the multipliers are those of one side, so each weight is at least this share of its natural
  // size.
  double least_kinked_weight = 0.5;
  double over_kinked_multiplier = 2;
  // The method ends a few goals above the minimum, so an inequality is aimed at from that far inside.
  double margin_goals = 2;
  double widest_margin = 10;  // in steps as long as the tolerance
  // A weight is too low if over a lap the penalty neither halves nor is small beside the fall of the merit,
  // or if the point has left the constraints by this many sizes more than at the start.
  std::size_t lap_length = 10;
  double penalty_over_fall = 3;
  double runaway_distance = 3;
  double least_penalty_goals = 1000;  // a smaller one is left to the restoring that follows a verdict
  // Then the weights grow of those constraints that have this part of an even share in the penalty.
  double notable_share = 0.1;
  double raise_factor = 3;
  int most_raises = 12;
};
inline constexpr const Fallback& fallback = values<Fallback>;

}  // namespace ldgbm::methods::tuning

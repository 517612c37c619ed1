#pragma once

#include "ldgbm/core/tuning.hpp"

/// The parameters of the module sqp. Those that have no comment are limits on loops, or switches for
/// ldgbm-ablation.
namespace ldgbm::methods::tuning {

/// solver.cpp: the rounds between optimality and restoration.
struct Restoration {
  // The factor on the penalty parameters after a restoration, and the rounds after which that is given up.
  double penalty_growth = 4;
  int most_rounds = 8;
  // An iterate diverges if it has grown by this factor, and violates a constraint by this share of a scale.
  double far_away = 1e6;
  double well_outside = 0.01;
  // The incumbent has followed it if it is this share as far out.
  double following_share = 1e-3;
  // The loss may be unbounded once x has grown by this factor, within this share of a scale of the
  // constraints.
  double unbounded_growth = 1e12;
  double barely_outside = 1e-6;
};
inline constexpr const Restoration& restoration = values<Restoration>;

/// minimiser.cpp
struct Minimiser {
  // The typical change of the loss, for the tolerance near 0, is this share of its first size, and at most 1.
  double typical_share = 0.01;
  // A first criticality test must pass with this share of the slack. A gradient that is nearly too steep may
  // be that of a variable whose scale is too small, and further steps will show it.
  double first_test_share = 0.15;
  // A perturbed restart begins this share of the scales away. It is back when its rise has shrunk by the
  // factor, or after so many Jacobians.
  double perturbation = 0.03;
  double return_share = 1e-4;
  std::uint64_t restart_jacobians = 4;
  // It works to this share of the tolerance, and has found something if it falls below the anchor by so many
  // such ftol.
  double restart_tolerance = 0.02;
  double restart_ftols = 2;
  // Rounding can make each seem to lead lower than the last, so there are no more after so many that did.
  int most_slides = 10;
  // The radius after any restart.
  double restart_radius = 0.1;
  // Under noise a variable is insensitive if its effect is below this many errors. So many jumps may mend
  // such scales.
  double insensitive_errors = 20;
  int most_jumps = 2;
  // Errors below this share of ftol do not explain why the steps have stuck.
  double negligible_error = 0.003;
  // A criticality measure below this share of the merit is not worth a run of the method for one value.
  double small_measure = 0.01;
  // A violation shows that the constraints conflict only if it is this many times the error of its output.
  // Under noise, their linearisations must also remove less than the share of it.
  double clear_of_errors = 30;
  double conflict_share = 0.1;
  // That error is at least this share of its change over a scale, which is all that a subproblem resolves.
  double least_error = 1e-12;
  // The loss is unbounded if, within so many times the size of x, the model has it fall by this factor.
  double ray_length = 1e4;
  double ray_fall = 100;
  // A run that takes more Jacobians than this is going round in circles.
  std::uint64_t most_jacobians = 2000;
};
inline constexpr const Minimiser& minimiser = values<Minimiser>;

/// trust_region.cpp
struct TrustRegion {
  // The radius, in scales. Steps below the share of the differences fail through the errors of those.
  double first_radius = 1;
  double least_radius = 1e-14;
  double most_radius = 4;
  double least_share_of_spacing = 0.1;
  // Ratios of the actual to the predicted reduction: the radius grows above the first, and shrinks below the
  // second. The Jacobian is kept above the third.
  double grow_above = 0.7;
  double shrink_below = 0.1;
  double keep_above = 0.3;
  // The radius grows to this multiple of the step, and twice as fast where the ratio is this near 1.
  double radius_growth = 2;
  double nearly_linear = 0.05;
  // A new Jacobian that predicts fewer ftol leads to the criticality test, but for a step that would reach
  // the constraints. A step that predicts fewer errors is not tried.
  double critical_ftols = 3;
  bool landing_step = true;
  double pointless_errors = 0.1;
  // A step with this ratio is rejected if it ends further outside the constraints than it began, and than so
  // many scales: the loss may outrun any penalty there.
  double escape_ratio = 3;
  double escape_distance = 0.3;
  // An old Jacobian serves on while each reduction is the first share of the last, or the second of the merit
  // itself. It does not if a step this long has come no nearer to the violated constraints.
  double keep_of_last = 0.5;
  double keep_of_merit = 0.5;
  double long_enough_to_mend = 0.1;
  // After a rejected step it gets one this much shorter, once for each so many variables. That does not pay
  // with constraints, whose curvature it would take for a gradient.
  double retry_share = 0.5;
  std::size_t variables_per_retry = 4;
  // Second-order corrections for one step.
  int most_corrections = 4;
  // Subproblems for one Jacobian. Each costs about n^2 (n + m), so their number times n (n + m) has a budget.
  int most_solves = 40;
  int least_solves = 3;
  double solving_budget = 1e7;
  // A sparse Jacobian is cheap, and so gets few of either.
  int sparse_solves = 6;
  int sparse_corrections = 2;
  // Under a sparse maximum a typical step starts at the radius over this, or over the second in a
  // restoration. The damping changes by the factors where the radius would.
  double first_damping = 2;
  double restoring_damping = 0.01;
  double damping_decrease = 0.5;
  double damping_increase = 16;
  // Jacobians without progress, after which differences are central, and after which the iteration ends.
  // Progress is so many times the error.
  int idle_before_central = 2;
  int most_idle = 4;
  double clear_of_error = 2;
  // So many Jacobians in a row whose subproblems cannot meet the constraints, and leave at least this share
  // of the violation that an earlier one left, lead to a restoration.
  int most_inconsistent = 3;
  double inconsistent_share = 0.9;
  // An inequality is backed off by this share of ftol, or of a step as long as the tolerance.
  double backoff_share = 1e-3;
  // A failed step counts 1, and one with a value takes this off. A hidden constraint soon adds up to the
  // limit.
  double failure_forgiven = 0.5;
  double most_failures = 6;
  // A step under this ratio may have crossed a kink, unless it is so long that smooth outputs would fail it
  // too.
  double suspect_below = 0.5;
  double longest_suspect = 0.6;
  // A test for that takes about four evaluations. It may be made once for each so many that Jacobians take.
  std::uint64_t evaluations_per_test = 66;
  // A sparse problem has these tests and one for each so many Jacobians, for steps up to this length.
  std::uint64_t first_sparse_tests = 2;
  std::uint64_t jacobians_per_test = 3;
  double longest_sparse_suspect = 2;
};
inline constexpr const TrustRegion& trust_region = values<TrustRegion>;

/// trial_step.cpp
struct TrialStep {
  // A step is corrected while its ratio is below this.
  double correct_below = 0.8;
  // The correction must predict this share of the step's reduction; more where the Jacobian is old, and may
  // be at fault itself.
  double least_predicted = 0.1;
  double least_predicted_when_old = 0.5;
  // One that is nearly as long as the step is another step, of which the linearisation error says nothing.
  double longest_correction = 0.8;
  // The shares of a poor step that are compared for the next radius.
  double least_share = 0.1;
  double most_share = 0.5;
  double share_ratio = 0.8;
  // Further lengths that are tried at once lie evenly up to this multiple of the step.
  double longest_multiple = 3;
  // Backtracking takes this many values, by golden section.
  std::size_t line_values = 3;
};
inline constexpr const TrialStep& trial_step = values<TrialStep>;

/// subproblem.cpp
struct Subproblem {
  // The share of the reduction that a rough solution may miss.
  double rough_accuracy = 0.01;
};
inline constexpr const Subproblem& subproblem = values<Subproblem>;

/// penalty.cpp. A parameter's natural size makes its penalty as steep as the loss.
struct Penalty {
  // It starts at this many times that, and falls no lower than the second share of it.
  double first = 2;
  double least = 0.1;
  // In a sparse problem the natural size is at least this many times the mean multiplier, in like units.
  double over_mean_pull = 10;
  // It falls towards this many times its multiplier: to the geometric mean, or to within the second factor at
  // once.
  double over_multiplier = 2;
  double relaxation = 10;
  // Steering raises it by this factor at a time. Under the second, a step does all that it can for the
  // violation.
  double growth = 4;
  double overwhelming = 1e5;
  double sparse_overwhelming = 1e3;
  int max_raises = 12;
  // It is not raised beyond this many times its natural size.
  double most = 1e5;
  // The shares of the removable violation that a step may leave, and of the reduction of the penalty term
  // that the merit must keep.
  double may_remain = 0.6;
  double must_keep = 0.3;
  // A violation that a step leaves is negligible below this share of the one before. Below the second share
  // of the step it is an error of the subproblem, and so is a multiplier below the third share of its
  // parameter.
  double negligible_share = 1e-3;
  double rounding_share = 1e-5;
  double least_multiplier = 1e-6;
  // So is one below this share of what counts as feasible, as where redundant constraints differ by rounding.
  double share_of_feasibility = 0.1;
};
inline constexpr const Penalty& penalty = values<Penalty>;

/// model.cpp: the steps of the differences, as shares of the scales. A resolution is the step that changes
/// the merit by its error.
struct SqpModel {
  // The first are wide, since the noise is not known yet.
  double first_spacing = 0.05;
  double most_spacing = 0.2;
  // Elements need far finer differences. A sparse problem gets the first of these if its outputs seem exact,
  // and then the second share of the steps that they serve.
  double first_exact_spacing = 1e-4;
  double sparse_share = 1e-6;
  // It need not be known while steps are this long, since differences over this share of them are wide
  // enough.
  double long_step = 0.1;
  double wide_share = 0.04;
  // As shares of the steps that they serve, since a bias of that share does no harm. Noise raises it by this
  // multiple of the root of the resolution.
  double exact_share = 1e-3;
  double noisy_share = 0.1;
  double noisy_share_growth = 10;
  // As multiples of the root of the resolution, which balances the errors from noise and from curvature. For
  // central differences that balance is near the cube root, for which the power 3/8 serves.
  double noise_spacing = 2.5;
  double central_spacing = 3;
  // Outputs are noisy, or coarse, beyond these resolutions.
  double noisy_resolution = 1e-10;
  double coarse_resolution = 1e-4;
  // A secant pair shows curvature if its step is this many times the spacing, and a linearisation error if it
  // is this many times the noise.
  double clear_of_spacing = 2;
  double clear_of_errors = 3;
  // Restoration takes the shortest step, by a regularisation that costs this share of the violation over that
  // step.
  double restoring_ridge = 0.01;
};
inline constexpr const SqpModel& sqp_model = values<SqpModel>;

/// hessian.cpp
struct Hessian {
  // Up to this many entries of the Jacobian, secant pairs are kept for each output and mixed by the latest
  // multipliers.
  std::size_t most_entries_apart = 10'000;
  // Each update of BFGS undoes some of those before it, so all are made this many times.
  int passes = 2;
  // Powell's damping: an update keeps at least this share of the curvature along its step.
  double damping = 0.2;
  // The values along a step change B only if it is out by the first factor, and raise it by at most the
  // second.
  double harmless_factor = 1.1;
  double most_increase = 4;
  // In a Broyden update, the weight of the derivatives that did not change, beside that of those that did.
  double steady_share = 0.05;
};
inline constexpr const Hessian& hessian = values<Hessian>;

/// elements.cpp
struct Elements {
  // A secant pair is skipped if it changes the gradient by less than this share, if its step is not so many
  // times that of the differences, or if that is at less than this cosine to the error that it shows.
  double least_change = 1e-7;
  double clear_of_spacing = 3;
  double least_cosine = 0.01;
  // After so many Jacobians without progress they are measured, over this share of the scales, up to so many
  // colours.
  int idle_before_measuring = 1;
  double spacing = 2e-4;
  std::size_t most_colours = 16;
};
inline constexpr const Elements& elements = values<Elements>;

/// differences.cpp
struct Differences {
  // A dense row is taken again if it is out by this share.
  double stale_share = 1e-6;
  std::size_t outputs_per_iteration = 4'000'000;
  // In scales: the moves that search for missing entries, and the least of those that test a pattern.
  double search_step = 0.5;
  double test_step = 1e-3;
};
inline constexpr const Differences& differences = values<Differences>;

/// scales.cpp
struct Scales {
  // Over its scale, a small variable may have this many times the median effect.
  double most_effect = 2;
  // Its scale still is at least this share of its typical size. Until its effect is known, it is that of its
  // start, and at least the second share.
  double least_share = 1e-3;
  double least_first_share = 0.02;
  // A start that is small by chance gives too small a scale, over which derivatives drown in noise. So a
  // scale grows while the variable has never had this share of the strongest effect: by the factor, unless a
  // box limits it.
  double weak_share = 0.1;
  double weak_growth = 2;
  // In one step a variable that is its own scale loses at most this share of it.
  double most_shrinking = 0.92;
  // A scale is at least this share of the last step, of which the second share is left after each further
  // one.
  double step_share = 0.25;
  double step_memory = 0.5;
};
inline constexpr const Scales& scales = values<Scales>;

/// poles.cpp
struct Poles {
  // A step has met a pole if it leaves this share of a variable, and fails or has a ratio below minus this.
  double near_zero = 0.1;
  double wild_ratio = 30;
  // A length that is less than this share of its span has that for a scale.
  double span_share = 0.2;
  // In one step it loses a share that is this multiple of the radius, within the limits. Otherwise a length
  // whose scale is far above it would make every step fail until the radius is tiny.
  double loss_per_radius = 2;
  double least_loss = 0.3;
  double most_loss = 0.75;
  // One that has come down to this share of its height has no pole, it seems, and may go to its bound.
  double harmless_share = 1e-3;
};
inline constexpr const Poles& poles = values<Poles>;

/// watchdog.cpp
struct Watchdog {
  // A gradient has faded at this share of what it was.
  double faded_share = 0.1;
  // The loss may be so many scales from its former value, since it must often rise for the constraints' sake.
  double loss_distance = 1e4;
  // The range after a retreat is this share of the way that led to it, or of one scale. Each new Jacobian
  // widens it.
  double range_after_retreat = 0.25;
  double range_growth = 2;
  // A new Jacobian is due once this share of it is used.
  double exhausted_beyond = 0.7;
};
inline constexpr const Watchdog& watchdog = values<Watchdog>;

/// recovery.cpp
struct Recovery {
  // It is tried after so many evaluations for Jacobians, if the iterate's merit is lower than the incumbent
  // by this share of that.
  double least_credit = 30;
  double least_lag = 1e-3;
  int most_steps = 5;
  // Step k aims within each constraint by k times this share of its violation.
  double overshoot = 0.5;
  // The proximal term outweighs the loss by this factor, and the penalties outweigh that by it again.
  double dominance = 100;
};
inline constexpr const Recovery& recovery = values<Recovery>;

/// criticality.cpp and poll.cpp
struct Criticality {
  // One check point may show less than the true error.
  double error_allowance = 2;
  // In a sparse problem, a measure of up to so many slacks is taken again with this share of the curvature.
  double curved_slacks = 500;
  double trusted_curvature = 0.01;
  // Insensitive variables are probed. Those that still change nothing are also moved together.
  bool probe_insensitive = true;
  bool probe_jointly = true;
  // The search for kinks under noise looks this many spacings to each side, and no further than the limit.
  double kink_search = 30;
  double widest_kink_search = 0.3;
};
inline constexpr const Criticality& criticality = values<Criticality>;

/// kinks.cpp
struct Kinks {
  // A smooth curve keeps a quarter of its second difference in a halving, and its fourth difference is small.
  // Many kinks together pass the first test, and one alone may pass the second.
  double kept_if_smooth = 0.3;
  double uneven_if_smooth = 0.07;
  // Two halvings leave at least 1/8 around a kink, and 1/16 on a smooth curve.
  double kept_by_two = 0.11;
  // A curve that outlasts this many halvings is as good as a kink. Fewer must do if the rest is not clear of
  // the noise.
  std::size_t halvings = 7;
  std::size_t least_halvings = 3;
  double clear_of_noise = 10;
  // On a kink at the iterate, a short step that is cut to the first share keeps the second share of its error
  // for each unit of length. That error is at least so many times the spacing, and this share of the
  // gradients.
  double short_step = 0.1;
  double shorter_share = 0.6;
  double kept_on_a_kink = 0.7;
  double over_spacing = 30;
  double least_error = 0.01;
};
inline constexpr const Kinks& kinks = values<Kinks>;

/// proximal_bundle.cpp
struct ProximalBundle {
  // In scales: the length of the first step, and the most that any may have.
  double first_length = 0.5;
  double longest_length = 4;
  // A step ends on the kinks that the model knows. So a Jacobian is taken this share of the step off it, and
  // its differences are so much shorter again that they seldom cross one. Both have a floor, for rounding.
  double site_offset = 0.02;
  double spacing_share = 1e-4;
  double least_offset = 1e-6;
  double least_spacing = 3e-9;
  // In a sparse problem each variable has its own proximal parameter. It follows this multiple of the
  // curvature that the errors of its outputs show, by no more than these factors at a time.
  double over_curvature = 0.4;
  double local_decrease = 0.5;
  double local_increase = 1.5;
  // Its Jacobians are taken only this share as far off the step. Their last bits may hide the second share of
  // the merit's slope.
  double sparse_offset_share = 0.25;
  double rounding_share = 3e-7;
  // Under noise its differences are at least this share of those for smooth outputs, and the offset so many
  // times that.
  double noisy_spacing = 0.5;
  double noisy_offset = 3;
  // After a step with this ratio comes another, up to so many, under a proximal parameter that is lower by
  // the factor.
  double good_ratio = 0.5;
  int most_steps = 5;
  double decrease = 0.5;
  int corrections = 2;
  // After any other, the next Jacobian is taken past the lowest point of the line, on the piece that stopped
  // the descent.
  double past_the_lowest = 1.5;
  double least_site_share = 0.1;
  // If that point is within this share of the step, the proximal parameter grows.
  double short_share = 0.3;
  double increase = 1.25;
  // A step that predicts less than ftol may be too short to show a further reduction.
  double critical_decrease = 0.4;
  // It ends after this many Jacobians without progress, and one more for each so many variables.
  std::size_t spare_idle = 8;
  std::size_t variables_per_idle = 4;
  // Or when the count of failed points, of which this share is left after each Jacobian, passes the limit.
  double failure_fading = 0.8;
  double most_failures = 3;
  double most_sparse_failures = 8;
  // From this size on, a sparse problem keeps it for as long as it gains at all.
  std::size_t least_large = 200;
  // An inequality is backed off by this share of the predicted reduction, so that many iterates are feasible.
  double backoff_share = 0.01;
};
inline constexpr const ProximalBundle& proximal_bundle = values<ProximalBundle>;

/// output_bundles.cpp
struct OutputBundles {
  // Until this many Jacobians have been seen, every output may have kinks.
  std::size_t trial_cuts = 4;
  // The mean of two gradients gives the change of a parabola exactly. An output has a kink if that is out by
  // this share of their difference, and by the second share of the change, which errors of the gradients do
  // not explain.
  double kinked_error = 0.07;
  double least_kinked_error = 1e-5;
  // A bundle has room for n cuts and these.
  std::size_t spare_cuts = 10;
  // In a sparse problem it has room for one cut for each of its variables, and these.
  std::size_t spare_sparse_cuts = 8;
  // A cut then replaces any whose gradient is the same to within this share.
  double copy_share = 1e-4;
  // There a cut is refused if a check point shows its gradient to be out by this share, and the second share
  // of an output's concavity is left after each Jacobian.
  double straddling_error = 0.03;
  double concavity_memory = 0.5;
  // A cut passes clearly to one side of a value beyond this many times its errors.
  double clear_of_errors = 10;
  // A check point shows about this share of the largest curvature.
  double curvature_shown = 0.5;
};
inline constexpr const OutputBundles& output_bundles = values<OutputBundles>;

/// fallback.cpp
struct Fallback {
  // At a kink the multipliers are those of one side. So a penalty parameter is this many times its
  // multiplier, and at least the share of its natural size.
  double over_multiplier = 2;
  double least_penalty = 0.5;
  // The method ends a few ftol above the minimum, so an inequality is backed off by that much, but by no more
  // than so many steps as long as the tolerance.
  double backoff_ftols = 2;
  double widest_backoff = 10;
  // The parameters are too low if over a window of iterations the penalty term neither halves nor is small
  // beside the reduction of the merit. A term below so many ftol is left to the restoration.
  std::size_t window = 10;
  double penalty_over_reduction = 3;
  double least_penalty_ftols = 1000;
  // They are also too low if the point has left the constraints by this many scales more than at the start.
  double runaway_distance = 3;
  // Then those grow that have this part of an even share in the penalty term.
  double notable_share = 0.1;
  double raise_factor = 3;
  int most_raises = 12;
};
inline constexpr const Fallback& fallback = values<Fallback>;

}  // namespace ldgbm::methods::tuning

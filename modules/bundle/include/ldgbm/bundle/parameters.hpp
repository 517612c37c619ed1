#pragma once

#include "ldgbm/core/tuning.hpp"

/// The parameters of the module bundle. Those that have no comment are limits on loops, or switches for
/// ldgbm-ablation.
namespace ldgbm::methods::tuning {

/// solver.cpp: descents and checks.
struct BundleSolver {
  // The first step of a search and of a later descent, as shares of max(1, |x|).
  double opening_step = 0.3;
  double later_step = 0.3;
  // And that of a search from the edge of a plateau.
  double step_off_plateau = 0.1;
  // A perturbed restart must undo its rise along the stable axes before a saddle shows. That takes a few
  // iterations.
  std::uint64_t restart_iterations = 6;
  // A reduction is not ruled out further than this many axis lengths away: rounding would decide the answer.
  double furthest_certificate = 1e9;
  // Where x is so many scales from 0, and f changes by this share of ftol from one double to the next, it is
  // ruled out within this share of an axis.
  double coarse_distance = 1e3;
  double coarse_quantum = 1e-5;
  double coarse_horizon = 0.1;
  // The best of many noisy values is a lucky one, so a value on a plateau may be so many least reductions
  // from it.
  double plateau_spread = 3;
};
inline constexpr const BundleSolver& bundle_solver = values<BundleSolver>;

/// Descent::adapted: the typical change of f, for the tolerance near f = 0.
struct BundleTolerance {
  // Until a check has measured the gentlest direction, or if that missed it, it is the slope over this
  // distance.
  double typical_distance = 0.2;
  // However steep f is, it is at most this, so that a run which stops at 0 has f below 100 tolerances.
  double largest_typical_f = 3;
  // x is as good as doubles allow within this many of them.
  double least_quanta = 10;
};
inline constexpr const BundleTolerance& bundle_tolerance = values<BundleTolerance>;

/// descent/descent.cpp: the bundle iteration.
struct Descent {
  // f counts as concave if that explains this share of the predicted reduction.
  double concave_share = 0.01;
  // A null step is futile if it leaves this share of the prediction, which is still so many ftol.
  double futile_share = 0.99;
  double futile_ftols = 10;
  // The cuts all pass through x, as where pieces of a maximum tie, if their locality measure is below this
  // share of the prediction.
  double tie_share = 0.1;
  // A coordinate search starts at this multiple of the recent steps, and at least at so many resolutions.
  double search_over_span = 2;
  double search_resolutions = 10;
  // A metric that predicts too little is enlarged so often, by factors within these limits.
  int most_enlargements = 6;
  double least_enlargement = 4;
  double most_enlargement = 100;
  // But never to predict more than this share of what f changes by over the size of x, however noisy it is.
  double most_predicted = 0.1;
  // The cuts end a descent if they leave room for no more than so many ftol, which is well within the slack.
  double certain_ftols = 5;
  // But not with an aggregate that is this share of the gradients, and so many times its error. However small
  // beside f, that may lead on far beyond the size of x.
  double cancelled_share = 0.01;
  double plain_over_error = 1e3;
  bool metric_reset = true;
};
inline constexpr const Descent& descent = values<Descent>;

/// descent/line_search.cpp
struct LineSearch {
  int max_rounds = 30;
  // The longest step, as a multiple of one that doubles a variable.
  double longest_step = 4;
  // A step that reduces f is doubled for so many rounds, and then quadrupled.
  int doubling_rounds = 3;
  // The values that may be spent on shrinking grow as the root of a gradient's cost, up to this. Refining
  // gets the first share of that if a gradient is cheap, and else the second.
  double most_effort = 8;
  double cheap_refining = 0.35;
  double dear_refining = 0.4;
  // With more steps at once than this, the first batch has done the shrinking.
  std::size_t wide_batch = 4;
  // A step shrinks to between these shares of itself.
  double least_shrink = 0.2;
  double most_shrink = 0.4;
  // Steps asked at once are spread by the ratio 1 + spread_range / count, at most the widest. One in so many
  // is longer.
  double spread_range = 8;
  double widest_ratio = 3;
  std::size_t one_longer_in = 3;
  // Within a bracket they are set off the even grid, where the best point often lies already.
  double grid_offset = 0.4;
  // A gradient would be wasted where f fails, so such a step shrinks in any case, for so many rounds.
  int failed_rounds = 8;
};
inline constexpr const LineSearch& line_search = values<LineSearch>;

/// The steps that open a search: Descent::take_quasi_newton_step, search_smooth_line and SmoothnessTest.
struct QuasiNewton {
  int max_rounds = 10;
  // A step that fails shrinks to between these shares of itself, and one that is too short grows by at most
  // the factor. Within a bracket it goes at most this share of the way to either end.
  double least_shrink = 0.08;
  double most_shrink = 0.5;
  double growth = 5;
  double bracket_share = 0.75;
  // A further value must promise this share of what each evaluation of the iteration has achieved.
  double worth = 0.12;
  // f is smooth while the misfits of the slope, as shares of the slope at the start of each line, add up to
  // less than this. Each counts for this share as much at the next step.
  double most_misfits = 0.2;
  double misfit_memory = 0.3;
};
inline constexpr const QuasiNewton& quasi_newton = values<QuasiNewton>;

/// descent/site.cpp: where the next gradient is taken.
struct Site {
  // One nearer x than this share of the step adds little to the model.
  double nearest_share = 0.1;
  // As multiples of the best step. Just past it lies the piece of f that stopped the descent. A cheap
  // gradient is not worth a value of its own, so the best point itself will do. The next point in hand may be
  // too far past.
  double just_past = 1.05;
  double near_enough = 0.7;
  double furthest_past = 2;
  // Where f has risen this many times more than it should have fallen, a gradient says nothing about x.
  double steep_rise = 1e3;
};
inline constexpr const Site& site = values<Site>;

/// descent/step_control.cpp
struct StepControl {
  // The model's steps should be several times the best one. That ends at the first kink, and a model that
  // looks no further jams among kinks.
  double usual_overshoot = 2.8;
  // The longer f looks convex, the further its cuts can be trusted. Each such step earns this much more
  // overshoot, up to the limit, and in full once a gradient costs so many evaluations.
  double earned_per_step = 0.04;
  double most_earned = 10;
  double dear_gradient = 60;
  // The factor on the steps after a null step, and the most after any: one line search is weak evidence.
  double retreat = 0.65;
  double most_stretch = 3.5;
  // The factors on the first trial step after a futile null step and after any other, and its floor.
  double nearer = 0.3;
  double further_off = 3;
  double least_first_trial = 1e-12;
};
inline constexpr const StepControl& step_control = values<StepControl>;

/// descent/stall_window.cpp
struct StallWindow {
  // The window has this many iterations, and so many more for each root of n. Noise lengthens it by the
  // factor.
  double least_window = 3;
  double window_per_root = 1.5;
  double noisy_window = 1.5;
  // A descent is stuck after its window, twice the pieces of f, and these.
  double spare_iterations = 30;
  // A reduction below this share of ftol is rounding, and not a move.
  double least_move = 1e-4;
};
inline constexpr const StallWindow& stall_window = values<StallWindow>;

/// descent/coordinate_search.cpp
struct CoordinateSearch {
  int max_rounds = 30;
  int max_refinements = 4;
  // A move that reduces f grows by this factor.
  double growth = 4;
  // As multiples of max(1, |x|). Level ground is followed less far.
  double longest_move = 1e6;
  double longest_level_move = 0.1;
};
inline constexpr const CoordinateSearch& coordinate_search = values<CoordinateSearch>;

/// descent/coordinate_schedule.cpp
struct CoordinateSchedule {
  // With fewer variables the model learns a separable f as quickly as a coordinate search would.
  double least_variables = 12;
  // The steps over which the recent figures are averaged.
  double memory = 5;
  // In gradients. A search costs about five, so one that loses wastes a seventh, and each loss doubles the
  // wait.
  double first_wait = 35;
  double wait_after_win = 3;
};
inline constexpr const CoordinateSchedule& coordinate_schedule = values<CoordinateSchedule>;

/// gradient/estimator.cpp
struct Estimator {
  // With fewer variables, a check point is too large a share of a gradient to spend from the start.
  std::size_t checked_from = 60;
  // Bisection pays if fewer than this share of the derivatives are nonzero.
  double sparse_share = 0.25;
  // A z of fewer resolutions than this is as short as the noise allows.
  double central_resolutions = 250;
  // Under noise the full errors would make the model distrust every cut, and they partly average out.
  double noise_discount = 0.3;
};
inline constexpr const Estimator& estimator = values<Estimator>;

/// gradient/difference_steps.cpp: the paper's z and zeta. A resolution is the step that changes f by its
/// noise.
struct DifferenceSteps {
  // All n steps together may change f by this share of the reduction that was predicted for the step to y.
  double room_share = 0.01;
  // z is wanted this many resolutions long, which gives three digits. Failing that, it is this multiple of
  // the geometric mean of the resolution and the step to y, and never fewer resolutions than the least.
  double ample_resolutions = 1000;
  double compromise = 1.5;
  double least_resolutions = 10;
  // As a share of max(1, |y|).
  double longest_share = 0.15;
  // With exact values zeta is this many z. With noise z is long already, and zeta is the same.
  double zeta_over_z = 30;
  // A step of the staircase is from this share of z to half a z more, so that effects never cancel and fool
  // the bisection.
  double least_stair = 0.75;
  // The check point is in a cube this many z wide.
  double check_width = 3;
};
inline constexpr const DifferenceSteps& difference_steps = values<DifferenceSteps>;

/// gradient/precision.cpp
struct Precision {
  // Values with few digits get finer as f nears 0, so the noise is measured again when |f| falls to this
  // share.
  double finer_share = 0.3;
  // The rounding error is a lower estimate: long sums and cancellation make it larger by up to these factors.
  double noisy_over_rounding = 100;
  double change_over_rounding = 1e3;
  // Noise below this share of the slope still leaves a gradient five digits.
  double harmless_noise = 1e-11;
  // f is rough if its noise is this share of it, or if it stays level over a step that six digits would show.
  double heavy_noise = 1e-5;
  double terrace_width = 2e-4;
  // A model that aims at less than this many times the noise only shrinks its steps until its gradients are
  // noise.
  double modelled_over_noise = 600;
  // The resolution before the first gradient, as a share of x; and its floor, since f and x may both be 0.
  double first_exact_resolution = 1e-16;
  double coarsest_first_resolution = 1e-4;
  double finest_resolution = 1e-24;
  // A gradient of 0 may only be unresolved, so the slope is taken for this share of one that would show.
  double unresolved_share = 0.03;
};
inline constexpr const Precision& precision = values<Precision>;

/// model/model.cpp
struct BundleModel {
  // A pair whose s and u are nearer a right angle would make D too ill-conditioned to compute with.
  double least_cosine = 1e-4;
  // On a flat piece the change of gradient is only its error, and would pass for a vanishing curvature. It
  // must be this many times the gradient's uncertainty, or than this share of the gradient.
  double change_over_uncertainty = 100;
  double sure_change = 1e-6;
  // On a quadratic, each of two tangents has the same error at the other's point: to within this share.
  double quadratic_mismatch = 0.08;
  // A new plane is of the same hidden constraint as those that held the step back if their normals have this
  // cosine.
  double same_boundary = 0.8;
  // Inside a sphere, a linear f is least on the chord that leaves the tangent by half the angle between the
  // normal and the way down. A flatter boundary needs less.
  double chord_share = 0.25;
};
inline constexpr const BundleModel& bundle_model = values<BundleModel>;

/// model/memory.cpp
struct Memory {
  // A vertex of a polyhedral f needs n + 1 cuts, and the way to it as many again.
  std::size_t cuts_per_variable = 2;
  std::size_t spare_cuts = 10;
  // An ill-conditioned f needs a pair for each direction, and some that repeat one.
  std::size_t variables_per_spare_pair = 5;
  std::size_t spare_pairs = 3;
  // Beyond the size at which that many are affordable, their number matters little.
  std::size_t limited_cuts = 64;
  std::size_t limited_pairs = 16;
};
inline constexpr const Memory& memory = values<Memory>;

/// model/locality.cpp
struct Locality {
  // Other cuts may lie this many times further above f than one that is seen to.
  double concavity_margin = 3;
  // A cut says little about much longer distances: its evidence stops growing at this ratio of their squares.
  double max_extrapolation = 8;
};
inline constexpr const Locality& locality = values<Locality>;

/// model/active_set.cpp and direction.cpp: the bounds in the subproblem.
struct ActiveSet {
  // Each costs a row of a dense problem, and variables at their bounds may take half of those. The line
  // search keeps to the bounds that are left out.
  std::size_t max_bounds = 300;
  std::size_t max_pinned = 150;
  // Each round adds the bounds that the step crosses.
  int max_rounds = 10;
};
inline constexpr const ActiveSet& active_set = values<ActiveSet>;

/// model/proximal.cpp
struct Proximal {
  // The base stays from the first multiple of L-BFGS's usual one, which a kink makes far too small, to the
  // second multiple of the flattest curvature seen.
  double least_over_usual = 5;
  double most_over_flattest = 100;
  double most_overall = 1e3;
};
inline constexpr const Proximal& proximal = values<Proximal>;

/// model/diagonal.cpp
struct Diagonal {
  // The shares remember about eight pairs.
  double forgetting = 0.125;
  // They differ by this ratio even where all variables are alike.
  double chance_ratio = 4;
  // This part of the mean share is added to each, so that a variable that has hardly moved keeps its scale.
  double prior_share = 0.1;
  // Beyond this factor the inner products of the pairs lose too many digits.
  double widest = 1e4;
  // Pairs between rescalings, each of which costs all the inner products.
  std::uint64_t affordable_interval = 10;
  std::uint64_t limited_interval = 20;
};
inline constexpr const Diagonal& diagonal = values<Diagonal>;

/// hidden/hidden_constraint.cpp
struct HiddenConstraint {
  // So many failures in a row on a line are a region. One will do if it cuts a step along a boundary to this
  // share.
  std::size_t failures_of_a_region = 3;
  double short_slide = 0.1;
  // The boundary is looked at from at least this share of the step away.
  double least_gap = 0.01;
  // Its plane is tilted inwards by twice the error of its normal, and brought this much nearer, so that a
  // step along it stays inside.
  double inward_tilt = 0.002;
  double trusted_slack = 0.9;
  // A gradient keeps so many steps of the staircase from a failure.
  double room_steps = 1e3;
};
inline constexpr const HiddenConstraint& hidden_constraint = values<HiddenConstraint>;

/// hidden/boundary.cpp
struct Boundary {
  // The crossing is found by so many halvings. Seen from so near, a boundary is one plane, even in a corner.
  int crossing_halvings = 14;
  // The axes are tried from this many of the last steps back, out to this share of the way. One that does not
  // meet the boundary by then runs along it.
  double set_back = 2;
  double far_share = 0.2;
  // The distances may differ by the square of this ratio. The halvings then find each to within 0.1 %.
  double first_ratio = 256;
  int halvings = 13;
};
inline constexpr const Boundary& boundary = values<Boundary>;

/// hidden/interior.cpp
struct Interior {
  // Each boundary through x halves the good directions, so this many find the way out of a corner of about
  // eight.
  std::size_t directions_per_variable = 100;
  std::size_t directions_at_once = 8;
  // They lean towards the good axes by 0, 1, 2 or 3 times their own length.
  std::size_t leanings = 4;
  // They are no longer than this share of the box.
  double share_of_box = 0.1;
};
inline constexpr const Interior& interior = values<Interior>;

/// check/check.cpp
struct Check {
  // Along each axis f should rise by so many ftol. It must also stand well clear of the noise, and leave a
  // gradient three digits where x is coarse.
  double rise_over_ftol = 1e4;
  double rise_over_noise = 30;
  double rise_over_quantum = 1e6;
  // In scales: the first distance along an axis of which nothing is known, and the end of level ground.
  double first_distance = 0.05;
  double furthest_level = 2;
  // An axis is at least this many doubles of x long.
  double shortest_doubles = 1e3;
  // The old axes count for this share of a cut, so that they only fill in what the cuts leave open.
  double old_axis_share = 1e-3;
  // The typical change of f is measured this far along the gentlest axis, unless |f| is so many times that
  // anyway. A singular f has no gentlest direction, so at a kink it is at least this share of the steepest
  // slope.
  double gentle_distance = 0.5;
  double far_from_zero = 10;
  double least_gentle_share = 1e-4;
  // That axis is trusted while the steepest is at most this many times as steep. Beyond that the typical
  // change is lowered in proportion, down to this share.
  double trusted_ratio = 30;
  double least_trust = 0.01;
  // A valley's side is this many times steeper than its floor.
  double valley_ratio = 10;
  // At a kink, the slope over the first share of an axis keeps the second share of itself.
  double near_share = 0.02;
  double kink_share = 0.2;
  // A floor is curved if its slope grows this much over this multiple of its length.
  double curved_growth = 2;
  double far_multiple = 8;
  // A valley was followed if that led so many axis lengths across, and reduced f by so many ftol.
  double followed_distance = 3;
  double followed_ftols = 3;
  // A variable this many scales out may be running away. It is taken further by this factor each time.
  double runaway_scales = 1e6;
  double runaway_growth = 10;
  // But on a penalty function it may have left its constraints, and the iteration must end in time to call it
  // back.
  double furthest_on_a_penalty = 1e4;
  // A smooth f rises by ftol over a hundredth of an axis. Cuts that agree from this far do so by chance.
  double distant_share = 0.02;
  // The edge of level ground is sought to the last bit.
  int edge_bisections = 60;
  // A jump there counts from this share of ftol up. Small ones add up over many terraces.
  double least_jump = 0.01;
};
inline constexpr const Check& check = values<Check>;

/// check/sampling.cpp
struct Sampling {
  // A gradient with a larger error than this share of it has crossed a kink.
  double spoilt_share = 0.03;
  // A direction is new if it is this many times its error, and this share of the steepest gradient.
  double new_over_error = 10;
  double new_share = 0.003;
  // So many gradients in a row without one end the sampling.
  std::size_t idle_samples = 3;
};
inline constexpr const Sampling& sampling = values<Sampling>;

/// check/poll.cpp and axis_poll.cpp
struct Poll {
  int max_rounds = 12;
  bool join_moves = true;
  // Level ground may end only where several variables move together, with the right signs. So many diagonals
  // are tried at each of so many distances, from a scale down.
  std::size_t level_diagonals = 4;
  int diagonal_distances = 3;
  // A rise within this factor of that sought is near enough to tell an axis's length from.
  double near_enough_rise = 100;
  // The distance grows by these factors along a side that falls and along level ground, and shrinks where f
  // fails on both sides.
  double falling_growth = 4;
  double level_growth = 30;
  double failing_shrink = 100;
  // A side that still falls this many times further than level ground is followed is left to the next
  // descent.
  double falling_over_level = 1e3;
  // Of the rises on the two sides of a one-sided axis.
  double one_sided_ratio = 10;
  // A terrace is no narrower than its distance, so halving that cannot miss it. It is halved so often.
  int terrace_halvings = 7;
};
inline constexpr const Poll& poll = values<Poll>;

/// check/valley.cpp
struct Valley {
  int max_steps = 16;
  int max_crossing_values = 12;
  int refinements = 2;
  // The floor's slope is taken over this share of an axis, so that its curvature adds little.
  double floor_step = 0.05;
  // A step that reduces f is followed by one this many times as long.
  double growth = 3;
  // The floor is found to within this share of the reduction so far.
  double floor_share = 0.02;
};
inline constexpr const Valley& valley = values<Valley>;

/// check/termination.cpp and certificate.cpp
struct Termination {
  bool gradient_sampling = true;
  // Planes that surround a point still do when each is tilted by this share. So such an error counts over a
  // distance of 1 only, and a larger one over the whole ellipsoid.
  double sharp_share = 1e-4;
  // Distortions. Up to the first, the old basis was the right one. Up to the second, a new one is not worth a
  // new metric. Up to the third, no valley lies hidden: the mix of kinks and curves at a minimum gives that
  // much.
  double right_basis = 10;
  double fair_basis = 30;
  double no_valley = 100;
  // In ftol: the reduction by a check that refutes a descent, and that by a descent that is fruitless or
  // sluggish.
  double refuting_ftols = 5;
  double fruitless_ftols = 3;
  double sluggish_ftols = 100;
  // So many such descents in a row end a run. One fruitless one will do where the values can give no more.
  std::uint64_t most_fruitless = 2;
  std::uint64_t most_sluggish = 8;
  // A slow descent goes on if its check achieved less than so many of its steps are predicted to.
  double steps_of_a_check = 10;
  // Stagnation ends a run from this many variables up, since with fewer a certificate is affordable.
  std::size_t many_variables = 100;
  // And only if the steepest slope is within this many times |f|. A descent cannot jam on such an f, unless
  // where pieces of a maximum tie, and there it makes fewer moves than these.
  double mild_slope = 3;
  std::uint64_t least_moves = 2;
  // Its cuts must still rule out a reduction by this share of f and of all that the search has achieved, and
  // ftol must not have shrunk to this share since.
  double open_share = 0.1;
  double outdated_share = 0.1;
  // Cuts certify nothing in a valley that may curve by more than this. If f is concave, as beside a curved
  // equality, they can agree anywhere along it.
  double convex_bend = 100;
  double concave_bend = 3;
  // f that has fallen to this share of its start is not at 0 by chance.
  double fallen_share = 1e-6;
};
inline constexpr const Termination& termination = values<Termination>;

}  // namespace ldgbm::methods::tuning

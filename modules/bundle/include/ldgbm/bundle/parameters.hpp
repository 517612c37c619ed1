#pragma once

#include "ldgbm/core/tuning.hpp"

namespace ldgbm::methods::tuning {

struct BundleSolver {
  // The first step of a run and of a later descent, as shares of the reach.
  double opening_step = 0.15;
  double later_step = 0.3;
  // An excursion must undo its rise along the stable axes before a saddle shows. That takes a few iterations.
  std::uint64_t excursion_iterations = 6;
  // A fall is not ruled out further than this many axes away: rounding would decide the answer.
  double furthest_certificate = 1e9;
  // The best of many noisy values is a lucky one, so a value on level ground may be this far from it.
  double blur_over_least_fall = 3;
};
inline constexpr const BundleSolver& bundle_solver = values<BundleSolver>;

struct Descent {
  // f counts as concave if that explains this share of the fall expected.
  double concave_share = 0.01;
  // A null step is futile if it leaves this share of the expectation, which is still this many goals.
  double futile_share = 0.99;
  double futile_goals = 10;
  // The cuts are those of a tie, all through x, if their locality is below this share of the fall expected.
  double tie_share = 0.1;
  // A sweep starts at twice the recent steps, and at least this many resolutions.
  double sweep_over_span = 2;
  double sweep_resolutions = 10;
  // The last one, under noise, starts at this many, up to this distance.
  double last_sweep_resolutions = 30;
  double longest_last_sweep = 0.1;
  // A timid model is lifted so often, each time aiming at twice the goal, by a factor within these limits.
  int max_lifts = 6;
  double least_lift = 4;
  double most_lift = 100;
  // But never to expect more than this share of what f changes by within reach, however noisy it is.
  double most_expected = 0.1;
  // The cuts are certain if they leave room for no more goals than these: well within the slack of a stop.
  double certain_goals = 5;
  // But not of a slope that they have not cancelled to this share, and that is this many times its error.
  // However small beside f, it may lead on far beyond the reach.
  double cancelled_share = 0.01;
  double plain_over_error = 1e3;
  // f that lands this far below the goal has hit a structural 0, as on a tie, and may well go on to be
  // negative.
  double exact_zero = 1e-4;
  // One gradient may have been taken up a steep side, so the slope near x grows by at most this factor.
  double slope_growth = 2;
};
inline constexpr const Descent& descent = values<Descent>;

struct LineSearch {
  int max_rounds = 30;
  // A step that gains is doubled, and from the fourth round on quadrupled.
  int doubling_rounds = 3;
  // The values that a search may spend on shrinking or refining grow as the root of a gradient's cost, up to
  // this.
  double most_effort = 8;
  double cheap_refining = 0.5;
  double dear_refining = 0.7;
  // With more steps at once than this, the first batch has done the shrinking.
  std::size_t wide_batch = 4;
  // A step shrinks to between these shares of itself.
  double least_shrink = 0.2;
  double most_shrink = 0.4;
  // A gradient where f has risen this many times more than it should have fallen would be wasted. Such a step
  // shrinks in any case, for so many rounds.
  double wild_rise = 100;
  int wild_rounds = 8;
  // Steps asked at once are spread by the ratio 1 + spread_range / count, at most the widest. One in three is
  // longer.
  double spread_range = 8;
  double widest_ratio = 3;
  std::size_t one_longer_in = 3;
  // Within a bracket they are set off the even grid, where the best point often lies already.
  double grid_offset = 0.4;
};
inline constexpr const LineSearch& line_search = values<LineSearch>;

struct Site {
  // A gradient nearer x than this share of the step adds little to the model.
  double nearest_share = 0.1;
  // As multiples of the best step. Just past it lies the piece of f that stopped the descent. A cheap
  // gradient is not worth a value of its own, so the best point itself will do.
  double just_past = 1.05;
  double near_enough = 0.7;
  // The next point in hand may be too far past.
  double furthest_past = 2;
  // Where f has risen this many times more than it was expected to fall, a gradient says nothing about x.
  double steep_rise = 1e3;
};
inline constexpr const Site& site = values<Site>;

struct StepControl {
  // Steps should be several times the best: that one ends at the first kink, and a model that plans no
  // further jams among kinks.
  double usual_overshoot = 3.1;
  // The longer f looks convex, the further its cuts can be trusted: each such step earns this much more
  // overshoot,
  double earned_per_step = 0.04;
  double most_earned = 10;
  // in full once a gradient is so dear that the longer line search is cheap beside it.
  double dear_gradient = 60;
  // After a null step.
  double retreat = 0.65;
  // One line search is weak evidence.
  double most_stretch = 3.5;
  // A step that more than doubles a variable may land on a plateau, from which there is no way back. So only
  // after so many in a row were cut short may it be this much longer.
  std::uint64_t leashed_steps = 3;
  double long_leash = 10;
  double nearer = 0.3;
  double further_off = 3;
  double least_nearness = 1e-12;
};
inline constexpr const StepControl& step_control = values<StepControl>;

struct StallWindow {
  // The window is this many iterations, and so many more for each root of n. Noise makes each say less.
  double least_window = 3;
  double window_per_root = 1.5;
  double noisy_window = 1.5;
  // A descent that has needed many iterations gains slowly, so it gets this share of them to show that it
  // still does.
  double window_share = 0.06;
  // A spell is hopeless after its window, twice the pieces of f, and these.
  double spare_iterations = 30;
  // A fall below this share of the goal is rounding, not a move.
  double least_move = 1e-4;
};
inline constexpr const StallWindow& stall_window = values<StallWindow>;

struct CoordinateSearch {
  int max_sweep_rounds = 30;
  int max_refinements = 4;
  // A move that gains grows by this factor, up to the longest.
  double growth = 4;
  // As multiples of max(1, |x|). Level ground is followed only so far.
  double longest_move = 1e6;
  double longest_level_move = 0.1;
};
inline constexpr const CoordinateSearch& coordinate_search = values<CoordinateSearch>;

struct CoordinateSchedule {
  // With fewer variables the model learns a separable f as quickly as a sweep would.
  double least_variables = 12;
  // Steps over which the recent figures are averaged.
  double memory = 5;
  // In gradients. A sweep costs about five, so one that loses wastes a seventh, and each loss doubles the
  // wait.
  double first_wait = 35;
  double wait_after_win = 3;
};
inline constexpr const CoordinateSchedule& coordinate_schedule = values<CoordinateSchedule>;

struct Estimator {
  // With fewer variables, two more evaluations are too large a share of a gradient to spend from the start.
  std::size_t careful_from = 12;
  // Bisection pays if fewer than this share of the slopes are nonzero.
  double sparse_share = 0.25;
  // A z of fewer resolutions than this is as short as the noise allows.
  double central_resolutions = 250;
  // Under noise the full errors would make the model distrust every cut, and they partly average out.
  double noise_discount = 0.3;
};
inline constexpr const Estimator& estimator = values<Estimator>;

struct DifferenceSteps {
  // All n steps together may change f by this share of what the step to y was expected to gain.
  double room_share = 0.01;
  // z is wanted this many resolutions long, which gives slopes with three digits.
  double ample_resolutions = 1000;
  // Failing that, it is this multiple of the geometric mean of the resolution and the step to y,
  double compromise = 1.5;
  // and never fewer resolutions than these.
  double least_resolutions = 10;
  // As a share of max(1, |y|).
  double longest_share = 0.15;
  // With exact values zeta is this many z. With noise z is long already, and zeta is the same.
  double zeta_over_z = 30;
  // A step of the staircase is from 0.75 to 1.25 z, so that slopes never cancel and fool the bisection.
  double least_stair = 0.75;
  // The witness is in a cube this many z wide.
  double witness_width = 3;
};
inline constexpr const DifferenceSteps& difference_steps = values<DifferenceSteps>;

struct Precision {
  // Values with few digits get finer as f nears 0, so the noise is measured again when |f| falls to this
  // share.
  double finer_share = 0.3;
  // They get coarser as f grows, but true noise does not, so the estimate grows only so far.
  double max_noise_growth = 100;
  // The rounding error is a lower estimate: long sums and cancellation make it larger by up to these factors.
  double noisy_over_rounding = 100;
  double change_over_rounding = 1e3;
  // Noise below this share of the slope still leaves a gradient five digits.
  double harmless_noise = 1e-11;
  // A model that plans for less than this many times the noise only shrinks its steps until its slopes are
  // noise.
  double modelled_over_noise = 600;
  // Before the first gradient, as shares of x.
  double first_exact_resolution = 1e-16;
  double coarsest_first_resolution = 1e-4;
  // f and y may both be exactly 0, and rounding with them.
  double finest_resolution = 1e-24;
  // Slopes that are all 0 may only be unresolved, so the next resolution is this many times coarser.
  double unresolved_share = 0.03;
};
inline constexpr const Precision& precision = values<Precision>;

struct BundleModel {
  // A pair whose s and u are nearer a right angle would make D too ill-conditioned to compute with.
  double least_cosine = 1e-4;
  // On a flat piece the change of gradient is only its error, and would pass for a vanishing curvature. It
  // must be this many times the gradient's uncertainty, or this share of the gradient.
  double change_over_uncertainty = 100;
  double sure_change = 1e-6;
  // On a quadratic, each of two tangents misses the other's point by the same amount: to within this share.
  double quadratic_mismatch = 0.08;
  // A new wall is of the same edge as those that held the step back if their normals have this cosine.
  double same_edge = 0.8;
  // Inside a sphere, a linear f is least on the chord that leaves the tangent by half the angle between the
  // normal and the way down. A flatter edge needs less.
  double chord_share = 0.25;
};
inline constexpr const BundleModel& bundle_model = values<BundleModel>;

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

struct Locality {
  // Other cuts may lie this many times further above f than one that is seen to.
  double concavity_margin = 3;
  // A cut says little about much longer distances: its evidence stops growing at this ratio of their squares.
  double max_extrapolation = 8;
};
inline constexpr const Locality& locality = values<Locality>;

struct ActiveSet {
  // Each costs a row of a dense problem. The line search keeps to the bounds that are left out.
  std::size_t max_faces = 300;
  // Variables at their bounds may take half of those.
  std::size_t max_pinned = max_faces / 2;
};
inline constexpr const ActiveSet& active_set = values<ActiveSet>;

struct Direction {
  // Each round adds the bounds that the step crosses. The line search keeps to any that are left.
  int max_face_rounds = 10;
};
inline constexpr const Direction& direction = values<Direction>;

struct Proximal {
  // The base stays from this multiple of L-BFGS's usual one, which a kink makes far too small,
  double least_over_usual = 5;
  // to this multiple of the flattest curvature seen.
  double most_over_flattest = 100;
  double max_trust = 1e3;
};
inline constexpr const Proximal& proximal = values<Proximal>;

struct Diagonal {
  // The shares remember about eight pairs.
  double forgetting = 0.125;
  // They differ by this ratio even where all variables are alike.
  double chance_ratio = 4;
  // This part of the mean share is added to each, so that a variable that has hardly moved keeps its unit.
  double prior_share = 0.1;
  // Beyond this factor the inner products of the pairs lose too many digits.
  double widest = 1e4;
  // Pairs between changes of units, each of which costs all the inner products.
  std::uint64_t affordable_interval = 10;
  std::uint64_t limited_interval = 20;
};
inline constexpr const Diagonal& diagonal = values<Diagonal>;

struct HiddenConstraint {
  // So many failures in a row on a line are a region. One will do if it cuts a step along a wall to this
  // share.
  std::size_t failures_of_a_region = 3;
  double short_slide = 0.1;
  // The edge is looked at from at least this share of the step away.
  double least_gap = 0.01;
  // A wall is tilted inwards by twice the error of its normal, and brought this much nearer, so that a step
  // along it stays inside.
  double inward_tilt = 0.002;
  double trusted_slack = 0.9;
  // In steps of the staircase, and in lengths of the stencil.
  double room_steps = 1e3;
  double clearance = 3;
};
inline constexpr const HiddenConstraint& hidden_constraint = values<HiddenConstraint>;

struct Boundary {
  // The crossing is found to 2 to the minus this power of the way. Seen from so near, an edge is one plane,
  // even in a corner.
  int crossing_halvings = 14;
  // The axes are tried from this many such steps back,
  double set_back = 2;
  // out to this share of the way. One that does not meet the edge by then runs along it.
  double far_share = 0.2;
  // The distances may differ by the square of this ratio. The halvings then find each to within 0.1 %.
  double first_ratio = 256;
  int halvings = 13;
};
inline constexpr const Boundary& boundary = values<Boundary>;

struct Interior {
  // Each edge through x halves the good directions, so this many find the way out of a corner of about eight.
  std::size_t directions_per_variable = 100;
  std::size_t directions_at_once = 8;
  // They lean towards the good axes by 0, 1, 2 or 3 times their own length.
  std::size_t leanings = 4;
};
inline constexpr const Interior& interior = values<Interior>;

struct Check {
  // Along each axis f should rise by this many goals. It must also stand well clear of the noise, and leave a
  // gradient three digits where x is coarse.
  double rise_over_goal = 1e4;
  double rise_over_noise = 30;
  double rise_over_grain = 1e6;
  // In scales: the first distance along an axis of which nothing is known, and the end of level ground.
  double first_distance = 0.05;
  double furthest_level = 2;
  // An axis is at least this many doubles of x long.
  double shortest_doubles = 1e3;
  // The old axes count for this share of a cut, so that they only fill in what the cuts leave open.
  double old_axis_share = 1e-3;
  // The unit of the goal is measured this far along the gentlest axis, unless |f| is this many units anyway.
  double gentle_distance = 0.5;
  double negligible_unit = 10;
  // A singular f has no gentlest direction. At a kink, this share of the steepest slope stands in for it.
  double least_gentle_share = 1e-4;
  // A valley's side is this many times steeper than its floor.
  double valley_ratio = 10;
  // At a kink, the slope over this share of an axis keeps this share of itself. On a parabola it shrinks
  // alike.
  double near_share = 0.02;
  double kink_share = 0.2;
  // A smooth f rises by a goal over a hundredth of an axis. Cuts that agree from this far do so by chance.
  double distant_share = 0.02;
  // A floor is curved if its slope grows this much over this multiple of its length.
  double curved_growth = 2;
  double far_multiple = 8;
  // A valley was followed if that led so many axes along and across, and gained so many goals.
  double followed_distance = 3;
  double followed_goals = 3;
  // A variable this many scales out may be running away. It is taken further by this factor each time.
  double runaway_scales = 1e6;
  double runaway_growth = 10;
  // A run on a penalty may have left its constraints, and must end its iteration in time to be called back.
  double furthest_on_a_penalty = 1e4;
};
inline constexpr const Check& check = values<Check>;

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

struct Poll {
  int max_survey_rounds = 12;
  // A terrace is no narrower than its distance, so halving that cannot miss it. It is halved so often.
  int terrace_rungs = 7;
  // Level ground may end only where several variables move together, with the right signs. So many diagonals
  // are tried at each of so many distances, from a scale down.
  std::size_t level_diagonals = 4;
  int diagonal_distances = 3;
};
inline constexpr const Poll& poll = values<Poll>;

struct AxisPoll {
  // A rise within this factor of the plan is near enough to tell the length from.
  double near_enough_rise = 100;
  // The distance grows by these factors along a side that falls, and along level ground.
  double falling_growth = 4;
  double level_growth = 30;
  // It shrinks by this where f fails on both sides.
  double failing_shrink = 100;
  // A side that still falls this many times further than level ground is followed is left to the next
  // descent.
  double falling_over_level = 1e3;
  double lopsided_ratio = 10;
};
inline constexpr const AxisPoll& axis_poll = values<AxisPoll>;

struct Valley {
  int max_valley_steps = 16;
  int max_crossing_values = 12;
  int valley_refinements = 2;
  // The floor's slope is taken over this share of an axis, so that its curvature adds little.
  double floor_step = 0.05;
  // A step that gains is followed by one this many times as long.
  double valley_growth = 3;
  // The floor is found to within this share of the fall so far.
  double floor_share = 0.02;
};
inline constexpr const Valley& valley = values<Valley>;

struct Certificate {
  // Planes that surround a point still do when each is tilted by this share. So such an error counts over a
  // distance of 1 only, and a larger one over the whole ellipsoid.
  double sharp_share = 1e-4;
};
inline constexpr const Certificate& certificate = values<Certificate>;

struct Termination {
  // Distortions. Up to the first, the old frame was the right one. Up to the second, a new one is not worth a
  // new metric. Up to the third, no valley lies hidden: the mix of kinks and curves at a minimum gives that
  // much.
  double right_frame = 10;
  double fair_frame = 30;
  double no_valley = 100;
  // In goals: the gain of a check that refutes a descent, and that of a descent that is fruitless or
  // sluggish.
  double refuting_gain = 5;
  double fruitless_gain = 3;
  double sluggish_gain = 100;
  // So many such descents in a row end a run. One fruitless one will do where the values can give no more.
  std::uint64_t most_fruitless = 2;
  std::uint64_t most_sluggish = 8;
  // A creeping descent goes on if its check gained less than so many of its steps are expected to.
  double steps_of_a_check = 10;
  // f is mild if its steepest slope is within this many times its size. A descent cannot jam on such an f,
  // unless on a tie, where it does not move at all.
  double mild_slope = 3;
  std::uint64_t least_moves = 2;
  // Its cuts must still rule out a fall by this share of f.
  double open_share = 0.1;
  // With fewer variables than this, a certificate is cheap enough to wait for.
  std::size_t many_variables = 10;
  // A descent proves nothing of a goal that has since shrunk to this share.
  double outdated_share = 0.1;
  // Cuts prove nothing in a valley that may bend by more than this. If f is concave, as beside a curved
  // equality, they can agree anywhere along it.
  double convex_bend = 100;
  double concave_bend = 3;
  // f that has fallen to this share of its start is not at 0 by chance.
  double fallen_share = 1e-6;
};
inline constexpr const Termination& termination = values<Termination>;

}  // namespace ldgbm::methods::tuning

#pragma once

#include "ldgbm/core/tuning.hpp"

/// The parameters of the module grid. Radii are in scales. Those that have no comment are limits on loops, or
/// switches for ldgbm-ablation.
namespace ldgbm::methods::tuning {

/// lattice.cpp
struct Lattice {
  // The scale of a discrete variable is at least so many of its steps.
  double steps_per_scale = 4;
  // Bounds say how far to move if they are at most so many times the size of the start apart.
  double widest_box = 20;
  // A positive real variable is measured by its size, down to this share of its start.
  double least_share = 0.1;
  // One step may take this share from a positive variable, since many have a pole at 0.
  double most_shrinking = 0.7;
  // A grid is fine where its step is below this share of the scale. It then moves with the real variables.
  double fine_step = 0.02;
};
inline constexpr const Lattice& lattice = values<Lattice>;

/// balance.cpp
struct Balance {
  // Effects within this factor of the median leave the scales alone.
  double harmless_ratio = 4;
  // One poll raises a scale by this factor at most.
  double most_growth = 16;
};
inline constexpr const Balance& balance = values<Balance>;

/// model.cpp
struct GridModel {
  // See KernelRegression::Prior. One value has no cubic terms, which would only follow its kinks.
  double linear_variance = 1e4;
  double cubic_variance = 0.1;
  double diagonal_variance = 1;
  double isotropic_variance = 1;
  // The variance of a sample's error grows with the fourth power of its distance, by these factors.
  double misfit_of_outputs = 1e-6;
  double misfit_of_value = 1e-3;
  // It is at least the square of this share of a quadratic term at the radius.
  double least_error = 1e-3;
  // A value that rises so many times faster than is typical counts for less, by the fourth power.
  double outlier = 10;
  // Below this radius the outputs are expected to bend over a longer distance, of up to so many radii.
  double smooth_length = 0.25;
  double radii_per_length = 16;
  // A sample within this share of the radius of another adds nothing to it.
  double least_distance = 0.01;
  // The nearest samples are used: with outputs so many for each variable, and for one value twice the terms
  // of a quadratic.
  std::size_t samples_per_variable = 10;
  std::size_t spare_samples = 20;
  std::size_t most_samples = 600;
};
inline constexpr const GridModel& grid_model = values<GridModel>;

/// relaxation.cpp and branch_and_bound.cpp
struct Branching {
  int corrections = 2;
  // A tree has this many nodes over n (n + outputs), within the two limits.
  double work = 3e5;
  double least_nodes = 40;
  double most_nodes = 300;
  // While it has no point at all, it has so many times as many again.
  double overdraft = 2;
  // After a tree that was cut short come so many in a few variables, each with this share of the nodes.
  std::size_t subtrees = 8;
  std::size_t subtree_variables = 7;
  double subtree_share = 0.3;
};
inline constexpr const Branching& branching = values<Branching>;

/// penalties.cpp and database.cpp
struct GridPenalties {
  // A penalty parameter that has let an infeasible point pass for a good one is raised by this factor, if the
  // model had foreseen the share of its violation.
  double growth = 4;
  double foreseen_share = 0.3;
  // It is not raised once the penalty is so many times a typical change of the loss.
  double most = 1e6;
  // An infeasible point has strayed if it is so many scales from the best one.
  double straying = 10;
  // Where `feasibility` leaves less room, an inequality is backed off by this share of a scale of the real
  // variables.
  double backoff = 1e-7;
};
inline constexpr const GridPenalties& grid_penalties = values<GridPenalties>;

/// descent.cpp
struct GridDescent {
  double first_radius = 0.5;
  double most_radius = 2;
  // After a poor step the descent ends below these shares of the finest step. The local solver does better
  // there.
  double end_of_outputs = 1e-3;
  double end_of_value = 0.1;
  double least_radius = 1e-6;
  // The arms of a poll, over the radius. One value needs long ones, which show its curvature.
  double real_arm = 0.2;
  double discrete_arm = 0.5;
  double value_arm = 0.7;
  // A poll still serves when the radius has fallen to this share.
  double poll_lasts = 0.1;
  // Ratios of the actual to the predicted reduction. Below the last the radius shrinks even without a poll.
  double good_ratio = 0.7;
  double poor_ratio = 0.1;
  double bad_ratio = -3;
  double shrink = 0.5;
  // A prediction is accurate if it misses by less than this share.
  double accurate_share = 0.3;
  // Each poor step improves the model, so this many for each variable come before a poll.
  double retries = 0.25;
  double retries_of_value = 0.75;
  // A neighbour is given up if it is behind by so many times the predicted reduction: the second number holds
  // while the radius limits the step.
  double optimism = 4;
  double optimism_at_radius = 30;
  // It has at most so many times n + 1 evaluations.
  std::uint64_t neighbour_budget = 5;
};
inline constexpr const GridDescent& grid_descent = values<GridDescent>;

/// sampling.cpp
struct GridSampling {
  // The first ellipsoid holds a box of this radius, or of so many steps if that is less.
  double first_radius = 0.5;
  double first_steps = 4;
  // It never outgrows the one that holds a box of this radius.
  double most_radius = 4;
  // The distance of the points of a round from the centre, over the axes.
  double spread = 1.1;
  // A round has so many points for each variable, and at least the second number.
  double points_per_variable = 0.75;
  std::size_t least_points = 4;
  // See KernelRegression::Prior. The variance of an error is the last factor times the square of the value.
  double linear_variance = 100;
  double isotropic_variance = 10;
  double misfit = 0.1;
  // The fit has so many samples for each term of a quadratic.
  std::size_t samples_per_term = 4;
  // No curvature counts for less than this share of the mean, and no step is longer than so many axes.
  double least_curvature = 0.5;
  double longest_step = 2;
  // In one round the curvature changes an axis as if it were off by this factor at most.
  double most_curvature = 16;
  // The depth is right when the fit falls by this share of it. It changes by these factors at most.
  double wanted_fall = 0.2;
  double least_change = 0.6;
  double most_change = 1.5;
  // It ends after so many times n + 1 evaluations without a better assignment.
  double patience = 15;
  // It gives the descent a turn after so many times n + 1 evaluations.
  double turn = 20;
};
inline constexpr const GridSampling& grid_sampling = values<GridSampling>;

/// search.cpp
struct GridSearch {
  bool sampling = true;
  // The search ends after so many times n + 1 evaluations without a gain: the second number is for one value.
  double patience = 15;
  double patience_of_value = 8;
  // It ends sooner once the model has been right about so many neighbours, and the share of the discrete
  // variables. Each that it is wrong about takes the setback from that count.
  double foreseen = 10;
  double foreseen_per_variable = 0.5;
  std::uint64_t setback = 3;
  // The regions for neighbours are 1, 2, 4 and so on steps wide, in turn.
  std::uint64_t widths = 4;
  int most_steps = 16;
  // After so many neighbours in vain, all single steps are asked, which mends the model.
  std::uint64_t neighbours_before_poll = 2;
  // Without real variables, one tree gives a further neighbour for each so many variables.
  std::size_t variables_per_neighbour = 8;
};
inline constexpr const GridSearch& grid_search = values<GridSearch>;

/// neighbour_poll.cpp
struct NeighbourPoll {
  // A move that gains, or changes f too little, is made longer by this factor, so often.
  double growth = 4;
  int most_rounds = 24;
  // One that does not gain is given up at so many scales.
  double level_reach = 64;
};
inline constexpr const NeighbourPoll& neighbour_poll = values<NeighbourPoll>;

}  // namespace ldgbm::methods::tuning

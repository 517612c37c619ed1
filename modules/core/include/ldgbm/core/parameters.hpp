#pragma once

#include "ldgbm/core/tuning.hpp"

/// The parameters of the module core. Those that have no comment are limits on loops, or switches for
/// ldgbm-ablation.
namespace ldgbm::methods::tuning {

/// scaling.cpp: the scales and offsets of the variables.
struct Scaling {
  // Scales that differ by less than this ratio are left for a solver's metric to learn.
  double harmless_ratio = 256;
  // Variables that all start beyond this size have it as their common scale.
  double common_from = 1024;
  // The step lengths that are tried for a variable, each a harmless ratio longer than the last.
  int trial_lengths = 3;
};
inline constexpr const Scaling& scaling = values<Scaling>;

/// output_scaling.cpp: the same for several outputs.
struct OutputScaling {
  // A constraint that grows by this factor was 0 at the start, but for rounding. That says nothing of
  // distances.
  double as_good_as_met = 1e5;
  // An offset is false if the first share of its scale gives the second share of the change.
  double short_move = 1e-5;
  double noisy_change = 0.03;
};
inline constexpr const OutputScaling& output_scaling = values<OutputScaling>;

/// sparsity.cpp and group_tests.cpp: the search for the pattern of the Jacobian.
struct Sparsity {
  // With fewer variables the search costs more than it saves. With fewer outputs they must be long.
  std::size_t least_variables = 30;
  std::size_t most_variables_per_output = 32;
  // The first tests move each variable by this share of its size. The smallest one in so many get the size
  // of the next, or theirs times the factor.
  double first_step = 0.1;
  std::size_t tiny_one_in = 10;
  double most_enlargement = 1000;
  // A problem is dense if this share of its outputs has changed in each of them.
  double dense_share = 0.1;
  // So is one of up to so many variables whose terms have, if they are out of line by this share of their
  // change.
  std::size_t most_for_a_total = 500;
  double least_bend = 1e-4;
  // The outputs are noisy if this share of a step, in one variable, changes the second share of them. A
  // change then counts from so many times the usual.
  double idle_share = 1e-6;
  double noisy_share = 0.25;
  double clear_of_noise = 8;
  // A round has so many groups for each variable of a typical output, none of fewer variables than this. A
  // known pattern is tested by rounds that suit all but this share of its rows.
  double groups_per_entry = 2;
  std::size_t first_groups = 5;
  std::size_t least_group = 3;
  double longer_rows = 0.1;
  // A long round begins with so many tests.
  std::size_t trial_tests = 8;
  // False suspects cost colours, once. Up to this many for each true one, that is cheaper than further tests.
  double false_suspects = 2;
  std::size_t most_tests = 600;
  // An output with more suspects counts as dense. With more such outputs, so does the problem.
  std::size_t longest_row = 256;
  std::size_t most_dense_rows = 16;
  // A missing entry escapes a round with a chance of under one half, and so many rounds hardly ever.
  std::size_t check_rounds = 6;
  // Where tests fail, the moves are cut to this share, so many times at most.
  double retreat_share = 0.2;
  int most_retreats = 4;
};
inline constexpr const Sparsity& sparsity = values<Sparsity>;

/// line.cpp: where a function of one variable may be lowest.
struct Interpolation {
  // A parabola explains a value if it predicts its rise to within this share.
  double parabola_mismatch = 0.03;
  // A new point stays this share of its interval away from those known, or the second if it rests on one
  // chord.
  double crossing_margin = 0.02;
  double one_sided_margin = 0.3;
  // The first is the parabola's vertex, unless that is within this share of the best step.
  double vertex_margin = 0.05;
  // A value beyond the best serves a parabola unless it is this many times further off than those before.
  double far_side = 2.5;
};
inline constexpr const Interpolation& interpolation = values<Interpolation>;

/// noise.cpp: the noise of one value.
struct Noise {
  // Steps are multiples of a direction of the size of x. They start where curvature is below rounding, and
  // grow until f changes.
  double least_spacing = 1e-9;
  double most_spacing = 0.1;
  double spacing_growth = 8;
  // Values are exact if a line explains them to this share of their change.
  double exact_share = 1e-4;
  // The difference table starts this far off, since the kinks that gather at a minimum would pass for noise.
  double table_offset = 1e-5;
  // It needs so many values that have not failed.
  std::size_t least_table = 5;
};
inline constexpr const Noise& noise = values<Noise>;

/// output_noise.cpp: the noise of each output.
struct OutputNoise {
  // Steps, as multiples of the direction. They grow until the outputs change.
  double least_spacing = 1e-8;
  double most_spacing = 0.1;
  double spacing_growth = 10;
  // A linearisation error of up to this many times the change that the Jacobian allows may be the Jacobian's
  // own.
  double own_error = 3;
  // One error may be small by luck, so this share of the last level stays, or less as the output falls.
  double memory = 0.5;
  // An error is noise beyond this many times that of rounding.
  double clear_of_rounding = 10;
  // So many values show the last printed place.
  std::size_t printed_samples = 6;
};
inline constexpr const OutputNoise& output_noise = values<OutputNoise>;

/// sentinels.cpp: constants that stand for failures.
struct Sentinels {
  // A sentinel is at least this many times the value at the start, or the output at the best point.
  double least_excess = 1.5;
  // One that repeats is this many times further above the lowest value than any other value near it.
  double gap_ratio = 100;
  // One that is round is at least this large. It is a true value if another comes within the ratio of it.
  double least_round = 999;
  double clearing_ratio = 1.1;
  // Symmetry can repeat a true value within a batch, and a bound can in a second.
  std::uint64_t least_sightings = 3;
};
inline constexpr const Sentinels& sentinels = values<Sentinels>;

/// Whether a variable has an effect, for the plateau check.
struct Sensitivity {
  // It is moved by this share of its typical size.
  double probe_share = 0.1;
  // Without noise, an effect is this share of f, or of what an output changes by over a scale.
  double threshold_share = 1e-3;
};
inline constexpr const Sensitivity& sensitivity = values<Sensitivity>;

/// rate_monitor.hpp: slow progress.
struct RateMonitor {
  // A window has so many iterations, and one more for each so many variables: a check costs about five
  // gradients, and a new descent must learn its metric again.
  std::uint64_t least_length = 30;
  std::uint64_t variables_per_iteration = 4;
  // Progress is slow if a window achieves more than this share of the reduction of the one before.
  double converging_share = 0.25;
};
inline constexpr const RateMonitor& rate_monitor = values<RateMonitor>;

}  // namespace ldgbm::methods::tuning

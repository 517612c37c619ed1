#pragma once

#include "ldgbm/core/tuning.hpp"

namespace ldgbm::methods::tuning {

struct Scaling {
  // Scales that differ by less than this are left for the method's metric to learn.
  double harmless_ratio = 256;
  // Variables that all start beyond this size have it as their common scale.
  double common_from = 4 * harmless_ratio;
  int rungs = 3;
};
inline constexpr const Scaling& scaling = values<Scaling>;

struct OutputScaling {
  // A constraint that grows by this factor was 0 at the start, but for rounding. That says nothing of
  // distances.
  double as_good_as_met = 1e5;
  // An offset is false if this share of its scale gives that share of the change.
  double short_move = 1e-5;
  double noisy_change = 0.03;
};
inline constexpr const OutputScaling& output_scaling = values<OutputScaling>;

struct Noise {
  // Steps are multiples of a direction of the size of x. They start where curvature is below rounding, and
  // grow until f changes.
  double least_spacing = 1e-9;
  double most_spacing = 0.1;
  double spacing_growth = 8;
  // Values are exact if a line explains them to this share of their change.
  double exact_share = 1e-4;
  // The table starts a little way off, since the kinks that gather at a minimum would pass for noise.
  double table_offset = 1e-5;
  std::size_t least_table = 5;
};
inline constexpr const Noise& noise = values<Noise>;

struct OutputNoise {
  // Steps, as multiples of the direction.
  double shortest_nudge = 1e-8;
  double longest_nudge = 0.1;
  double nudge_growth = 10;
  // A miss of up to this many times the change that the Jacobian allows may be the Jacobian's own.
  double own_error = 3;
  // One miss may be small by luck, so this share of the last level stays, or less as the output falls.
  double memory = 0.5;
  double clear_of_rounding = 10;
  std::size_t printed_samples = 6;
};
inline constexpr const OutputNoise& output_noise = values<OutputNoise>;

struct Interpolation {
  // A parabola explains a value if it predicts its rise to within this share.
  double parabola_mismatch = 0.03;
  // A guess stays this share of its interval away from the points known.
  double crossing_margin = 0.02;
  // The same where the guess rests on one chord.
  double one_sided_margin = 0.3;
  // The first guess is the parabola's vertex, unless that is within this share of the best step.
  double vertex_margin = 0.05;
};
inline constexpr const Interpolation& interpolation = values<Interpolation>;

struct Plateau {
  // A plateau goes on for so many reaches to one side. Level ground between two kinks is shorter.
  double far_reaches = 2;
  // In scales: how closely a shore is found, and how far beyond it the new start lies, so that differences
  // taken there do not reach back over it.
  double shore_width = 0.05;
  double inland = 0.2;
  // Enough to come back from as far out as doubles can tell a scale.
  int most_halvings = 60;
};
inline constexpr const Plateau& plateau = values<Plateau>;

}  // namespace ldgbm::methods::tuning

#pragma once

/// The constants of the module uncertainty. Steps are shares of the lengths in a StepGuide.
namespace ldgbm::uncertainty {

inline constexpr double confidence = 0.95;

// A variable that is smaller than its length moves in proportion to itself, down to this share of that.
inline constexpr double least_length = 0.01;

// The first point that shows the noise is so near that curvature hardly counts. If the outputs are not known
// to be exact, it is far enough to change five digits.
inline constexpr double exact_probe = 3e-8;
inline constexpr double noisy_probe = 5e-5;
// The second is an uneven multiple of that, or rounding a straight output would leave it straight.
inline constexpr double second_probe = 2.618;
// Outputs that the first has not changed are printed. The second then goes this far, and their error is taken
// for that of six digits, or for their change over so many first probes. As that is a guess, a second step is
// then at least this share of the first.
inline constexpr double printed_probe = 3e-3;
inline constexpr double printed_resolution = 1e-6;
inline constexpr double unseen_steps = 4;
inline constexpr double least_printed_share = 0.5;

inline constexpr double least_step = 1e-6;
inline constexpr double most_step = 0.1;
// The second step changes the terms by this multiple of their noise, and the part of that which no other
// variable could give is at least the second multiple.
inline constexpr double least_signal = 1e3;
inline constexpr double own_signal = 100;
// No fit bends within this share of a standard error.
inline constexpr double harmless_change = 1e-3;
// If the first step has shown less than this multiple of the noise, the second is longer. One that is so many
// times longer is used alone, with an error of about this share of its length.
inline constexpr double faint_signal = 100;
inline constexpr double lone_step = 3;
inline constexpr double one_sided_error = 0.1;

// No column counts as more accurate than this share of itself, or the second of the strongest.
inline constexpr double column_accuracy = 1e-8;
inline constexpr double matrix_accuracy = 1e-11;
// The third derivative may be this many times what the first two suggest.
inline constexpr double truncation_margin = 2;
// A direction is determined if it changes the terms by this many times the error of that change.
inline constexpr double rank_threshold = 3;
// If no column is more accurate than this, a direction that is not determined may only be hidden.
inline constexpr double coarse_accuracy = 1e-6;
// Constraints are dependent, and hold a variable, if they leave it less than this share of a step.
inline constexpr double constraint_threshold = 1e-5;

// A fit is at its minimum if that is within one standard error and so many times the noise. So is one that
// needs only this step to get there, as where the data have no error.
inline constexpr double noise_allowance = 3;
inline constexpr double negligible_step = 1e-3;

// Fewer residuals show nothing of their density.
inline constexpr double least_for_density = 5;
// The quantiles that show it are this share of Hall and Sheather's bandwidth from the median, and at most the
// second. With all of it, intervals from 30 data cover the truth in 98 % of fits, and from 15 in over 99 %.
inline constexpr double bandwidth_share = 0.6;
inline constexpr double widest_bandwidth = 0.22;

// The residuals disagree with stated sigmas if they are off by this factor.
inline constexpr double notable_scatter = 2;

// With more variables the covariance would take gigabytes.
inline constexpr unsigned max_covariance_dimension = 5000;

}  // namespace ldgbm::uncertainty

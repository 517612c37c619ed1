#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "ldgbm/core/method.hpp"
#include "ldgbm/support/random.hpp"

namespace ldgbm::methods {

/// One coordinate set to a new value.
struct Move {
  std::size_t j;
  double to;
};

/// f at each of the points, as one batch.
Generator<std::vector<double>> values_at(const std::vector<Vector>& points);

/// f at `base` after each move alone, as one batch. A coordinate may have two, next to each other.
Generator<std::vector<double>> values_after(const Vector& base, const std::vector<Move>& moves);

/// Each coordinate of x moved by `distance` down and up, as far as the box allows any move.
[[nodiscard]] std::vector<Move> both_sides(const Vector& x, double distance, const Box& box);

/// How the differences between two opposite corners of a small box are taken.
enum class Scheme {
  staircase,  ///< the points (1) of the paper, each one coordinate on from the last; one batch
  bisection,  ///< the same points, skipping any stretch with equal values at its ends; a batch for each level
  forward,    ///< forward differences, each coordinate moved alone; one batch
};

struct Differences {
  Vector gradient;
  double value = 0;  ///< f at the first corner, or infinity if f failed all over; the slopes are then 0
  double at_check_point = 0;    ///< f there, if a witness was given
  std::size_t evaluations = 0;  ///< what it cost
  std::size_t unknown = 0;      ///< slopes left 0 because evaluations kept failing
};

/// The difference quotients of f from the corner `from`, with the value `value` if in hand, to the corner
/// `to`, which differs in every coordinate. One spoilt by a failed evaluation is taken again by other steps.
/// A `check_point`, a further point by which to check the slopes, joins the first batch.
Generator<Differences> differences(const Vector& from, std::optional<double> value, const Vector& to,
                                   Scheme scheme, const Box& box, const Vector* check_point = nullptr);

/// A star of the least steps, each to a random side.
Generator<Differences> forward_differences(const Vector& x, std::optional<double> value,
                                           support::Random& random);

/// The least step that changes a coordinate, and f with it, by about half the digits of a double.
[[nodiscard]] inline double least_step(double coordinate) {
  return 1e-8 * std::max(1.0, std::abs(coordinate));
}

/// The corner opposite `from`: each coordinate moved by `step`, or by its least step, with a random sign.
[[nodiscard]] Vector opposite_corner(const Vector& from, double step, support::Random& random);

/// A random vector of length 1.
[[nodiscard]] Vector random_direction(std::size_t n, support::Random& random);

}  // namespace ldgbm::methods

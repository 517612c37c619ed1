#pragma once

#include <array>
#include <optional>
#include <vector>

#include "ldgbm/core/evaluate.hpp"
#include "ldgbm/core/jacobian.hpp"
#include "ldgbm/support/random.hpp"

/// Finite differences. Every method takes its derivatives here: it lays a Stencil, and calls `differentiate`.
namespace ldgbm::methods {

enum class Scheme {
  staircase,  ///< the points (1) of the paper, each one coordinate on from the last; one batch
  bisection,  ///< the same points, skipping any stretch with equal values at its ends; a batch for each level
  forward,    ///< each coordinate moved alone
  central,    ///< likewise, to both sides
};

/// The points of a finite difference. It only views them.
struct Stencil {
  Scheme scheme;
  const Vector& base;
  const Vector& corner;                 ///< the base with every coordinate moved by its step
  const Box& box;                       ///< which holds both, and any point that replaces a failed one
  const Vector* check_point = nullptr;  ///< a further point nearby, at which the error is measured
  bool retry = true;                    ///< for outputs: whether a failed point is replaced
  Pattern pattern{};  ///< for outputs: if it is sparse, the variables of one colour are moved together
};

/// What a solver has learnt that sets the steps of a finite difference.
struct StepGuide {
  Vector lengths{};    ///< for each variable, the size of a substantial change
  bool exact = false;  ///< whether the outputs have shown no error but that of their last bits
  Pattern pattern{};   ///< dense, or else tested at the point and without dense rows
};

struct GradientEstimate {
  Vector gradient;
  double value = 0;  ///< f at the base, or infinity if f failed all over; the gradient is then 0
  double at_check_point = 0;
  std::size_t evaluations = 0;  ///< what it cost
  std::size_t unknown = 0;      ///< entries left 0 because evaluations kept failing
};

/// It views the outputs that were told, and so lasts until the iteration ends. The Jacobian can thus replace
/// an old one in place, after the last yield.
struct JacobianEstimate {
  /// A move along one axis.
  struct Arm {
    double step = 0;
    View y{};  ///< empty if there is none
  };

  View at_base;
  std::vector<std::array<Arm, 2>> arms;  ///< for each variable
  Sample check{};                        ///< at the check point

  /// That of output i in variable j. It is 0 if evaluations failed all along that axis.
  [[nodiscard]] double derivative(std::size_t i, std::size_t j) const;
  /// The Jacobian has the pattern of the stencil. If that is sparse, its dense rows are left as they are.
  void write(Jacobian& jacobian) const;
  [[nodiscard]] bool complete() const;
};

/// For one value, which is `value` at the base if that is in hand. A difference that a failed evaluation has
/// spoilt is taken again, on the other side and then by shorter steps.
Generator<GradientEstimate> differentiate(const Stencil& stencil, std::optional<double> value);

/// The same for several outputs, which are `y` at the base. The scheme is forward or central.
Generator<JacobianEstimate> differentiate(const Stencil& stencil, const Vector& y);

/// Forward differences by the least steps, each to a random side.
Generator<GradientEstimate> forward_differences(const Vector& x, std::optional<double> value,
                                                support::Random& random);

/// The least step that changes a coordinate, and f with it, by about half the digits of a double.
[[nodiscard]] inline double least_step(double coordinate) {
  return 1e-8 * std::max(1.0, std::abs(coordinate));
}

/// The corner opposite `from`: each coordinate moved by `step`, or by its least step, with a random sign.
[[nodiscard]] Vector opposite_corner(const Vector& from, double step, support::Random& random);

}  // namespace ldgbm::methods

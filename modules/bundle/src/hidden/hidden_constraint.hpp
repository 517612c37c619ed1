#pragma once

#include "../gradient/difference_steps.hpp"
#include "../model/direction.hpp"
#include "interior.hpp"
#include "ldgbm/core/line.hpp"
#include "ldgbm/support/random.hpp"

// A hidden constraint is a region in which f fails. The descent linearises one when it meets it.
namespace ldgbm::methods::bundle {

/// Whether the line has run into such a region, and not into failures by chance.
[[nodiscard]] bool blocked(const Line& line, const Direction& direction);

struct HiddenConstraint {
  Point inside;                    ///< near the line's best point, with room for a gradient
  std::optional<Vector> normal{};  ///< of its linearisation, if one was found
  double slack = 0;                ///< the distance of that plane from the best point
};

/// Of the constraint that blocked the line from x along d. Nothing if there is no room beside it.
Generator<std::optional<HiddenConstraint>> linearise_hidden_constraint(const Line& line, const Vector& x,
                                                                       const Vector& d,
                                                                       const Precision& precision,
                                                                       const Box& box,
                                                                       support::Random& random);

/// The distance from a boundary at which a gradient is safe.
[[nodiscard]] double gradient_clearance(const Vector& x, const Precision& precision, const Box& box);

}  // namespace ldgbm::methods::bundle

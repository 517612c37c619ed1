#pragma once

#include "../gradient/difference_steps.hpp"
#include "../model/direction.hpp"
#include "interior.hpp"
#include "ldgbm/core/line.hpp"

// What a descent does when it meets the edge of a region in which f fails.
namespace ldgbm::methods::bundle {

/// Whether the line has run into such a region, and not into failures by chance.
[[nodiscard]] bool blocked(const Line& line, const Direction& direction);

struct HiddenConstraint {
  Point inside;                    ///< near the line's best point, with room for a gradient
  std::optional<Vector> normal{};  ///< of a wall for the model, if one was found
  double slack = 0;                ///< the wall's distance from the best point
};

/// The edge that blocked the line from x along d. Nothing if there is no room beside it.
Generator<std::optional<HiddenConstraint>> linearise_hidden_constraint(const Line& line, const Vector& x,
                                                                       const Vector& d,
                                                                       const Precision& precision,
                                                                       const Box& box,
                                                                       support::Random& random);

/// The distance from an edge at which a gradient is safe.
[[nodiscard]] double gradient_clearance(const Vector& x, const Precision& precision, const Box& box);

/// Moves a site away from the walls whose normals add up to `outward`, so that its stencil does not cross
/// them.
void keep_clear(Site& site, const Vector& outward, const Precision& precision, const Box& box);

}  // namespace ldgbm::methods::bundle

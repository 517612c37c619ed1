#pragma once

#include "ray.hpp"

/// The parts of the scale check that move several variables at once.
namespace ldgbm::methods::strategy {

/// Whether the answer is x = 0, in the variables that are small beside their typical size. No search would
/// ever resolve that, but one evaluation finds it. `rounding` is a value that is as good as 0.
Generator<bool> is_zero_at_zero(const Yardstick& yardstick, const Problem& problem, const Vector& typical_x,
                                double rounding);

/// Whether f ignores all of these variables, however small or large they are. It spares each its own search.
Generator<bool> are_idle(const std::vector<std::size_t>& variables, const Yardstick& yardstick,
                         const Box& box, const Vector& typical_x);

/// A model may see only a product or a ratio of its parameters while one of them is decades out. Then f is
/// level along a curve on which each is a power of the others, and falls only far along that. `valley` is the
/// curve's direction. Returns the lowest point on it, if f falls by more than the slack.
Generator<std::optional<Vector>> follow_power_law(const Vector& valley, const Yardstick& yardstick,
                                                  const Box& box, Ray::Aim aim);

/// Whether x has run far from `origin` along a valley in which its entries cancel. No descent by one value
/// can tell a minimum there from a slope that leads to infinity.
Generator<bool> is_running_away(const Vector& valley, const Yardstick& yardstick, const Box& box,
                                const Vector& origin);

}  // namespace ldgbm::methods::strategy

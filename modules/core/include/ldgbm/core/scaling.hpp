#pragma once

#include "ldgbm/core/evaluate.hpp"

namespace ldgbm::methods {

/// The size of a substantial change in each variable, from the start, the bounds and, for a variable much
/// smaller than the rest, a few values of f. docs/simulators.md gives the rules.
Generator<Vector> infer_scale(const Vector& start, double value, const Box& box);

/// A start of 1e9 may be a stiffness, or a time since 1970. If f bends over a much shorter distance, the
/// variable is measured from its start, in that distance.
Generator<Scaling> find_offsets(const Problem& problem, const Start& start);

/// The same two for several outputs, which are `y` at the start. A bend of any of them counts.
Generator<Vector> infer_scale(const Vector& start, const Outputs& shape, const Vector& y, const Box& box,
                              const Pattern& pattern);
Generator<Scaling> find_offsets_of_outputs(const Problem& problem, const Start& start);

/// Of a positive number, kept far from underflow and overflow.
[[nodiscard]] double nearest_power_of_two(double number);

}  // namespace ldgbm::methods

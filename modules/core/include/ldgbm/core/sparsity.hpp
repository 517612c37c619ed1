#pragma once

#include "ldgbm/core/evaluate.hpp"
#include "ldgbm/support/random.hpp"

/// Which outputs depend on which variables, by group tests: an output that does not change when a group of
/// variables is moved depends on none of them. See docs/sparse.md.
namespace ldgbm::methods {

/// With more variables, dense algebra would take longer than the evaluations that it saves.
inline constexpr std::size_t max_sqp_dimension = 2000;

/// Whether there are enough variables and outputs for the tests to pay.
[[nodiscard]] bool may_be_sparse(std::size_t n, const Outputs& shape);

/// A dense problem shows itself within four evaluations. `scale` is that of the variables, or empty if it is
/// unknown.
Generator<Sparsity> find_sparsity(const Sample& start, const Vector& scale, const Outputs& shape,
                                  const Box& box, support::Random& random);

/// Whether an output has changed from `from` to `to`, though none of its variables in the pattern has.
[[nodiscard]] bool contradicts(const Sparsity& sparsity, const Sample& from, View to_x, View to_y);

/// `base` with a random group of its variables as in `corner`, of the size that is likeliest to contradict
/// the pattern.
[[nodiscard]] Vector random_group(const Pattern& pattern, const Vector& base, const Vector& corner,
                                  support::Random& random);

/// Tests a sparse pattern at `base`, by moves towards `corner`, until a missing entry would have shown with
/// near certainty. If any has, it returns the pattern with those entries, and otherwise as it is.
Generator<Sparsity> complete_pattern(Sparsity known, const Sample& base, Vector corner,
                                     support::Random& random);

}  // namespace ldgbm::methods

#pragma once

#include <cstddef>
#include <functional>
#include <span>

#include "ldgbm/linalg/dense.hpp"

namespace ldgbm::linalg {

/// A symmetric matrix whose rows are computed on demand: few of a bundle's cuts ever carry weight.
struct LazyGram {
  std::function<void(std::size_t i, std::span<double> row)> fill_row;
  View magnitudes;  ///< the diagonal, or the size of the terms that it is computed from
};

/// Minimises 1/2 w' H w + c' w over w >= 0 with sum(member[i] w[i]) = 1, where H = `gram` is symmetric and
/// positive semidefinite, and c = `cost`. A member is 1 for a vertex of the simplex (a cut) and 0 for a
/// ray (the normal of a constraint); at least one is 1. Rows may be equal or dependent.
///
/// `weights` holds a guess on entry, which may be all zero, and the minimiser on return.
void minimize_on_simplex(const LazyGram& gram, View cost, View member, std::span<double> weights);
void minimize_on_simplex(const Table& gram, View cost, View member, std::span<double> weights);

}  // namespace ldgbm::linalg

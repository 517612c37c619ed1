#pragma once

#include <vector>

#include "ldgbm/linalg/dense.hpp"

namespace ldgbm::uncertainty {

using Columns = std::vector<Vector>;

/// What a Jacobian A determines, among the changes of its variables that keep some constraints. The lengths
/// of `basis` and `moves` are its rank.
struct Decomposition {
  Columns basis;            ///< Q, which is orthonormal
  Columns moves;            ///< W, with A W = Q
  Columns null_directions;  ///< with exact zeros for the variables that have no clear part in them
  std::vector<bool> held;   ///< the variables that the constraints leave no freedom

  /// The norms of the rows of W: how far an error of norm 1 can move each variable.
  [[nodiscard]] Vector gains() const;
  /// The diagonal of Q Q'. The rows of A must be given, since Q may have no column.
  [[nodiscard]] Vector leverages(std::size_t rows) const;
  /// Q' v
  [[nodiscard]] Vector coordinates(linalg::View v) const;
  /// v - Q Q' v
  [[nodiscard]] Vector remainder(linalg::View v) const;
};

/// By Householder QR with column pivoting (Businger and Golub, 1965). The variables must be scaled so that
/// the noise of each column has the norm 1. `truncation` may have a likely further error for each, which is
/// smooth. `normals` are the gradients of the constraints.
[[nodiscard]] Decomposition decompose(const Columns& jacobian, Columns truncation, const Columns& normals);

/// The sum of the columns, each times its weight. They have `length` entries.
[[nodiscard]] Vector combination(const Columns& columns, linalg::View weights, std::size_t length);

}  // namespace ldgbm::uncertainty

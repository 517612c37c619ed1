#pragma once

#include <functional>

#include "ldgbm/linalg/dense.hpp"

/// Dense symmetric matrices. Those that are summed or factorised here use only their lower triangle.
namespace ldgbm::linalg {

/// From this size on, sums and factorisations go by blocks of 8 by 8. Below it, arranging those takes longer.
/// The subproblems take their other short cuts from there too. Only ldgbm-timing changes it, to measure all
/// those.
inline std::size_t least_blocked = 256;

/// Adds outer products v v' to a matrix. It gathers many at a time, which is several times quicker.
class OuterProducts {
 public:
  /// `sum` is n by n, and is complete only after `finish`. About `expected` products will be added.
  OuterProducts(Table& sum, std::size_t expected);

  /// v = factor `direction`
  void add(double factor, View direction);
  void finish();

 private:
  void finish_by_blocks();

  Table& sum_;
  std::size_t room_;
  Table gathered_;  // a column for each v; for blocks, a row for each 8 entries of all v
  std::size_t count_ = 0;
};

/// Copies the lower triangle to the upper.
void mirror(Table& matrix);

/// The product with a matrix that has both triangles. An empty matrix counts as 0.
[[nodiscard]] Vector product(const Table& matrix, View vector);

/// The product of the first `count` rows of any matrix with a vector.
[[nodiscard]] Vector product_of_rows(const Table& matrix, std::size_t count, View vector);

/// Replaces a positive semidefinite matrix by L of its Cholesky factorisation L L'. A pivot that is lost in
/// rounding becomes infinite, so that `solve_factorised` leaves that unknown at 0.
void factorise(Table& matrix);
void solve_factorised(const Table& factor, std::span<double> right_side);
/// Its second half, which solves with L' alone.
void solve_transposed(const Table& factor, std::span<double> right_side);

[[nodiscard]] bool positive_definite(Table matrix);

/// The matrix with the same eigenvectors, and each eigenvalue replaced by its `image`, which is at least 0.
/// Both have both triangles. A matrix that is not finite counts as 0.
[[nodiscard]] Table map_eigenvalues(const Table& matrix, const std::function<double(double)>& image);

}  // namespace ldgbm::linalg

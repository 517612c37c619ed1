#pragma once

#include "ldgbm/linalg/pattern.hpp"

/// Sparse Cholesky factorisations. Only elimination.cpp sees Eigen.
namespace ldgbm::linalg {

/// The places of a symmetric matrix that is a diagonal plus the outer products of a pattern's rows, without
/// the dense ones. Its upper triangle is stored column by column, in an order that keeps the fill-in low.
struct Elimination {
  explicit Elimination(const Pattern& pattern);

  [[nodiscard]] std::size_t diagonal_slot(std::size_t j) const {
    return static_cast<std::size_t>(column_starts[places[j] + 1]) - 1;
  }
  /// Those of row i's pairs of entries: (0, 0), (1, 0), (1, 1), (2, 0) and so on.
  [[nodiscard]] const Index* slots_of(std::size_t i) const { return slots.data() + slot_starts[i]; }

  std::vector<Index> places;  ///< of each variable in that order
  std::vector<int> column_starts;
  std::vector<int> rows;
  std::vector<std::size_t> slot_starts;
  std::vector<Index> slots;
  bool affordable = true;  ///< whether the whole factor is, in memory and in time
  std::size_t tail = 0;    ///< the number of its last columns that are so full as to be stored dense
};

/// The factor of such a matrix, or an incomplete one if the whole is not affordable.
class SparseFactor {
 public:
  /// `elimination` must outlive it.
  explicit SparseFactor(const Elimination& elimination);
  SparseFactor(const SparseFactor&) = delete;
  SparseFactor& operator=(const SparseFactor&) = delete;
  ~SparseFactor();

  /// Of a positive definite matrix with these entries. Returns whether `solve` is then exact but for
  /// rounding.
  bool factorise(View entries);
  void solve(std::span<double> right_side) const;

 private:
  struct Solvers;

  const Elimination& elimination_;
  std::unique_ptr<Solvers> solvers_;
};

}  // namespace ldgbm::linalg

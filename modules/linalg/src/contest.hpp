#pragma once

#include "ldgbm/linalg/piecewise.hpp"

namespace ldgbm::linalg {

/// The pieces that can be the highest of their group somewhere in the box, where there are several.
class Contest {
 public:
  struct Group {
    std::size_t begin;
    std::size_t end;
    double range;  ///< of its highest piece over the box, at most
  };

  explicit Contest(const Piecewise& problem);
  Contest(const Contest&) = delete;
  Contest& operator=(const Contest&) = delete;
  ~Contest() = default;

  /// The gradient of each piece times d.
  [[nodiscard]] Vector changes(const Vector& d) const;
  /// The sum of those gradients, with these weights.
  [[nodiscard]] Vector slope(View weights) const;

  [[nodiscard]] std::size_t rows() const { return rows_.size(); }
  [[nodiscard]] const Row& slopes_of(std::size_t r) const { return rows_[row_of_[r]]; }
  /// Whether piece r has the slopes of the next.
  [[nodiscard]] bool parallel_to_next(std::size_t r) const { return row_of_[r] == row_of_[r + 1]; }

  Vector gradient;             ///< with the pieces that have no rival
  std::vector<double> shares;  ///< of all of the problem's pieces: 1 for those
  std::vector<Piece> pieces;
  std::vector<std::size_t> origins;
  std::vector<Group> groups;

 private:
  void add_group(const Piecewise& problem, std::size_t begin, std::size_t end);

  void pack();

  std::vector<Row> rows_;  // neighbouring pieces with the same slopes share one
  std::vector<std::size_t> row_of_;
  std::vector<double> packed_;             // the slopes of a sparse problem, which are read in this order
  std::vector<const double*> dense_rows_;  // the same for the kernels, unless the problem is sparse
};

}  // namespace ldgbm::linalg

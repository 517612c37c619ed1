#pragma once

#include "ldgbm/linalg/pattern.hpp"

namespace ldgbm::linalg {

/// The symmetric matrix of a quadratic form: either a dense one, or a sum of small ones, each in the columns
/// of one row of a pattern. That may have a few outer products of whole vectors besides.
class Curvature {
 public:
  /// One that is empty, and counts as 0.
  Curvature() = default;
  /// From both triangles.
  explicit Curvature(Table dense) : n_(dense.columns()), dense_(std::move(dense)) {}
  /// Zeros, n by n.
  Curvature(Pattern pattern, std::size_t n);

  [[nodiscard]] bool empty() const { return n_ == 0; }
  [[nodiscard]] Vector times(View vector) const;

  /// If it is sparse, that is without the outer products of whole vectors.
  [[nodiscard]] double diagonal(std::size_t j) const;
  void add_to_diagonal(std::size_t j, double value);

  /// Adds a a' / a_divisor + b b' / b_divisor.
  void update(View a, double a_divisor, View b, double b_divisor);

  /// A multiple of a sparse one.
  [[nodiscard]] Curvature scaled(double factor) const;

  /// These two are for a sparse one. They add weight v v' for a vector v with the places of row i, or a
  /// matrix in them.
  void add_outer_product(std::size_t i, double weight, View values);
  void add_element(std::size_t i, const Table& element);

  /// These two serve a factorisation, and so ignore the upper triangle and the outer products of whole
  /// vectors. The other has the same pattern.
  void add_entries(const Curvature& other);
  void set_to_zero();

  [[nodiscard]] const Table& dense() const { return dense_; }
  [[nodiscard]] Table& dense() { return dense_; }
  /// As the pattern's elimination lists them.
  [[nodiscard]] View entries() const { return entries_; }
  [[nodiscard]] std::size_t outer_products() const { return outer_products_.size(); }

  /// It is empty, or else as the constructor makes it from these.
  void transfer(checkpoint::Archive& archive, const Pattern& pattern, std::size_t n);

 private:
  struct OuterProduct {
    double weight;
    Vector vector;
  };

  std::size_t n_ = 0;
  Table dense_;
  Pattern pattern_;
  std::vector<double> entries_;
  std::vector<OuterProduct> outer_products_;
};

}  // namespace ldgbm::linalg

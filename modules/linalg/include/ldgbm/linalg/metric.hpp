#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "ldgbm/checkpoint/archive.hpp"
#include "ldgbm/linalg/dense.hpp"

namespace ldgbm::linalg {

/// The last few pairs (s, u) of a step and its change of gradient, and the inverse Hessians D that they
/// define, in the compact forms of Byrd, Nocedal and Schnabel (1994). S and U hold the pairs as columns,
/// R is the upper triangle of S'U, and C is its diagonal.
class Metric {
 public:
  Metric(std::size_t n, std::size_t capacity);
  Metric(const Metric&) = delete;
  Metric& operator=(const Metric&) = delete;

  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] std::size_t capacity() const { return capacity_; }

  /// Adds a pair with s'u > 0, in place of the oldest when full.
  void push(View s, View u);
  void drop_newest() { --size_; }
  void clear() { size_ = oldest_ = 0; }

  /// Changes to variables x / factors, in which gradients are multiplied by them.
  void rescale(View factors);

  /// s'u / u'u of the newest pair, or 1 if there is none.
  [[nodiscard]] double usual_base() const;

  /// D v for the L-BFGS update of base * I.
  [[nodiscard]] Vector bfgs(View v, double base) const;

  /// D v for the L-SR1 update of I, or nothing if that update is singular.
  [[nodiscard]] std::optional<Vector> sr1(View v) const;

  /// The rows s_1, ..., s_m, u_1, ..., u_m, oldest first.
  [[nodiscard]] std::vector<const double*> rows() const;

  /// The inner products of v with rows().
  [[nodiscard]] std::vector<double> products_with(View v) const;

  /// The weights for which D v = base v + weights . rows(), from the products of v with rows().
  /// With these, v'Dw for stored products takes no pass over the n entries.
  void bfgs_weights(View products, double base, std::span<double> weights) const;

  void transfer(checkpoint::Archive& archive);

 private:
  [[nodiscard]] std::size_t slot(std::size_t age) const { return (oldest_ + age) % capacity_; }

  void fill_products(std::size_t pair);

  std::size_t capacity_;
  std::size_t size_ = 0;
  std::size_t oldest_ = 0;
  Table s_;   // a ring of rows
  Table u_;   // likewise
  Table su_;  // s_i'u_j for i <= j, oldest first, mirrored below the diagonal
  Table uu_;  // u_i'u_j, oldest first
  std::vector<const double*> uu_rows_;
};

}  // namespace ldgbm::linalg

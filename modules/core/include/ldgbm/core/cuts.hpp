#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "ldgbm/checkpoint/archive.hpp"
#include "ldgbm/core/box.hpp"

namespace ldgbm::methods {

/// A vector folded into 16 numbers by a fixed pattern of signs. Its length is exact up to 16 variables and
/// within about 20 % beyond, which is enough for a locality measure and spares storing each cut's point.
using Sketch = std::array<double, 16>;
[[nodiscard]] Sketch sketch(View vector);

/// What is known of a gradient v taken at y, seen from the current point x.
struct Cut {
  /// A constraint is v'(z - x) <= error, the linearisation of a hidden one.
  enum class Kind { gradient, constraint };

  Kind kind = Kind::gradient;
  double error = 0;        ///< the linearisation error f(x) - f(y) - v'(x - y)
  double uncertainty = 0;  ///< the likely error of each entry of v
  Sketch offset{};         ///< y - x; for an aggregate, the mean of its parts'
  double variance = 0;     ///< for an aggregate, the mean squared distance of its parts from that mean
  double weight = 0;       ///< in the last aggregate
  std::uint64_t used = 0;  ///< the last round in which it had weight

  [[nodiscard]] bool is_constraint() const { return kind == Kind::constraint; }
  [[nodiscard]] double squared_distance() const { return linalg::dot(offset, offset) + variance; }
  void transfer(checkpoint::Archive& archive);
};

/// A limited number of cuts, with their inner products kept from one iteration to the next.
class Bundle {
 public:
  /// The caller may keep the products of all cuts with `tracked` other vectors here: merging respects them.
  Bundle(std::size_t n, std::size_t capacity, std::size_t tracked = 0);

  [[nodiscard]] std::size_t size() const { return cuts_.size(); }
  [[nodiscard]] std::size_t capacity() const { return capacity_; }
  [[nodiscard]] std::span<Cut> cuts() { return cuts_; }
  [[nodiscard]] std::span<const Cut> cuts() const { return cuts_; }
  [[nodiscard]] View gradient(std::size_t i) const { return gradients_[i]; }
  [[nodiscard]] std::vector<const double*> rows() const { return gradients_.rows(size()); }
  [[nodiscard]] const linalg::Table& gram() const { return gram_; }
  [[nodiscard]] linalg::Table& tracked() { return tracked_; }

  /// Adds a cut and returns its index. When full, it replaces the cut longest without weight, or else the
  /// two lightest merge into their aggregate. The same pass over the cuts fills products[k] with their
  /// products with others[k].
  std::size_t add(View gradient, const Cut& cut, linalg::Rows others = {}, linalg::Table* products = nullptr);

  /// Records the solution of the simplex problem.
  void set_weights(View weights);

  /// The weighted sum of the gradients.
  [[nodiscard]] Vector aggregate() const;

  /// Multiplies the gradients by `factors`. The tracked products are left for the caller.
  void rescale(View factors);

  void clear() { cuts_.clear(); }
  void transfer(checkpoint::Archive& archive);

 private:
  std::size_t make_room();
  void merge(std::size_t kept, std::size_t gone);

  std::size_t capacity_;
  std::size_t tracked_count_;
  std::uint64_t round_ = 0;
  std::vector<Cut> cuts_;
  linalg::Table gradients_;
  linalg::Table gram_;
  linalg::Table tracked_;
};

}  // namespace ldgbm::methods

#pragma once

#include "active_set.hpp"
#include "ldgbm/core/cuts.hpp"
#include "ldgbm/linalg/metric.hpp"

namespace ldgbm::methods::bundle {

/// A step between two gradients, and the change of gradient over it.
struct Pair {
  Vector s;
  Vector u;
};

/// A move of x.
struct Shift {
  Vector step;
  Sketch sketched;  ///< the step in the variables of the cuts' offsets
  double rise;      ///< of f
};

/// The cuts and the pairs, and the one owner of the inner products between them. From those, V'DV takes no
/// pass over the n entries. D is the L-BFGS update of `base` times the identity.
class Memory {
 public:
  explicit Memory(std::size_t n);

  [[nodiscard]] const Bundle& bundle() const { return bundle_; }
  [[nodiscard]] const linalg::Metric& metric() const { return metric_; }

  void add_cut(const Vector& gradient, const Cut& cut);

  /// `add_cut` and `follow` in one pass over the bundle, and a pair if there is one. `cut` is as seen from
  /// the new x.
  void advance(const Vector& gradient, const Cut& cut, const Pair* pair, const Shift& shift);

  /// x has moved. The cuts stay where they are, so their errors and offsets change.
  void follow(const Shift& shift);

  /// Changes to the variables x / factors.
  void rescale(const Vector& factors);

  void forget_cuts() { bundle_.clear(); }
  void forget_pairs() { metric_.clear(); }

  /// Minimises v'Dv / 2 + cost'w, for v = Vw, over multipliers w of the cuts and the bounds. Returns v, and
  /// keeps the multipliers, from which the next call starts. `cost` has the cuts' entries and then the
  /// bounds'.
  [[nodiscard]] Vector aggregate(double base, View cost, std::span<ActiveBound> bounds);

  void transfer(checkpoint::Archive& archive) { archive(bundle_, metric_); }

 private:
  void add_pair(const Pair& pair);
  void fill_pair_products(std::size_t cut, const Vector& gradient);
  void shift_cuts(const Shift& shift, View products);
  [[nodiscard]] std::span<double> pair_products(std::size_t k);

  Bundle bundle_;
  linalg::Metric metric_;
};

}  // namespace ldgbm::methods::bundle

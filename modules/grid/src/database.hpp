#pragma once

#include <set>

#include "lattice.hpp"
#include "ldgbm/core/incumbent.hpp"

namespace ldgbm::methods::grid {

/// The samples of a grid search, and the assignments that it is done with.
class Database {
 public:
  /// `lattice` must outlive it.
  Database(const Lattice& lattice, const Start& start);

  /// Asks for the points, as the one batch of an iteration, and then records them. One that has strayed
  /// counts as failed.
  Generator<std::vector<Sample>> evaluate(std::vector<Vector> points);

  /// Those that have not failed. When there is no room, the furthest from the best have left.
  [[nodiscard]] const std::vector<Sample>& samples() const { return samples_; }
  [[nodiscard]] bool holds(const Vector& x) const {
    return std::ranges::find(samples_, x, &Sample::x) != samples_.end();
  }
  [[nodiscard]] const Incumbent& best() const { return best_; }
  [[nodiscard]] std::uint64_t evaluations() const { return evaluations_; }

  /// Whether a descent has ended at the assignment of x. Without real variables, an evaluation is enough.
  [[nodiscard]] bool tried(const Vector& x) const { return tried_.contains(lattice_.key(x)); }
  void mark_tried(const Vector& x) { tried_.insert(lattice_.key(x)); }
  [[nodiscard]] std::size_t assignments_tried() const { return tried_.size(); }

  void transfer(checkpoint::Archive& archive);

 private:
  [[nodiscard]] bool strays(const Vector& x, View y) const;
  void make_room();

  const Lattice& lattice_;
  std::size_t capacity_;
  std::vector<Sample> samples_;
  Sample start_;
  Incumbent best_;
  std::set<std::uint64_t> tried_;
  std::uint64_t evaluations_ = 0;
};

}  // namespace ldgbm::methods::grid

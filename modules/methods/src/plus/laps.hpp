#pragma once

#include "ldgbm/checkpoint/archive.hpp"
#include "ldgbm/linalg/dense.hpp"

namespace ldgbm::methods::plus {

/// Watches for a descent that creeps. One that converges gains much less in each lap of iterations than in
/// the lap before. One that gains about as much is far from the end and slow, which a better frame may cure.
class Laps {
 public:
  Laps(std::size_t n, double value) : length_(least_length + n / variables_per_iteration), value_(value) {}

  /// Records an iteration that ended at `value`. A lap that gains no more than `goal` is the spell's
  /// business.
  void record_value(double value, double goal) {
    ++iterations_;
    if (iterations_ < length_) return;
    const double fall = value_ - value;
    creeping_ = fall > std::max(converging_share * fall_, goal);
    fall_ = fall;
    value_ = value;
    iterations_ = 0;
  }

  [[nodiscard]] bool creeping() const { return creeping_; }

  /// No better frame was found, so the next alarm comes later.
  void dismiss() {
    creeping_ = false;
    length_ *= 2;
    fall_ = linalg::infinity;
  }

  void transfer(checkpoint::Archive& archive) { archive(length_, iterations_, value_, fall_, creeping_); }

 private:
  // A check costs about five gradients, and a new descent must learn its metric again.
  static constexpr std::uint64_t least_length = 20;
  static constexpr std::uint64_t variables_per_iteration = 4;
  static constexpr double converging_share = 0.25;

  std::uint64_t length_;
  std::uint64_t iterations_ = 0;
  double value_;                    // as this lap began
  double fall_ = linalg::infinity;  // in the last one
  bool creeping_ = false;
};

}  // namespace ldgbm::methods::plus

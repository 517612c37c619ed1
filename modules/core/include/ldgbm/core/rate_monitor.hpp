#pragma once

#include "ldgbm/checkpoint/archive.hpp"
#include "ldgbm/core/box.hpp"

namespace ldgbm::methods {

/// Watches for a descent that creeps. One that converges gains much less in each lap of iterations than in
/// the lap before. One that gains about as much is far from the end and slow, which a better frame may cure.
class RateMonitor {
 public:
  RateMonitor(std::size_t n, double value)
      : length_(least_length + n / variables_per_iteration), value_(value) {}

  /// Records an iteration that ended at `value`. A lap that gains no more than `goal` is the spell's
  /// business.
  void record_value(double value, double goal) {
    ++iterations_;
    if (iterations_ < length_) return;
    const double reduction = value_ - value;
    slow_ = reduction > std::max(converging_share * reduction_, goal);
    reduction_ = reduction;
    value_ = value;
    iterations_ = 0;
  }

  [[nodiscard]] bool slow() const { return slow_; }

  /// No better frame was found, so the next alarm comes later.
  void dismiss() {
    slow_ = false;
    length_ *= 2;
    reduction_ = infinity;
  }

  void transfer(checkpoint::Archive& archive) { archive(length_, iterations_, value_, reduction_, slow_); }

 private:
  // A check costs about five gradients, and a new descent must learn its metric again.
  static constexpr std::uint64_t least_length = 20;
  static constexpr std::uint64_t variables_per_iteration = 4;
  static constexpr double converging_share = 0.25;

  std::uint64_t length_;
  std::uint64_t iterations_ = 0;
  double value_;                 // as this lap began
  double reduction_ = infinity;  // in the last one
  bool slow_ = false;
};

}  // namespace ldgbm::methods

#pragma once

#include "ldgbm/checkpoint/archive.hpp"
#include "ldgbm/core/box.hpp"
#include "ldgbm/core/parameters.hpp"

namespace ldgbm::methods {

/// Watches for slow progress. A descent that converges reduces f much less in each window of iterations than
/// in the one before. One that reduces it about as much is far from the end, which a change of method or
/// basis may cure.
class RateMonitor {
 public:
  RateMonitor(std::size_t n, double value)
      : length_(tuning::rate_monitor.least_length + n / tuning::rate_monitor.variables_per_iteration),
        value_(value) {}

  /// Records an iteration that ended at `value`. A window with a reduction of at most `ftol` is a stall, and
  /// not slow. An iteration counts for less if it was cheaper than a full gradient, as where that is sparse.
  void record_value(double value, double ftol, double share_of_a_gradient = 1) {
    iterations_ += share_of_a_gradient;
    if (iterations_ < static_cast<double>(length_)) return;
    const double reduction = value_ - value;
    slow_ = reduction > std::max(tuning::rate_monitor.converging_share * reduction_, ftol);
    reduction_ = reduction;
    value_ = value;
    iterations_ = 0;
  }

  [[nodiscard]] bool slow() const { return slow_; }

  /// No cure was found, so the next alarm comes later.
  void dismiss() {
    slow_ = false;
    length_ *= 2;
    reduction_ = infinity;
  }

  void transfer(checkpoint::Archive& archive) { archive(length_, iterations_, value_, reduction_, slow_); }

 private:
  std::uint64_t length_;
  double iterations_ = 0;
  double value_;                 // as this window began
  double reduction_ = infinity;  // in the last one
  bool slow_ = false;
};

}  // namespace ldgbm::methods

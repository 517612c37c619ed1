#include "stall_window.hpp"

#include <cmath>

#include "../gradient/linearisation.hpp"
#include "ldgbm/bundle/parameters.hpp"

namespace ldgbm::methods::bundle {

bool StallWindow::record_value(double value, double ftol) {
  const bool moved = last_ - value > tuning::stall_window.least_move * ftol;
  last_ = value;
  ++length_;
  if (moved) ++moves_;
  if (mark_ - value > ftol) {
    mark_ = value;
    before_ += length_;
    length_ = satisfied_ = excused_ = moves_ = 0;
  }
  return moved;
}

// A polyhedral f may take n null steps to show all its pieces, as far as the bundle holds them.
double StallWindow::pieces() const { return std::min(n_, static_cast<double>(affordable_dimension)); }

std::uint64_t StallWindow::window(bool noisy) const {
  const double usual =
      (tuning::stall_window.least_window + tuning::stall_window.window_per_root * std::sqrt(n_)) *
      (noisy ? tuning::stall_window.noisy_window : 1);
  return static_cast<std::uint64_t>(usual + (extended_ ? pieces() : 0));
}

bool StallWindow::exhausted(bool noisy) const {
  return static_cast<double>(length_) >
         tuning::stall_window.spare_iterations + 2 * pieces() + static_cast<double>(window(noisy));
}

}  // namespace ldgbm::methods::bundle

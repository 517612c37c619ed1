#include "spell.hpp"

#include <cmath>

#include "gradient.hpp"

namespace ldgbm::methods::plus {
namespace {

// The window is this many iterations, and so many more for each root of n. Noise makes each say less.
constexpr double least_window = 3;
constexpr double window_per_root = 1.5;
constexpr double noisy_window = 1.5;
// A descent that has needed many iterations gains slowly, so it gets this share of them to show that it still
// does.
constexpr double window_share = 0.06;

// A spell is hopeless after its window, twice the pieces of f, and these.
constexpr double spare_iterations = 30;

// A fall below this share of the goal is rounding, not a move.
constexpr double least_move = 1e-4;

}  // namespace

bool Spell::record_value(double value, double goal) {
  const bool moved = last_ - value > least_move * goal;
  last_ = value;
  ++length_;
  if (moved) ++moves_;
  if (mark_ - value > goal) {
    mark_ = value;
    before_ += length_;
    length_ = satisfied_ = excused_ = moves_ = 0;
  }
  return moved;
}

// A polyhedral f may take n null steps to show all its pieces, as far as the bundle holds them.
double Spell::pieces() const { return std::min(n_, static_cast<double>(affordable_dimension)); }

std::uint64_t Spell::window(bool noisy) const {
  const double usual = (least_window + window_per_root * std::sqrt(n_)) * (noisy ? noisy_window : 1);
  return static_cast<std::uint64_t>(
      std::max(usual + (patient_ ? pieces() : 0), window_share * static_cast<double>(before_)));
}

bool Spell::hopeless(bool noisy) const {
  return static_cast<double>(length_) > spare_iterations + 2 * pieces() + static_cast<double>(window(noisy));
}

}  // namespace ldgbm::methods::plus

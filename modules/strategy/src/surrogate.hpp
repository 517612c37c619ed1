#pragma once

#include <deque>

#include "ldgbm/core/jacobian.hpp"

namespace ldgbm::methods::strategy {

/// Quadratics through the trend of recent readings, which need not fit any of them.
class Surrogate {
 public:
  Surrogate(std::size_t outputs, std::size_t n);

  /// One that has not failed. When there is no room, the furthest from `centre` leaves.
  void add(const Sample& sample, const Vector& centre, View scales);

  /// Whether output i has taken only two values, the lower of them 0 or less.
  [[nodiscard]] bool is_flag(std::size_t i) const;

  struct Fit {
    Vector levels;  ///< at the centre
    Jacobian jacobian;
    linalg::Table curvature;  ///< of the outputs mixed by the multipliers; positive semidefinite
  };

  /// A reading counts for less the more `radii` away it is. Of the quadratics that fit alike, it takes the
  /// flattest (after Powell, 2004), so a few more readings than variables will do.
  [[nodiscard]] Fit fit(const Sample& centre, View radii, View multipliers) const;

  void transfer(checkpoint::Archive& archive);

 private:
  [[nodiscard]] Vector rises_of(std::size_t i, double level) const;

  std::size_t outputs_;
  std::size_t n_;
  std::size_t capacity_;
  std::deque<Sample> samples_;
};

}  // namespace ldgbm::methods::strategy

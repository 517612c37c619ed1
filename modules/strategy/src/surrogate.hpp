#pragma once

#include <deque>

#include "ldgbm/core/jacobian.hpp"

namespace ldgbm::methods::strategy {

/// A quadratic regression model of each output, through the trend of the samples nearby.
class Surrogate {
 public:
  Surrogate(std::size_t outputs, std::size_t n);

  /// One that has not failed. When there is no room, the furthest from `centre` leaves.
  void add(const Sample& sample, const Vector& centre, View scales);

  struct Fit {
    Vector levels;  ///< at the centre
    Jacobian jacobian;
    linalg::Table curvature;  ///< of the outputs mixed by the multipliers; positive semidefinite
  };

  /// A sample counts for less the more `radii` away it is.
  [[nodiscard]] Fit fit(const Sample& centre, View radii, View multipliers) const;

  void transfer(checkpoint::Archive& archive);

 private:
  std::size_t outputs_;
  std::size_t n_;
  std::size_t capacity_;
  std::deque<Sample> samples_;
};

}  // namespace ldgbm::methods::strategy

#pragma once

#include <boost/math/constants/constants.hpp>
#include <cmath>
#include <vector>

#include "ldgbm/support/random.hpp"

namespace ldgbm::problems {

/// 3n random plane rotations, one after the other: nearly as mixing as a dense one, at the cost of O(n).
class Rotation {
 public:
  Rotation(std::size_t n, support::Random& random) {
    for (std::size_t k = 0; n > 1 && k < 3 * n; ++k) {
      const std::size_t i = random.below(n);
      const std::size_t j = (i + 1 + random.below(n - 1)) % n;
      const double angle = random.uniform(0, boost::math::double_constants::two_pi);
      planes_.push_back({i, j, std::cos(angle), std::sin(angle)});
    }
  }

  void apply(std::vector<double>& x) const {
    for (const Plane& plane : planes_) plane.turn(x, 1);
  }

  void undo(std::vector<double>& x) const {
    for (std::size_t k = planes_.size(); k-- > 0;) planes_[k].turn(x, -1);
  }

 private:
  struct Plane {
    std::size_t i;
    std::size_t j;
    double cosine;
    double sine;

    void turn(std::vector<double>& x, double way) const {
      const double a = x[i];
      x[i] = cosine * a - way * sine * x[j];
      x[j] = way * sine * a + cosine * x[j];
    }
  };

  std::vector<Plane> planes_;
};

}  // namespace ldgbm::problems

#pragma once

#include "ldgbm/core/jacobian.hpp"
#include "ldgbm/sqp/merit.hpp"

namespace ldgbm::methods::sqp {

/// Where a descent stands, and what it knows there.
struct Iterate {
  const Sample& at;
  const Merit& merit;
  const Jacobian& jacobian;
  const Vector& norms;
  const Vector& multipliers;
  Vector typical_x;

  [[nodiscard]] double value() const { return merit(at.y); }
};

}  // namespace ldgbm::methods::sqp

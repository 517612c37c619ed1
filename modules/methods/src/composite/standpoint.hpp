#pragma once

#include "jacobian.hpp"

namespace ldgbm::methods::composite {

/// Where a descent stands, and what it knows there.
struct Standpoint {
  const Reading& at;
  const Merit& merit;
  const Jacobian& jacobian;
  const Vector& norms;
  const Vector& multipliers;
  Vector reach;

  [[nodiscard]] double value() const { return merit(at.y); }
};

}  // namespace ldgbm::methods::composite

#pragma once

#include "../basis.hpp"
#include "../gradient/precision.hpp"
#include "certificate.hpp"

namespace ldgbm::methods::bundle {

struct SampledGradients {
  std::vector<Plane> planes;
  std::size_t directions = 0;  ///< that they span
};

/// Gradients at the distance 1 from x in a frame, until they show no new direction. Taken so far out, they
/// are much more accurate than the cuts that a descent ends with. Each is at right angles to those before, so
/// together they span every direction in which f is steep, for no more than about n gradients.
Generator<SampledGradients> sample_gradients(const Vector& x, Precision precision, const Basis& basis,
                                             const Box& box, support::Random& random);

}  // namespace ldgbm::methods::bundle

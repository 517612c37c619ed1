#pragma once

#include "../basis.hpp"
#include "../gradient/precision.hpp"
#include "certificate.hpp"
#include "ldgbm/support/random.hpp"

namespace ldgbm::methods::bundle {

struct SampledGradients {
  std::vector<Plane> planes;
  std::size_t directions = 0;  ///< that they span
};

/// Gradient sampling (Burke, Lewis and Overton, 2005) at the distance 1 from x in a basis, until the
/// gradients show no new direction. Taken so far out, they are much more accurate than the cuts that a
/// descent ends with. Each point is at right angles to the gradients before, so about n of them span every
/// direction in which f is steep.
Generator<SampledGradients> sample_gradients(const Vector& x, Precision precision, const Basis& basis,
                                             const Box& box, support::Random& random);

}  // namespace ldgbm::methods::bundle

#pragma once

#include "ldgbm/methods/reading.hpp"

namespace ldgbm::methods::composite {

/// The lowest of the points that it is shown.
struct Record {
  Reading reading;
  double value = linalg::infinity;

  /// `y` are the outputs of point k of the probes.
  void consider(double candidate, linalg::View y, const coroutine::Probes& probes, std::size_t k) {
    if (!(candidate < value)) return;
    value = candidate;
    std::ranges::copy(y, reading.y.begin());
    reading.x = coroutine::point_of<Vector>(probes, k);
  }

  void transfer(checkpoint::Archive& archive) { archive(reading, value); }
};

}  // namespace ldgbm::methods::composite

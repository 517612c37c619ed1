#pragma once

#include "ldgbm/core/sample.hpp"

namespace ldgbm::methods::sqp {

/// The lowest of the points that it is shown.
struct Record {
  Sample sample;
  double value = infinity;

  /// `y` are the outputs of point k of the probes.
  void consider(double candidate, View y, const coroutine::Probes& probes, std::size_t k) {
    if (!(candidate < value)) return;
    value = candidate;
    std::ranges::copy(y, sample.y.begin());
    sample.x = coroutine::point_of<Vector>(probes, k);
  }

  void transfer(checkpoint::Archive& archive) { archive(sample, value); }
};

}  // namespace ldgbm::methods::sqp

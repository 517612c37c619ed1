#pragma once

#include <functional>
#include <vector>

#include "ldgbm/core/differences.hpp"

/// Asking for all the outputs of a point, and not only for its value.
namespace ldgbm::methods {

/// A point, and its outputs.
struct Sample {
  Vector x;
  Vector y;  ///< empty if the evaluation failed

  [[nodiscard]] bool failed() const { return y.size() == 0; }
  void transfer(checkpoint::Archive& archive) { archive(x, y); }
};

/// Gives a value for the outputs y of point k of the probes.
using Fold = std::function<double(View y, const coroutine::Probes& probes, std::size_t k)>;

/// Runs `inner`, which knows only of values, on a function of the outputs. A failed point stays one.
Generator<> run_folded(Generator<> inner, Fold fold);

Generator<Sample> sample_at(Vector x);

/// As `values_at` and `values_after`. A view lasts until the iteration ends, and is empty for a failed point.
Generator<std::vector<View>> outputs_at(const std::vector<Vector>& points);
Generator<std::vector<View>> outputs_after(const Vector& base, const std::vector<Move>& moves);

}  // namespace ldgbm::methods

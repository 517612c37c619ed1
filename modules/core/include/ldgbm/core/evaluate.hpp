#pragma once

#include <functional>
#include <vector>

#include "ldgbm/core/problem.hpp"
#include "ldgbm/coroutine/generator.hpp"

/// The ways in which a method asks for values and outputs.
namespace ldgbm::methods {

using coroutine::Generator;
using coroutine::Probes;

/// One coordinate set to a new value.
struct Move {
  std::size_t j;
  double to;
};

/// Each coordinate of x moved by `distance` down and up, as far as the box allows any move.
[[nodiscard]] std::vector<Move> both_sides(const Vector& x, double distance, const Box& box);

/// f at each of the points, as one batch.
Generator<std::vector<double>> values_at(const std::vector<Vector>& points);

/// f at `base` after each move alone, as one batch. A coordinate may have two, next to each other.
Generator<std::vector<double>> values_after(const Vector& base, const std::vector<Move>& moves);

/// The same two for all outputs. A view lasts until the iteration ends, and is empty for a failed point.
Generator<std::vector<View>> outputs_at(const std::vector<Vector>& points);
Generator<std::vector<View>> outputs_after(const Vector& base, const std::vector<Move>& moves);

/// The same for the points of either of the first two.
Generator<std::vector<View>> outputs_of(Generator<std::vector<double>> asking);

Generator<Sample> sample_at(Vector x);

/// For one value or several outputs. Nothing if the evaluation fails.
Generator<std::optional<Start>> start_at(Vector x, const Problem& problem);

/// Asks for f(x), and for a subgradient there unless `subgradient` is empty.
Generator<double> value_and_subgradient(View x, std::span<double> subgradient);

/// Runs `inner`, and calls `inspect` on each batch once that has its values, and its outputs if
/// `with_outputs`. It may change the values before `inner` sees them.
Generator<> intercept(Generator<> inner, bool with_outputs, std::function<void(const Probes&)> inspect);

/// The outputs of point k of such a batch. Without outputs, its value is the only one.
[[nodiscard]] inline View outputs_in(const Probes& batch, std::size_t k) {
  const bool told = !batch.outputs.empty() && !batch.outputs[k].empty();
  return told ? batch.outputs[k] : View(batch.values).subspan(k, 1);
}

/// Gives a value for the outputs y of point k of a batch.
using Fold = std::function<double(View y, const Probes& batch, std::size_t k)>;

/// Runs `inner`, which knows only of values, on a function of the outputs. A failed point stays one.
Generator<> run_folded(Generator<> inner, Fold fold);

}  // namespace ldgbm::methods

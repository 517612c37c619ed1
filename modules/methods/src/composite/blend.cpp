// The units of the variables are found as for one value, on a blend of the outputs.
#include "ldgbm/coroutine/driver.hpp"
#include "ldgbm/methods/loss.hpp"
#include "ldgbm/methods/reading.hpp"
#include "ldgbm/methods/units.hpp"

namespace ldgbm::methods {
namespace {

// A constraint that grows by this factor was 0 at the start, but for rounding. That says nothing of
// distances.
constexpr double as_good_as_met = 1e5;

// An offset is false if this share of its scale gives that share of the change.
constexpr double short_move = 1e-5;
constexpr double noisy_change = 0.03;

/// The loss and the size of each constraint, each over what it is at the start. It bends where any of them
/// does, or where a constraint changes its sign.
double blend(const Outputs& shape, linalg::View at_start, linalg::View y) {
  const double loss = std::abs(loss_of(shape, at_start));
  double sum = loss_of(shape, y) / (loss > 0 ? loss : 1);
  for (std::size_t i = shape.terms; i < y.size(); ++i)
    sum += std::abs(y[i]) < as_good_as_met * std::abs(at_start[i]) ? std::abs(y[i] / at_start[i]) : 1;
  return sum;
}

template <class Result>
Generator<Result> on_the_blend(Generator<Result> inner, const Outputs& shape, const Vector& at_start) {
  const Fold fold = [&](linalg::View y, const coroutine::Probes&, std::size_t) {
    return blend(shape, at_start, y);
  };
  Result result;
  co_await run_folded(coroutine::keep(std::move(inner), result), fold);
  co_return result;
}

/// Noise passes for a bend. It shows in that a far shorter move changes f nearly as much.
Generator<Offsets> find_true_offsets(const Setup& setup) {
  Offsets offsets = co_await find_offsets(setup);
  std::vector<Move> moves;
  for (std::size_t j = 0; j < setup.x.size() && !setup.scale_stated; ++j)
    for (const double share : {1.0, short_move})
      if (offsets.origin(j) != 0)
        moves.push_back({j, setup.box.beside(j, setup.x(j), share * offsets.scale(j))});
  const std::vector<double> values = co_await values_after(setup.x, moves);
  for (std::size_t k = 0; k < moves.size(); k += 2) {
    const double near = std::abs(values[k + 1] - setup.value);
    if (near == linalg::infinity || near <= noisy_change * std::abs(values[k] - setup.value)) continue;
    offsets.origin(moves[k].j) = 0;
    offsets.scale(moves[k].j) = 1;
  }
  co_return offsets;
}

}  // namespace

Generator<Vector> infer_scale(const Vector& start, const Outputs& shape, const Vector& y, const Box& box) {
  return on_the_blend(infer_scale(start, blend(shape, y, y), box), shape, y);
}

Generator<Offsets> find_offsets_of_outputs(const Setup& setup) {
  Setup blended = setup;
  blended.value = blend(setup.shape, setup.outputs, setup.outputs);
  co_return co_await on_the_blend(find_true_offsets(blended), setup.shape, setup.outputs);
}

}  // namespace ldgbm::methods

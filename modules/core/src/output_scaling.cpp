// The scales of the variables are found as for one value, on a blend of the outputs.
#include "ldgbm/core/evaluate.hpp"
#include "ldgbm/core/loss.hpp"
#include "ldgbm/core/parameters.hpp"
#include "ldgbm/core/scaling.hpp"
#include "ldgbm/coroutine/driver.hpp"

namespace ldgbm::methods {
namespace {

/// The loss and the size of each constraint, each over what it is at the start. It bends where any of them
/// does, or where a constraint changes its sign.
double blend(const Outputs& shape, View at_start, View y) {
  const double loss = std::abs(loss_of(shape, at_start));
  double sum = loss_of(shape, y) / (loss > 0 ? loss : 1);
  for (std::size_t i = shape.terms; i < y.size(); ++i)
    sum += std::abs(y[i]) < tuning::output_scaling.as_good_as_met * std::abs(at_start[i])
               ? std::abs(y[i] / at_start[i])
               : 1;
  return sum;
}

template <class Result>
Generator<Result> on_the_blend(Generator<Result> inner, const Outputs& shape, const Vector& at_start) {
  const Fold fold = [&](View y, const coroutine::Probes&, std::size_t) { return blend(shape, at_start, y); };
  Result result;
  co_await run_folded(coroutine::keep(std::move(inner), result), fold);
  co_return result;
}

/// Noise passes for a bend. It shows in that a far shorter move changes f nearly as much.
Generator<Scaling> find_true_offsets(const Problem& problem, const Start& start) {
  Scaling offsets = co_await find_offsets(problem, start);
  std::vector<Move> moves;
  for (std::size_t j = 0; j < start.x.size() && !problem.scale_stated; ++j)
    for (const double share : {1.0, tuning::output_scaling.short_move})
      if (offsets.origin(j) != 0)
        moves.push_back({j, problem.box.beside(j, start.x(j), share * offsets.scale(j))});
  const std::vector<double> values = co_await values_after(start.x, moves);
  for (std::size_t k = 0; k < moves.size(); k += 2) {
    const double near = std::abs(values[k + 1] - start.value);
    if (near == infinity || near <= tuning::output_scaling.noisy_change * std::abs(values[k] - start.value))
      continue;
    offsets.origin(moves[k].j) = 0;
    offsets.scale(moves[k].j) = 1;
  }
  co_return offsets;
}

}  // namespace

Generator<Vector> infer_scale(const Vector& start, const Outputs& shape, const Vector& y, const Box& box) {
  return on_the_blend(infer_scale(start, blend(shape, y, y), box), shape, y);
}

Generator<Scaling> find_offsets_of_outputs(const Problem& problem, const Start& start) {
  if (start.scaling.known()) co_return start.scaling;
  const Start blended{start.x, {}, blend(problem.shape, start.y, start.y)};
  co_return co_await on_the_blend(find_true_offsets(problem, blended), problem.shape, start.y);
}

}  // namespace ldgbm::methods

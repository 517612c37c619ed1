// The scales of the variables are found as for one value, on a blend of the outputs.
#include "ldgbm/core/evaluate.hpp"
#include "ldgbm/core/loss.hpp"
#include "ldgbm/core/parameters.hpp"
#include "ldgbm/core/scaling.hpp"
#include "ldgbm/core/sparse_moves.hpp"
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

/// In a sparse problem the blend is 1 at the start, and changes by the share that a move of variable j has in
/// the sum of the terms, and in that of the constraints. A maximum would hide most variables.
std::function<double(std::size_t, View)> sparse_blend(Outputs shape, const Vector& at_start,
                                                      Pattern pattern) {
  const auto level = [shape](std::size_t i, double value) {
    return i < shape.terms ? loss_of({shape.loss}, {&value, 1}) : value;
  };
  std::array<double, 2> totals{};
  for (std::size_t i = 0; i < at_start.size(); ++i)
    totals.at(i < shape.terms ? 0 : 1) += std::abs(level(i, at_start(i)));
  return [=, &at_start, pattern = std::move(pattern)](std::size_t j, View y) {
    double sum = 1;
    for (const std::size_t i : pattern.rows_of(j)) {
      const double total = totals.at(i < shape.terms ? 0 : 1);
      sum += (level(i, y[i]) - level(i, at_start(i))) / (total > 0 ? total : 1);
    }
    return sum;
  };
}

double blend_at_start(const Outputs& shape, const Vector& y, const Pattern& pattern) {
  return pattern.sparse() ? 1 : blend(shape, y, y);
}

template <class Result>
Generator<Result> on_the_blend(Generator<Result> inner, const Outputs& shape, const Vector& at_start,
                               const Pattern& pattern) {
  const Fold fold = [&](View y, const coroutine::Probes&, std::size_t) { return blend(shape, at_start, y); };
  Result result;
  Generator<> kept = coroutine::keep(std::move(inner), result);
  Generator<> blended = pattern.sparse()
                            ? run_by_colours(std::move(kept), pattern, sparse_blend(shape, at_start, pattern))
                            : run_folded(std::move(kept), fold);
  co_await blended;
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

Generator<Vector> infer_scale(const Vector& start, const Outputs& shape, const Vector& y, const Box& box,
                              const Pattern& pattern) {
  return on_the_blend(infer_scale(start, blend_at_start(shape, y, pattern), box), shape, y, pattern);
}

Generator<Scaling> find_offsets_of_outputs(const Problem& problem, const Start& start) {
  if (start.scaling.known()) co_return start.scaling;
  const Pattern& pattern = problem.sparsity.pattern;
  const Start blended{start.x, {}, blend_at_start(problem.shape, start.y, pattern)};
  co_return co_await on_the_blend(find_true_offsets(problem, blended), problem.shape, start.y, pattern);
}

}  // namespace ldgbm::methods

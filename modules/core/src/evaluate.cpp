#include "ldgbm/core/evaluate.hpp"

#include "ldgbm/coroutine/driver.hpp"

namespace ldgbm::methods {
using coroutine::Splice;

// `asking` is told the place of each point's outputs in a list as their value, and returns those in order.
Generator<std::vector<View>> outputs_of(Generator<std::vector<double>> asking) {
  std::vector<View> told;
  const Fold list = [&told](View y, const Probes&, std::size_t) {
    told.push_back(y);
    return static_cast<double>(told.size() - 1);
  };
  std::vector<double> places;
  co_await run_folded(coroutine::keep(std::move(asking), places), list);
  std::vector<View> outputs;
  outputs.reserve(places.size());
  for (const double place : places)
    outputs.push_back(place < infinity ? told[static_cast<std::size_t>(place)] : View());
  co_return outputs;
}

Generator<std::vector<double>> values_at(const std::vector<Vector>& points) {
  std::vector<Splice> splices;
  splices.reserve(points.size());
  for (const Vector& point : points) splices.push_back({point.data(), 0, point.size()});
  if (splices.empty()) co_return std::vector<double>();
  splices.front() = {};
  std::vector<double> values(points.size());
  const Probes probes{points.front(), splices, values, {}};
  co_yield probes;
  co_return values;
}

Generator<std::vector<double>> values_after(const Vector& base, const std::vector<Move>& moves) {
  // The r-th move of each coordinate goes into the r-th source. Asking source by source keeps each point
  // O(1).
  std::vector<Vector> sources;
  std::vector<std::pair<std::size_t, std::size_t>> order;  // source, move
  for (std::size_t k = 0, repeat = 0; k < moves.size(); ++k) {
    repeat = k > 0 && moves[k].j == moves[k - 1].j ? repeat + 1 : 0;
    if (repeat == sources.size()) sources.push_back(base);
    sources[repeat](moves[k].j) = moves[k].to;
    order.emplace_back(repeat, k);
  }
  if (sources.size() > 1)
    std::ranges::stable_partition(order, [](const auto& entry) { return entry.first == 0; });
  std::vector<Splice> splices;
  splices.reserve(order.size());
  for (const auto& [source, k] : order)
    splices.push_back({sources[source].data(), moves[k].j, moves[k].j + 1});
  std::vector<double> told(moves.size());
  const Probes probes{base, splices, told, {}};
  co_yield probes;
  std::vector<double> values(moves.size());
  for (std::size_t i = 0; i < order.size(); ++i) values[order[i].second] = told[i];
  co_return values;
}

std::vector<Move> both_sides(const Vector& x, double distance, const Box& box) {
  std::vector<Move> moves;
  for (std::size_t j = 0; j < x.size(); ++j) {
    const double step = std::max(distance, box.least_move(j, x(j)));
    for (const double side : {-step, step})
      if (const double to = box.nearest(j, x(j) + side); to != x(j)) moves.push_back({j, to});
  }
  return moves;
}

Generator<std::vector<View>> outputs_at(const std::vector<Vector>& points) {
  return outputs_of(values_at(points));
}

Generator<std::vector<View>> outputs_after(const Vector& base, const std::vector<Move>& moves) {
  return outputs_of(values_after(base, moves));
}

Generator<Sample> sample_at(Vector x) {
  const std::vector<Vector> alone(1, x);
  const std::vector<View> outputs = co_await outputs_at(alone);
  co_return Sample{std::move(x), linalg::copy_of(outputs.front())};
}

Generator<std::optional<Start>> start_at(Vector x, const Problem& problem) {
  Start start{std::move(x), {}, infinity};
  if (problem.has_outputs()) {
    start.y = (co_await sample_at(start.x)).y;
    if (start.y.size() > 0) start.value = loss_of(problem.shape, start.y);
  } else {
    start.value = co_yield start.x;
    start.y = {start.value};
  }
  co_return start.value < infinity ? std::optional(std::move(start)) : std::nullopt;
}

Generator<double> value_and_subgradient(View x, std::span<double> subgradient) {
  const Splice unchanged;
  double value = 0;
  const Probes point{x, {&unchanged, 1}, {&value, 1}, subgradient};
  co_yield point;
  co_return value;
}

Generator<> intercept(Generator<> inner, bool with_outputs, std::function<void(const Probes&)> inspect) {
  coroutine::Driver driver(std::move(inner));
  std::vector<View> outputs;
  while (const Probes* wanted = driver.next()) {
    Probes batch = *wanted;
    if (with_outputs && batch.outputs.empty()) {
      outputs.assign(batch.values.size(), {});
      batch.outputs = outputs;
    }
    co_yield batch;
    inspect(batch);
  }
}

Generator<> run_folded(Generator<> inner, Fold fold) {
  return intercept(std::move(inner), true, [fold = std::move(fold)](const Probes& batch) {
    for (std::size_t k = 0; k < batch.values.size(); ++k)
      if (batch.values[k] < infinity) batch.values[k] = fold(batch.outputs[k], batch, k);
  });
}

}  // namespace ldgbm::methods

#include "ldgbm/core/sample.hpp"

#include "ldgbm/coroutine/driver.hpp"

namespace ldgbm::methods {
namespace {

/// `asking` is told the place of each point's outputs in a list as their value, and returns those in order.
Generator<std::vector<View>> outputs_of(Generator<std::vector<double>> asking) {
  std::vector<View> told;
  const Fold list = [&told](View y, const coroutine::Probes&, std::size_t) {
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

}  // namespace

Generator<> run_folded(Generator<> inner, Fold fold) {
  coroutine::Driver driver(std::move(inner));
  std::vector<View> outputs;
  while (const coroutine::Probes* wanted = driver.next()) {
    outputs.assign(wanted->values.size(), {});
    coroutine::Probes probes = *wanted;
    probes.outputs = outputs;
    co_yield probes;
    for (std::size_t k = 0; k < outputs.size(); ++k)
      if (probes.values[k] < infinity) probes.values[k] = fold(outputs[k], probes, k);
  }
}

Generator<Sample> sample_at(Vector x) {
  const std::vector<Vector> alone(1, x);
  const std::vector<View> outputs = co_await outputs_at(alone);
  co_return Sample{std::move(x), linalg::copy_of(outputs.front())};
}

Generator<std::vector<View>> outputs_at(const std::vector<Vector>& points) {
  return outputs_of(values_at(points));
}

Generator<std::vector<View>> outputs_after(const Vector& base, const std::vector<Move>& moves) {
  return outputs_of(values_after(base, moves));
}

}  // namespace ldgbm::methods

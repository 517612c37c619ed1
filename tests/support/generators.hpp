#pragma once

#include <ldgbm/coroutine/driver.hpp>
#include <list>

#include "support/common.hpp"

namespace ldgbm::test {

template <class Value>
struct Evaluated {
  std::optional<Value> returned;
  std::vector<Numbers> points;
  std::size_t batches = 0;

  [[nodiscard]] const Value& value() const { return returned.value(); }
};

/// Runs one piece of a method on its own. It sees outputs, which are kept in `told`; none is a failure.
template <class Value>
Evaluated<Value> evaluate_outputs(coroutine::Generator<Value> generator, const Simulator& f,
                                  std::list<Numbers>& told) {
  Evaluated<Value> run;
  coroutine::Driver driver(coroutine::keep(std::move(generator), run.returned));
  for (; const coroutine::Probes* probes = driver.next(); ++run.batches) {
    for (std::size_t k = 0; k < probes->splices.size(); ++k) {
      Numbers& x = run.points.emplace_back(numbers(probes->base));
      for (std::size_t j = probes->splices[k].begin; j < probes->splices[k].end; ++j)
        x[j] = probes->splices[k].source[j];
      const Numbers& y = told.emplace_back(f(x));
      probes->values[k] = y.empty() ? infinity : y.front();
      if (!probes->outputs.empty()) probes->outputs[k] = y;
    }
  }
  return run;
}

/// The same for values.
template <class Value>
Evaluated<Value> evaluate(coroutine::Generator<Value> generator, const Function& f) {
  std::list<Numbers> told;
  return evaluate_outputs(
      std::move(generator), [&f](Point x) { return Numbers{f(x)}; }, told);
}

}  // namespace ldgbm::test

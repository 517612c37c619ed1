#pragma once

#include <ldgbm/coroutine/driver.hpp>

#include "support/common.hpp"

namespace ldgbm::test {

template <class Value>
struct Evaluated {
  std::optional<Value> returned;
  std::vector<Numbers> points;
  std::size_t batches = 0;

  [[nodiscard]] const Value& value() const { return returned.value(); }
};

/// Runs one piece of a method on its own.
template <class Value>
Evaluated<Value> evaluate(coroutine::Generator<Value> generator, const Function& f) {
  Evaluated<Value> run;
  coroutine::Driver driver(coroutine::keep(std::move(generator), run.returned));
  for (; const coroutine::Probes* probes = driver.next(); ++run.batches) {
    for (std::size_t k = 0; k < probes->splices.size(); ++k) {
      Numbers& x = run.points.emplace_back(numbers(probes->base));
      for (std::size_t j = probes->splices[k].begin; j < probes->splices[k].end; ++j)
        x[j] = probes->splices[k].source[j];
      probes->values[k] = f(x);
    }
  }
  return run;
}

}  // namespace ldgbm::test

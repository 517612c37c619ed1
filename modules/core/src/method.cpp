#include "ldgbm/core/method.hpp"

namespace ldgbm::methods {

Generator<double> value_and_subgradient(View x, std::span<double> subgradient) {
  const coroutine::Splice unchanged;
  double value = 0;
  const coroutine::Probes point{x, {&unchanged, 1}, {&value, 1}, subgradient};
  co_yield point;
  co_return value;
}

}  // namespace ldgbm::methods

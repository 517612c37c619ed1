#pragma once

#include "ldgbm/coroutine/generator.hpp"

namespace ldgbm::coroutine {

/// `generator` as a root, which leaves its result in `result`.
template <class Value, class Result>
Generator<> keep(Generator<Value> generator, Result& result) {
  result = co_await generator;
}

/// Runs a generator and its children. It resumes the innermost one in a loop, since symmetric transfer
/// overflows the stack with g++ 12 below -O2.
class Driver {
 public:
  explicit Driver(Generator<> root);
  Driver(const Driver&) = delete;
  Driver& operator=(const Driver&) = delete;

  /// Runs on to the next points, whose values must be filled in before the next call.
  /// Returns null once the root has returned, and throws what it threw.
  [[nodiscard]] const Probes* next();

 private:
  Channel channel_;
  Generator<> root_;
};

}  // namespace ldgbm::coroutine

#pragma once

#include "support/common.hpp"

namespace ldgbm::test {

inline const Outputs one_limit{.inequalities = 1};
inline const Outputs two_limits{.inequalities = 2};
inline const Outputs one_equality{.equalities = 1};

inline double disc(Point x) { return x[0] * x[0] + x[1] * x[1] - 2; }

inline Result solve(const Simulator& f, const Numbers& start, const Outputs& shape, Options options = {}) {
  options.outputs = shape;
  options.max_evaluations = 10'000;
  return minimize(f, start, options);
}

inline boost::test_tools::predicate_result converged_to(const Result& result, double least,
                                                        double error = 2e-5) {
  boost::test_tools::predicate_result verdict(
      result.status == Status::converged && result.violation <= 1e-6 &&
      std::abs(result.value - least) <= error * std::max(1.0, std::abs(least)));
  verdict.message() << result.value << " after " << result.evaluations << ", " << result.status << ": "
                    << result.message;
  return verdict;
}

}  // namespace ldgbm::test

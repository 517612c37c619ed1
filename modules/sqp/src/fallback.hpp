#pragma once

#include "iterate.hpp"
#include "ldgbm/core/local_solver.hpp"
#include "ldgbm/core/tolerance.hpp"

namespace ldgbm::methods::sqp {

/// The merit function, with back-offs that suit ScalarFallback, and penalty parameters that suit kinks unless
/// it has such already.
[[nodiscard]] Merit merit_for_kinks(const Iterate& from, const Tolerance& tolerance, bool has_penalties);

/// The method for one value, run on the merit function, for outputs that defeat every model of them. The
/// penalty parameters are raised where they prove too low.
class ScalarFallback {
 public:
  ScalarFallback(const Problem& problem, const Iterate& from, Merit merit, const Start& start);

  Generator<> iterate(double tolerance);

  [[nodiscard]] const LocalSolver& solver() const { return *solver_; }
  [[nodiscard]] const Merit& merit() const { return merit_; }
  [[nodiscard]] const Sample& lowest() const { return lowest_.sample(); }

  void transfer(checkpoint::Archive& archive);

 private:
  void begin_at(const Sample& from);
  [[nodiscard]] bool penalties_too_low(double tolerance);
  void raise_penalties();

  Problem scalar_;
  Merit merit_;
  Vector norms_;
  Start start_;          // with all outputs, and the merit for its value
  Incumbent lowest_;     // likewise
  Vector window_start_;  // its outputs then
  std::size_t window_ = 0;
  int raises_ = 0;
  std::unique_ptr<LocalSolver> solver_;
};

}  // namespace ldgbm::methods::sqp

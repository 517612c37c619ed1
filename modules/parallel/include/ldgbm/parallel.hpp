#pragma once

#include <cstddef>
#include <functional>
#include <span>
#include <variant>
#include <vector>

#include "ldgbm/minimize.hpp"

namespace ldgbm {

namespace detail {

/// A value, or the outputs.
using Answer = std::variant<double, std::vector<double>>;
using Objective = std::function<Answer(std::span<const double>)>;

void tell(Solver& solver, std::uint64_t id, const Answer& answer);
void run_parallel(Solver& solver, const Objective& f, std::size_t workers);

}  // namespace detail

/// Runs `solver` to its end on `workers` threads, the caller's included. `f` is as for `minimize`, and must
/// be thread-safe. The number of workers does not change the run. Outstanding points are evaluated too.
///
/// If `f` throws, the evaluations under way are finished and told, and the first exception is rethrown.
/// The solver is intact: run it again to go on.
template <class Objective>
Result run_parallel(Solver& solver, Objective&& f, std::size_t workers) {
  detail::run_parallel(
      solver, [&f](std::span<const double> x) { return detail::evaluate(f, x); }, workers);
  return solver.result();
}

}  // namespace ldgbm

#pragma once

#include <cstddef>
#include <functional>
#include <optional>

#include "ldgbm/solver.hpp"

namespace ldgbm::parallel {

/// Gives a point's value to the solver. Called under the workers' lock, so it may also log or report.
using Delivery = std::function<void(Solver&)>;

/// Evaluates a point, on any thread and without the lock.
using Task = std::function<Delivery(const Request&)>;

/// Keeps `workers` threads busy with the solver's points until it is done or something throws.
void run_workers(Solver& solver, const Task& task, std::size_t workers);

}  // namespace ldgbm::parallel

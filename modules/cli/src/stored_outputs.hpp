#pragma once

#include <string>

#include "ldgbm/frontend/task.hpp"

/// What checkpoints hold of named outputs in JSON, for which the library has no parser.
namespace ldgbm::cli {

/// As Quantities::of, but also from a checkpoint of release 1.1.
[[nodiscard]] frontend::Quantities quantities_of(Solver& solver);

/// A digest that is equal for those that make the same problem, whatever their names.
[[nodiscard]] std::string meaning_of(const frontend::Quantities& quantities);

/// The task, with that digest among its fingerprints.
[[nodiscard]] frontend::Task with_outputs_fingerprint(frontend::Task task);

}  // namespace ldgbm::cli

#pragma once

#include <cstdint>
#include <span>
#include <string>

#include "ldgbm/frontend/quantities.hpp"
#include "ldgbm/frontend/variables.hpp"
#include "ldgbm/solver/front_end.hpp"

/// The lines of a history, without their newlines.
namespace ldgbm::frontend {

/// A variable or an output that is named like an earlier column is headed "variable NAME" or "output NAME".
/// Releases up to 1.1 let the name stand twice, and their header is the one without `distinct`.
[[nodiscard]] std::string history_header(const Variables& variables, const Quantities& quantities,
                                         bool distinct = true);

/// Of an evaluation that is about to be told. See History::add.
[[nodiscard]] std::string history_row(const Variables& variables, const Quantities& quantities,
                                      const Solver& before, std::uint64_t id, std::span<const double> numbers,
                                      std::span<const double> x);

/// Of one in a checkpoint's log. That lacks the numbers of which nothing is asked, so their cells are empty.
[[nodiscard]] std::string history_row(const Variables& variables, const Quantities& quantities,
                                      const solver::Logged& logged);

}  // namespace ldgbm::frontend

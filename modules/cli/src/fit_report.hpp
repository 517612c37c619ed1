#pragma once

#include <nlohmann/json.hpp>

#include "fits.hpp"
#include "ldgbm/frontend/variables.hpp"

/// What the summary and its JSON say of a fit: the errors of its variables, and how far it is from the data.
namespace ldgbm::cli {

/// In the user's units. Nothing unless the run is to have one.
[[nodiscard]] std::optional<uncertainty::Estimate> estimate_of(Solver& solver,
                                                               const frontend::Variables& variables,
                                                               std::span<const double> x);

/// The value of variable j with its error, to the digits that this leaves it.
[[nodiscard]] std::string with_error(const uncertainty::Estimate& estimate,
                                     const frontend::Variables& variables, std::size_t j, double value);

void print_remarks(const uncertainty::Estimate& estimate, const frontend::Variables& variables);
void print_misfits(const std::vector<Misfit>& misfits);

/// Members of a JSON object, each after a comma.
void print_json_members(const uncertainty::Estimate& estimate, const frontend::Variables& variables);
[[nodiscard]] nlohmann::ordered_json json_of(const std::vector<Misfit>& misfits);

}  // namespace ldgbm::cli

#pragma once

#include <array>

#include "ldgbm/problems/models.hpp"

/// Large problems in which each output depends on a few variables.
namespace ldgbm::problems {

/// One of the six scalable problems that are a sum or a maximum of local terms, with those for its outputs.
/// Nothing for any other, or a rotated one.
[[nodiscard]] std::optional<Model> in_terms(const Problem& problem);

/// The same problem with its variables in a random order.
[[nodiscard]] Model shuffled(Model model, std::uint64_t seed);

enum class Structure { mesh, network, total_variation, control, constrained };
inline constexpr std::array all_structures{Structure::mesh, Structure::network, Structure::total_variation,
                                           Structure::control, Structure::constrained};

/// One of an endless series in about n >= 30 variables, shuffled. Each is built around a minimum, whose value
/// is its optimum.
[[nodiscard]] Model sparse_problem(Structure structure, Loss loss, std::size_t n, std::uint64_t seed);

}  // namespace ldgbm::problems

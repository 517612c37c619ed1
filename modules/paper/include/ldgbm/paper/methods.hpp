#pragma once

#include <memory>

#include "ldgbm/core/local_solver.hpp"

/// The four methods of N. Karmitsa and A. Bagirov, "Limited memory discrete gradient bundle method for
/// nonsmooth derivative free optimization". They take one value and no bounds, and keep what they need of
/// `start`. Their constants stand beside their equations, since they are kept as published and are not tuned.
namespace ldgbm::methods::paper {

[[nodiscard]] std::unique_ptr<LocalSolver> make_ldgbm(const Start& start);
[[nodiscard]] std::unique_ptr<LocalSolver> make_dgm(const Start& start);
[[nodiscard]] std::unique_ptr<LocalSolver> make_lmbm(const Start& start);
[[nodiscard]] std::unique_ptr<LocalSolver> make_r_algorithm(const Start& start);

/// The most variables of the r-algorithm, which stores an n by n matrix: 200 MB.
inline constexpr std::size_t max_dense_dimension = 5000;

}  // namespace ldgbm::methods::paper

#pragma once

#include "ldgbm/problems/models.hpp"

/// Test problems with discrete variables. Each states the error of the loss that counts as its optimum.
namespace ldgbm::problems {

/// Engineering designs from the literature, with counts and catalogues.
[[nodiscard]] std::vector<Model> mixed_designs();

/// Problems of process synthesis from the literature, with binary variables.
[[nodiscard]] std::vector<Model> mixed_processes();

/// One of an endless series of designs whose optima are found by enumeration: members and pipes from
/// catalogues, a choice of projects, and plants that are switched on or off. They have 4 to 24 variables.
[[nodiscard]] Model enumerated_design(std::uint64_t seed);

/// One of an endless series of linear and nonlinear fits in 3 to 30 variables, of which half or all are
/// discrete. The loss is one of squares, absolute values or the largest of those.
[[nodiscard]] Model mixed_fit(std::uint64_t seed);

/// One of an endless series of smooth designs and fits, in which about half of the variables are counts from
/// 1 to thousands, with no upper bound. It has the same optimum without its domains.
[[nodiscard]] Model counting_problem(std::uint64_t seed);

/// One of an endless series in 3 to 8 variables whose sizes say little of their scales: years, counts that
/// start far too low, fine steps from 0, and parts over three decades. They are fits, some as one value, and
/// designs, half of them kinked.
[[nodiscard]] Model unlike_quantities(std::uint64_t seed);

/// From another start, anywhere within the bounds, which it must have.
[[nodiscard]] Model started_anywhere(Model model, std::uint64_t seed);

}  // namespace ldgbm::problems

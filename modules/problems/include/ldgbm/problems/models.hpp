#pragma once

#include "ldgbm/domain.hpp"
#include "ldgbm/outputs.hpp"
#include "ldgbm/problems/problem.hpp"

/// Test problems with several outputs.
namespace ldgbm::problems {

struct Model {
  std::string name;
  Outputs shape;
  std::function<Numbers(Point)> outputs;
  Numbers start;
  double optimum = 0;  ///< the least loss that is known at a feasible point
  Numbers lower{};     ///< bounds, or none
  Numbers upper{};
  double accuracy = 0;  ///< the error of the loss that counts as solved, where the model states one
  std::vector<Domain> domains{};

  [[nodiscard]] std::size_t n() const { return start.size(); }
};

/// The 53 problems of More and Wild (SIAM J. Optim. 20, 2009), under sum_of_squares, sum_of_abs or max_abs.
[[nodiscard]] std::vector<Model> more_wild(Loss loss);

/// Smooth problems with constraints, most of them from Hock and Schittkowski (1981), under their numbers.
[[nodiscard]] std::vector<Model> textbook_designs();

/// One of an endless series of smooth convex problems with constraints, each built around its solution.
[[nodiscard]] Model generated_design(std::uint64_t seed);

/// One of an endless series in positive variables, whose constraints have poles just beyond the lower bounds.
[[nodiscard]] Model generated_sizing(std::uint64_t seed);

/// Rotated problems in n >= 4 variables with kinks inside the objective or a constraint.
[[nodiscard]] std::vector<Model> kinked_designs(std::size_t n, std::uint64_t seed);

/// One of an endless series of linear fits, in which most parameters first pass through something that levels
/// off.
[[nodiscard]] Model levelling_fit(std::uint64_t seed);

/// One of an endless series with a constraint that levels off, or a loss that outruns any penalty on it.
[[nodiscard]] Model escaping_design(std::uint64_t seed);

/// One of an endless series with answers up to nine decades from the start, and terms from 1e-13 to 1e9:
/// linear and physical fits, designs, saturating constraints and ill-conditioned ties. Some are told as one
/// value.
[[nodiscard]] Model distant_problem(std::uint64_t seed);

/// One of its physical fits, with residuals near 1.
[[nodiscard]] Model distant_fit(std::uint64_t seed);

/// One of an endless series of linear problems in mixed units. A minimum is degenerate. Without one, the
/// optimum is minus infinity.
enum class Ending { minimum, infeasible, unbounded };
[[nodiscard]] Model linear_program(std::uint64_t seed, Ending ending);

/// The least cost of a tree of n >= 4 pipes under limits on the head lost, from a feasible start.
[[nodiscard]] Model pipe_tree(std::size_t n, std::uint64_t seed);

/// One of an endless series of smooth functions of one value, in 2 to 30 variables. One in seven has ripples.
[[nodiscard]] Model smooth_problem(std::uint64_t seed, bool boxed = false);

/// A constraint of a rough simulator: a distance, or only 0 or 1.
enum class RoughLimit { none, measured, flag };

/// One of an endless series in a box of 5 to 20 variables, with some of: jumps of up to 8 %, terraces, four
/// digits, and a fifth of the points failing. The optimum is that of its trend.
[[nodiscard]] Model rough_simulator(std::uint64_t seed, RoughLimit limit);

/// A mildly nonlinear fit whose terms are cheap, for measuring the solver's own costs. Its optimum is not
/// known.
[[nodiscard]] Model sparse_fit(std::size_t n, const Outputs& shape, std::uint64_t seed);

/// Every output also gets a small share of the sum of the variables, which makes the problem dense.
[[nodiscard]] Model coupled(Model model);

/// Each variable gets a unit from 1e-4 to 1e4, and each constraint one from 1e-3 to 1e3.
[[nodiscard]] Model in_mixed_units(Model model, std::uint64_t seed);

/// The same problem, stated otherwise. It draws some of: other units for the terms (1e-13 to 1e9), for each
/// constraint (1e-3 to 1e6) and for each variable (1e-9 to 1e9), another origin, a wide box, an idle
/// constraint and a duplicate one.
[[nodiscard]] Model restated(Model model, std::uint64_t seed);

[[nodiscard]] Model with_terms_times(Model model, double factor);

/// Only its loss is told. It must have no constraint.
[[nodiscard]] Model as_one_value(Model model);

/// With bounds five times the size of the start away from that, where it has none.
[[nodiscard]] Model in_a_box(Model model);

/// Each constraint is stated twice, the second time with a factor of 3.
[[nodiscard]] Model with_redundant_constraints(Model model);

/// Each coordinate of the start is moved by up to 10 % of its size (or of 1, if it is 0), within the bounds.
[[nodiscard]] Model jittered(Model model, std::uint64_t seed);

}  // namespace ldgbm::problems

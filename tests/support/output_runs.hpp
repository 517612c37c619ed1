#pragma once

#include <ldgbm/problems/problem.hpp>

#include "support/common.hpp"

namespace ldgbm::test {

struct OutputRun {
  std::string name;
  Simulator f;
  Numbers start;
  Options options;
};

/// Runs that between them pass through every phase of the method for outputs, in exact arithmetic.
inline std::vector<OutputRun> output_runs() {
  const auto radius = [](Point x) { return x[0] * x[0] + x[1] * x[1]; };
  const Outputs limited{.inequalities = 1};
  return {
      {"design", design, {2, 2, 2}, {.outputs = design_shape}},
      {"bounded",
       design,
       {2, 2, 1},
       {.lower = {0, 0, 0}, .upper = {3, 3, 1.1}, .line_points = 3, .outputs = design_shape}},
      {"squares",
       [](Point x) {
         return Numbers{10 * (x[1] - x[0] * x[0]), 1 - x[0], x[2] * x[3] - 2, x[3] - x[0], x[2]};
       },
       {-1.2, 1, 3, 3},
       {.outputs = {Loss::sum_of_squares, 5}}},
      {"offset",
       [](Point x) {
         return Numbers{x[0] - 1e6 - 3, (x[0] - 1e6) * x[1] - 1, x[1]};
       },
       {1e6, 1},
       {.outputs = {Loss::max_abs, 3}}},
      {"kinked",
       [=](Point x) {
         return Numbers{std::abs(x[0] - x[1] + x[2]) + std::abs(x[2] - 2 * x[1]) - x[0], radius(x) - 2};
       },
       {3, -2, 1},
       {.max_evaluations = 400, .outputs = limited}},
      {"digits",
       [=](Point x) {
         return Numbers{problems::printed(x[0] + 2 * x[1], 5), problems::printed(radius(x), 5) - 2};
       },
       {3, 2},
       {.outputs = limited}},
      {"failing",
       [](Point x) {
         return x[0] + x[1] > 1 ? Numbers{1e10, 1e10} : Numbers{x[0] - 2, x[1] - 1};
       },
       {0.5, 0.5},
       {.max_evaluations = 200, .outputs = {Loss::sum_of_squares, 2}}},
      {"terraces",
       [=](Point x) {
         return Numbers{std::floor(20 * (x[0] + 2 * x[1])), radius(x) > 2 ? 1.0 : 0.0};
       },
       {0.1, 0.2},
       {.max_evaluations = 200, .lower = {-2, -2}, .upper = {2, 2}, .outputs = limited}},
      {"infeasible",
       [=](Point x) {
         return Numbers{x[0], radius(x) + 1};
       },
       {3, 2},
       {.outputs = limited}},
      {"yes-or-no",
       [=](Point x) {
         return Numbers{x[0] + x[1], radius(x) > 2 ? 1.0 : 0.0};
       },
       {0.1, 0.2},
       {.max_evaluations = 200, .outputs = limited}},
  };
}

}  // namespace ldgbm::test

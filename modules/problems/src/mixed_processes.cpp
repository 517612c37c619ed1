// The real variables come first. The names and optima are those of MINLPLib, where it has the problem.
#include <cmath>

#include "mixed_parts.hpp"

namespace ldgbm::problems {
namespace processes {

using std::exp;
using std::log;

std::vector<MixedVariable> with_binaries(std::vector<MixedVariable> variables, const Numbers& starts) {
  for (const double start : starts) variables.push_back(binary(start));
  return variables;
}

/// Kocis and Grossmann (1988).
Model ex1221() {
  return mixed_model("ex1221", {.inequalities = 3, .equalities = 2},
                     with_binaries({{1, 0, 10}, {1, 0, 10}}, {1, 1, 1}), 7.66718, [](Point x) {
                       return Numbers{2 * x[0] + 3 * x[1] + 1.5 * x[2] + 2 * x[3] - 0.5 * x[4],
                                      x[0] + x[2] - 1.6,
                                      1.333 * x[1] + x[3] - 3,
                                      x[4] - x[2] - x[3],
                                      x[0] * x[0] + x[2] - 1.25,
                                      std::pow(x[1], 1.5) + 1.5 * x[3] - 3};
                     });
}

/// Floudas (1995).
Model ex1222() {
  return mixed_model("ex1222", {.inequalities = 3}, with_binaries({{0.6, 0.2, 1}, {-1.5, -2.22554, -1}}, {0}),
                     1.076543, [](Point x) {
                       return Numbers{5 * squared(x[0] - 0.5) - 0.7 * x[2] + 0.8, -exp(x[0] - 0.2) - x[1],
                                      x[1] + 1.1 * x[2] + 1, x[0] - 1.2 * x[2] - 0.2};
                     });
}

/// Yuan et al. (1988).
Model ex1223() {
  return mixed_model(
      "ex1223", {.inequalities = 9}, with_binaries({{1, 0, 10}, {1, 0, 10}, {1, 0, 10}}, {0, 0, 0, 0}),
      4.579582, [](Point x) {
        const Point y = x.subspan(3);
        return Numbers{squared(y[0] - 1) + squared(y[1] - 2) + squared(y[2] - 1) - log(y[3] + 1) +
                           squared(x[0] - 1) + squared(x[1] - 2) + squared(x[2] - 3),
                       y[0] + y[1] + y[2] + x[0] + x[1] + x[2] - 5,
                       y[2] + x[0] * x[0] + x[1] * x[1] + x[2] * x[2] - 5.5,
                       y[0] + x[0] - 1.2,
                       y[1] + x[1] - 1.8,
                       y[2] + x[2] - 2.5,
                       y[3] + x[0] - 1.2,
                       y[1] + x[1] * x[1] - 1.64,
                       y[2] + x[2] * x[2] - 4.25,
                       y[1] + x[2] * x[2] - 4.64};
      });
}

/// Berman and Ashrafi (1993): the reliability of three stages with redundant parts.
Model ex1224() {
  return mixed_model("ex1224", {.inequalities = 4}, with_binaries({}, {1, 0, 0, 1, 0, 0, 1, 0}), -0.9434705,
                     [](Point y) {
                       constexpr std::array failing{0.1, 0.2, 0.15, 0.05, 0.2, 0.15, 0.02, 0.06};
                       constexpr std::array costs{3, 1, 2, 3, 2, 1, 3, 2};
                       std::array stages{1.0, 1.0, 1.0};
                       Numbers outputs{0, 1, 1, 1, -10};
                       for (std::size_t j = 0; j < y.size(); ++j) {
                         stages[j / 3] *= std::pow(failing[j], y[j]);
                         outputs[1 + j / 3] -= y[j];
                         outputs[4] += costs[j] * y[j];
                       }
                       outputs[0] = -(1 - stages[0]) * (1 - stages[1]) * (1 - stages[2]);
                       return outputs;
                     });
}

/// Duran and Grossmann (1986), as are the next two.
Model synthes1() {
  return mixed_model("synthes1", {.inequalities = 6},
                     with_binaries({{0, 0, 2}, {0, 0, 2}, {0, 0, 1}}, {0, 0, 0}), 6.009759, [](Point x) {
                       const double a = log(x[1] + 1);
                       const double b = log(x[0] - x[1] + 1);
                       return Numbers{
                           5 * x[3] + 6 * x[4] + 8 * x[5] + 10 * x[0] - 7 * x[2] - 18 * a - 19.2 * b + 10,
                           0.8 * x[2] - 0.8 * a - 0.96 * b,
                           x[2] + 2 * x[5] - a - 1.2 * b - 2,
                           x[1] - x[0],
                           x[1] - 2 * x[3],
                           x[0] - x[1] - 2 * x[4],
                           x[3] + x[4] - 1};
                     });
}

Model synthes2() {
  return mixed_model(
      "synthes2", {.inequalities = 13, .equalities = 1},
      with_binaries({{0, 0, 2}, {0, 0, 2}, {0, 0, 2}, {0, 0, 10}, {0, 0, 10}, {0, 0, 3}}, {1, 0, 0, 0, 0}),
      73.03531, [](Point x) {
        const Point y = x.subspan(6);
        const double mixed = log(x[3] + x[4] + 1);
        return Numbers{5 * y[0] + 8 * y[1] + 6 * y[2] + 10 * y[3] + 6 * y[4] - 10 * x[0] - 15 * x[1] -
                           15 * x[2] + 15 * x[3] + 5 * x[4] - 20 * x[5] + exp(x[0]) + exp(x[1] / 1.2) -
                           60 * mixed + 140,
                       -mixed,
                       -x[0] - x[1] - 2 * x[2] + x[3] + 2 * x[5],
                       -x[0] - x[1] - 0.75 * x[2] + x[3] + 2 * x[5],
                       x[2] - x[5],
                       2 * x[2] - x[3] - 2 * x[5],
                       -0.5 * x[3] + x[4],
                       0.2 * x[3] - x[4],
                       exp(x[0]) - 10 * y[0] - 1,
                       exp(x[1] / 1.2) - 10 * y[1] - 1,
                       1.25 * x[2] - 10 * y[2],
                       x[3] + x[4] - 10 * y[3],
                       -2 * x[2] + 2 * x[5] - 10 * y[4],
                       y[3] + y[4] - 1,
                       y[0] + y[1] - 1};
      });
}

Model synthes3() {
  std::vector<MixedVariable> flows;
  for (const double most : {2, 2, 1, 2, 2, 2, 2, 1, 3}) flows.push_back({0, 0, most});
  return mixed_model(
      "synthes3", {.inequalities = 21, .equalities = 2}, with_binaries(flows, {1, 0, 0, 0, 0, 0, 0, 0}),
      68.00974, [](Point x) {
        const Point y = x.subspan(9);
        const auto [a, b, c] = std::array{log(x[2] + x[3] + 1), log(x[4] + 1), log(x[5] + 1)};
        return Numbers{
            5 * y[0] + 8 * y[1] + 6 * y[2] + 10 * y[3] + 6 * y[4] + 7 * y[5] + 4 * y[6] + 5 * y[7] -
                10 * x[0] - 15 * x[1] + 15 * x[2] + 80 * x[3] + 25 * x[4] + 35 * x[5] - 40 * x[6] +
                15 * x[7] - 35 * x[8] + exp(x[0]) + exp(x[1] / 1.2) - 65 * a - 90 * b - 80 * c + 120,
            -1.5 * b - c - x[7],
            -a,
            -x[0] - x[1] + x[2] + 2 * x[3] + 0.8 * x[4] + 0.8 * x[5] - 0.5 * x[6] - x[7] - 2 * x[8],
            -x[0] - x[1] + 2 * x[3] + 0.8 * x[4] + 0.8 * x[5] - 2 * x[6] - x[7] - 2 * x[8],
            -2 * x[3] - 0.8 * x[4] - 0.8 * x[5] + 2 * x[6] + x[7] + 2 * x[8],
            -0.8 * x[4] - 0.8 * x[5] + x[7],
            -x[3] + x[6] + x[8],
            -0.4 * x[4] - 0.4 * x[5] + 1.5 * x[7],
            0.16 * x[4] + 0.16 * x[5] - 1.2 * x[7],
            x[2] - 0.8 * x[3],
            -x[2] + 0.4 * x[3],
            exp(x[0]) - 10 * y[0] - 1,
            exp(x[1] / 1.2) - 10 * y[1] - 1,
            x[6] - 10 * y[2],
            0.8 * x[4] + 0.8 * x[5] - 10 * y[3],
            2 * x[3] - 2 * x[6] - 2 * x[8] - 10 * y[4],
            x[4] - 10 * y[5],
            x[5] - 10 * y[6],
            x[2] + x[3] - 10 * y[7],
            y[3] + y[4] - 1,
            y[2] - y[7],
            y[0] + y[1] - 1,
            y[5] + y[6] - y[3]};
      });
}

/// Kocis and Grossmann (1989): one of two reactors, with its volume and its feed.
Model two_reactors() {
  return mixed_model(
      "two-reactors", {.inequalities = 4, .equalities = 1},
      with_binaries({{3, 0, 10}, {3, 0, 10}, {10, 0, 20}, {10, 0, 20}}, {0}), 99.23963, [](Point x) {
        const double y = x[4];
        return Numbers{7.5 * y + 5.5 * (1 - y) + 7 * x[0] + 6 * x[1] + 5 * (x[2] + x[3]),
                       x[0] - 10 * y,
                       x[1] - 10 * (1 - y),
                       x[2] - 20 * y,
                       x[3] - 20 * (1 - y),
                       0.9 * (1 - exp(-0.5 * x[0])) * x[2] + 0.8 * (1 - exp(-0.4 * x[1])) * x[3] - 10};
      });
}

}  // namespace processes

std::vector<Model> mixed_processes() {
  using namespace processes;
  return {ex1221(), ex1222(), ex1223(), ex1224(), synthes1(), synthes2(), synthes3(), two_reactors()};
}

}  // namespace ldgbm::problems

// The optima are those of the literature. Each constraint is divided by its limit.
#include <cmath>
#include <numbers>

#include "ldgbm/core/axis.hpp"
#include "ldgbm/linalg/symmetric.hpp"
#include "ldgbm/support/random.hpp"
#include "mixed_parts.hpp"

namespace ldgbm::problems {
namespace engineering {

using std::numbers::pi;

/// Sandgren (1990), with the bounds of Coello (2000).
Model pressure_vessel() {
  const Domain sixteenths = Domain::multiples_of(0.0625);
  return mixed_model("pressure-vessel", {.inequalities = 3},
                     {{1.25, 0.0625, 6.1875, sixteenths},
                      {0.625, 0.0625, 6.1875, sixteenths},
                      {50, 10, 200},
                      {120, 10, 200}},
                     6059.714335, [](Point x) {
                       const auto [shell, head, r, length] = std::array{x[0], x[1], x[2], x[3]};
                       return Numbers{0.6224 * shell * r * length + 1.7781 * head * r * r +
                                          shell * shell * (3.1661 * length + 19.84 * r),
                                      0.0193 * r - shell, 0.00954 * r - head,
                                      1 - pi * r * r * (length + 4 * r / 3) / 1296000};
                     });
}

/// Golinski (1970).
Model speed_reducer() {
  return mixed_model(
      "speed-reducer", {.inequalities = 11},
      {{3.1, 2.6, 3.6},
       {0.75, 0.7, 0.8},
       {22, 17, 28, Domain::integer()},
       {7.8, 7.3, 8.3},
       {7.8, 7.3, 8.3},
       {3.4, 2.9, 3.9},
       {5.25, 5, 5.5}},
      2994.471066, [](Point x) {
        const auto [b, m, z, l1, l2, d1, d2] = std::array{x[0], x[1], x[2], x[3], x[4], x[5], x[6]};
        const auto twist = [mz = m * z](double l, double d) {
          return 1.93 * l * l * l / (mz * std::pow(d, 4)) - 1;
        };
        const auto stress = [mz = m * z](double l, double d, double torque) {
          return std::sqrt(squared(745 * l / mz) + torque) / (d * d * d);
        };
        return Numbers{0.7854 * b * m * m * (3.3333 * z * z + 14.9334 * z - 43.0934) -
                           1.508 * b * (d1 * d1 + d2 * d2) + 7.4777 * (d1 * d1 * d1 + d2 * d2 * d2) +
                           0.7854 * (l1 * d1 * d1 + l2 * d2 * d2),
                       27 / (b * m * m * z) - 1,
                       397.5 / (b * m * m * z * z) - 1,
                       twist(l1, d1),
                       twist(l2, d2),
                       stress(l1, d1, 16.9e6) / 110 - 1,
                       stress(l2, d2, 157.5e6) / 85 - 1,
                       m * z / 40 - 1,
                       5 * m / b - 1,
                       b / (12 * m) - 1,
                       (1.5 * d1 + 1.9) / l1 - 1,
                       (1.1 * d2 + 1.9) / l2 - 1};
      });
}

/// Sandgren (1990): the number of coils, their diameter, and a standard wire.
Model coil_spring() {
  const Numbers wires{0.207, 0.225, 0.244, 0.263, 0.283, 0.307, 0.331, 0.362, 0.394, 0.4375, 0.5};
  return mixed_model("coil-spring", {.inequalities = 5},
                     {{15, 1, 70, Domain::integer()}, {1.5, 0.6, 3}, listed(0.362, wires)}, 2.658559,
                     [](Point x) {
                       const auto [coils, diameter, wire] = std::array{x[0], x[1], x[2]};
                       const double index = diameter / wire;
                       const double wahl = (4 * index - 1) / (4 * index - 4) + 0.615 / index;
                       const double stiffness = 11.5e6 * wire / (8 * coils * index * index * index);
                       return Numbers{pi * pi * diameter * wire * wire * (coils + 2) / 4,
                                      8000 * wahl * index / (pi * wire * wire) / 189000 - 1,
                                      (1000 / stiffness + 1.05 * (coils + 2) * wire) / 14 - 1,
                                      1 - index / 3,
                                      300 / stiffness / 6 - 1,
                                      1 - 700 / stiffness / 1.25};
                     });
}

/// Amir and Hasegawa (1989): the area of the bars, and the width and depth of the beam.
Model concrete_beam() {
  const Numbers bars{6, 6.16, 6.32, 6.6, 7, 7.11, 7.2, 7.8, 7.9, 8, 8.4};
  return mixed_model("concrete-beam", {.inequalities = 2},
                     {listed(7.8, bars), {31, 28, 40, Domain::integer()}, {9, 5, 10}}, 359.208, [](Point x) {
                       return Numbers{29.4 * x[0] + 0.6 * x[1] * x[2], x[1] / x[2] / 4 - 1,
                                      1 + (7.375 * x[0] * x[0] / x[2] - x[0] * x[1]) / 180};
                     });
}

/// Thanedar and Vanderplaats (1995): the width and height of five segments, from the wall on.
Model stepped_cantilever() {
  const MixedVariable width = listed(3.1, {2.4, 2.6, 2.8, 3.1});
  const MixedVariable height = listed(60, {45, 50, 55, 60});
  return mixed_model(
      "stepped-cantilever", {.inequalities = 11},
      {{4, 1, 5, Domain::integer()},
       {62, 30, 65, Domain::integer()},
       width,
       height,
       width,
       height,
       {3, 1, 5},
       {50, 30, 65},
       {3, 1, 5},
       {50, 30, 65}},
      64578.194, [](Point x) {
        Numbers y{0, -1};
        for (std::size_t i = 0; i < 5; ++i) {
          const auto [b, h, arm] = std::array{x[2 * i], x[2 * i + 1], 5 - static_cast<double>(i)};
          y[0] += 100 * b * h;
          y[1] += 1e4 * (3 * arm * (arm - 1) + 1) / (b * h * h * h) / 2.7;
          y.insert(y.end(), {3e7 * arm / (b * h * h) / 14000 - 1, h / b / 20 - 1});
        }
        return y;
      });
}

/// The weight, and each stress and deflection of the ten-bar truss, to both sides.
Numbers analyse_truss(Point areas) {
  // Nodes 4 and 5 are held. Each free node has two unknowns.
  constexpr std::array<std::array<double, 2>, 6> nodes{{{2, 1}, {2, 0}, {1, 1}, {1, 0}, {0, 1}, {0, 0}}};
  constexpr std::array<std::array<std::size_t, 2>, 10> bars{
      {{2, 4}, {0, 2}, {3, 5}, {1, 3}, {2, 3}, {0, 1}, {3, 4}, {2, 5}, {1, 2}, {0, 3}}};
  constexpr double modulus = 1e4;
  linalg::Table stiffness(8, 8);
  linalg::Table strains(bars.size(), 12);
  Numbers y{0};
  for (std::size_t k = 0; k < bars.size(); ++k) {
    const auto [a, b] = bars[k];
    const std::array span{360 * (nodes[a][0] - nodes[b][0]), 360 * (nodes[a][1] - nodes[b][1])};
    const double length = linalg::norm(span);
    for (std::size_t axis = 0; axis < 2; ++axis) {
      strains[k][2 * a + axis] = span[axis] / squared(length);
      strains[k][2 * b + axis] = -span[axis] / squared(length);
    }
    for (std::size_t i = 0; i < 8; ++i)
      linalg::add_multiple(modulus * areas[k] * length * strains[k][i], strains[k], stiffness[i]);
    y[0] += 0.1 * areas[k] * length;
  }
  Numbers moves{0, 0, 0, -100, 0, 0, 0, -100};
  linalg::factorise(stiffness);
  linalg::solve_factorised(stiffness, moves);
  for (const double side : {-1.0, 1.0}) {
    for (std::size_t k = 0; k < bars.size(); ++k)
      y.push_back(side * modulus * linalg::dot(moves, strains[k]) / 25 - 1);
    for (std::size_t node = 0; node < 4; ++node) y.push_back(side * moves[2 * node + 1] / 2 - 1);
  }
  return y;
}

/// With the 42 sections of Rajeev and Krishnamoorthy (1992).
Model ten_bar_truss() {
  const Numbers sections{1.62, 1.8,  1.99, 2.13, 2.38, 2.62, 2.63, 2.88, 2.93, 3.09, 3.13, 3.38, 3.47, 3.55,
                         3.63, 3.84, 3.87, 3.88, 4.18, 4.22, 4.49, 4.59, 4.8,  4.97, 5.12, 5.74, 7.22, 7.97,
                         11.5, 13.5, 13.9, 14.2, 15.5, 16,   16.9, 18.8, 19.9, 22,   22.9, 26.5, 30,   33.5};
  return mixed_model("ten-bar-truss", {.inequalities = 28}, std::vector(10, listed(22, sections)), 5490.738,
                     analyse_truss);
}

/// Himmelblau's (1972) problem 11 with two integers, as in Cardoso et al. (1997).
Model himmelblau() {
  return mixed_model(
      "himmelblau", {.inequalities = 3},
      {{36, 27, 45},
       {36, 27, 45},
       {36, 27, 45},
       {90, 78, 102, Domain::integer()},
       {39, 33, 45, Domain::integer()}},
      -32217.4278, [](Point x) {
        return Numbers{
            5.357854 * x[0] * x[0] + 0.835689 * x[3] * x[2] + 37.29329 * x[3] - 40792.141,
            (85.334407 + 0.0056858 * x[4] * x[2] + 0.0006262 * x[3] * x[1] - 0.0022053 * x[0] * x[2]) / 92 -
                1,
            (80.51249 + 0.0071317 * x[4] * x[2] + 0.0029955 * x[3] * x[4] + 0.0021813 * x[0] * x[0]) / 110 -
                1,
            (9.300961 + 0.0047026 * x[0] * x[2] + 0.0012547 * x[3] * x[0] + 0.0019085 * x[0] * x[1]) / 25 -
                1};
      });
}

/// Sandgren (1990): the teeth of four gears, for a ratio of 1 to 6.931.
Model gear_train() {
  return mixed_model("gear-train", {.loss = Loss::sum_of_squares, .terms = 2},
                     std::vector(4, MixedVariable{30, 12, 60, Domain::integer()}), 2.700857e-12, [](Point x) {
                       return Numbers{1 / 6.931 - x[0] * x[1] / (x[2] * x[3]), 0};
                     });
}

}  // namespace engineering

Model mixed_model(std::string name, const Outputs& shape, const std::vector<MixedVariable>& variables,
                  double optimum, std::function<Numbers(Point)> outputs) {
  Model model{std::move(name), shape, std::move(outputs), {}, optimum};
  model.accuracy = 1e-4 * std::abs(optimum);
  for (const auto& [start, lower, upper, domain] : variables) {
    model.start.push_back(start);
    model.lower.push_back(lower);
    model.upper.push_back(upper);
    model.domains.push_back(domain);
  }
  return model;
}

Model started_anywhere(Model model, std::uint64_t seed) {
  support::Random random(seed, model.n());
  for (std::size_t j = 0; j < model.n(); ++j)
    model.start[j] = methods::Axis(model.domains[j]).nearest(random.uniform(model.lower[j], model.upper[j]));
  return model;
}

std::vector<Model> mixed_designs() {
  using namespace engineering;
  return {pressure_vessel(),    speed_reducer(), coil_spring(), concrete_beam(),
          stepped_cantilever(), ten_bar_truss(), himmelblau(),  gear_train()};
}

}  // namespace ldgbm::problems

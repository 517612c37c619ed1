// Linear problems in mixed units, with each of the three endings that they can have.
#include <cmath>

#include "draft.hpp"
#include "ldgbm/linalg/dense.hpp"
#include "ldgbm/problems/models.hpp"
#include "ldgbm/support/text.hpp"

namespace ldgbm::problems {
namespace programs {

using linalg::dot;
using support::Random;

/// Minimise cost . x, where rows . (x - centre) <= rooms, with equality in the last few.
struct Program {
  Numbers cost;
  Numbers centre;
  std::vector<Numbers> rows{};
  Numbers rooms{};
  std::size_t equalities = 0;
};

/// A positive mixture of the first rows, with the sign changed, asks for more room than they leave.
void add_conflict(Program& program, Random& random) {
  Numbers row(program.cost.size());
  double room = -std::pow(10, random.uniform(-2, 0));
  for (std::size_t k = 0, count = 1 + random.below(program.rows.size()); k < count; ++k) {
    const double share = random.uniform(0.2, 1);
    linalg::add_multiple(-share, program.rows[k], row);
    room -= share * program.rooms[k];
  }
  program.rows.insert(program.rows.begin(), row);
  program.rooms.insert(program.rooms.begin(), room);
}

/// The cost falls along a ray. The equalities and some inequalities run along it, and the others away.
void open_a_ray(Program& program, Random& random) {
  const Numbers ray = draw_numbers(program.cost.size(), 1, random);
  const auto tilt = [&](Numbers& row, double slope) {
    linalg::add_multiple((slope - dot(row, ray)) / dot(ray, ray), ray, row);
  };
  for (std::size_t k = 0; k < program.rows.size(); ++k) {
    const bool along = k + program.equalities >= program.rows.size() || random.below(4) == 0;
    tilt(program.rows[k], along && ray.size() > 1 ? 0 : -random.uniform(0.1, 1));
  }
  tilt(program.cost, -random.uniform(0.1, 1));
}

/// The centre becomes the solution. Most rows pass through it, and only some have a multiplier.
void make_degenerate(Program& program, Random& random) {
  std::ranges::fill(program.cost, 0);
  for (std::size_t k = 0; k < program.rows.size(); ++k) {
    if (k > 0 && random.below(4) == 0) continue;
    program.rooms[k] = 0;
    if (k == 0 || random.below(2) == 0)
      linalg::add_multiple(-random.uniform(0.2, 1), program.rows[k], program.cost);
  }
}

}  // namespace programs

Model linear_program(std::uint64_t seed, Ending ending) {
  using namespace programs;
  Random random(seed, 33);
  const std::size_t n = 1 + random.below(random.below(4) == 0 ? 20 : 6);
  Program program{draw_numbers(n, 1, random), {}};
  program.centre = draw_numbers(n, 2, random);
  const std::size_t inequalities = 1 + random.below(2 * n);
  program.equalities = random.below(3) == 0 ? random.below(n / 2 + 1) : 0;
  while (program.rows.size() < inequalities + program.equalities) {
    program.rooms.push_back(program.rows.size() < inequalities ? random.uniform(0, 1) : 0);
    program.rows.push_back(draw_numbers(n, 1, random));
  }
  (ending == Ending::infeasible  ? add_conflict
   : ending == Ending::unbounded ? open_a_ray
                                 : make_degenerate)(program, random);
  const auto outputs = [program](Point x) {
    const Vector z = linalg::along(x, -1, program.centre);
    Numbers y{dot(program.cost, x)};
    for (std::size_t k = 0; k < program.rows.size(); ++k)
      y.push_back(dot(program.rows[k], z) - program.rooms[k]);
    return y;
  };
  const double optimum = ending == Ending::minimum ? dot(program.cost, program.centre) : -linalg::infinity;
  const Model model{.name = support::concat("linear-", seed),
                    .shape = {Loss::sum, 1, program.rows.size() - program.equalities, program.equalities},
                    .outputs = outputs,
                    .start = random.below(3) == 0 ? Numbers(n) : draw_numbers(n, 3, random),
                    .optimum = optimum,
                    .accuracy = ending == Ending::minimum ? 1e-4 * std::max(1.0, std::abs(optimum)) : 0};
  return in_mixed_units(model, seed);
}

}  // namespace ldgbm::problems

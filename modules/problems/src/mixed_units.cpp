#include <cmath>

#include "draft.hpp"
#include "ldgbm/core/axis.hpp"
#include "ldgbm/core/loss.hpp"
#include "ldgbm/support/text.hpp"
#include "mixed_parts.hpp"

namespace ldgbm::problems {
namespace unlike {

using linalg::infinity;
using support::Random;

/// A variable, and how far a value of it is from the solution, in a measure that is alike for all.
struct Quantity {
  MixedVariable variable;
  std::function<double(double)> distance;
};

Quantity linear(MixedVariable variable, double solution, double unit) {
  return {std::move(variable), [=](double x) { return (x - solution) / unit; }};
}

Quantity draw_quantity(std::size_t kind, Random& random) {
  const auto pick = [&random](const Numbers& choices) { return choices[random.below(choices.size())]; };
  const Numbers draws = draw_numbers(2, 1, random);
  if (kind == 0) {  // a real variable in any unit
    const double unit = pick({1, 1, 1, 1e-6, 1e-3, 1e3, 1e6});
    return linear({3 * draws[0] * unit, -infinity, infinity}, 3 * draws[1] * unit, unit);
  }
  if (kind == 1) {  // an integer such as a year
    const double origin = pick({0, 0, 2000, 1e6});
    const double room = pick({10, infinity});
    return linear({origin + std::round(9 * draws[0]), origin - room, origin + room, Domain::integer()},
                  origin + std::round(9 * draws[1]), 1);
  }
  if (kind == 2) {  // a count whose start says nothing of its size
    const double solution = std::round(std::pow(100, 1 + draws[1]));
    return linear({pick({1, 10, 100}), 1, infinity, Domain::integer()}, solution,
                  std::max(1.0, solution / 5));
  }
  if (kind == 3) {  // coarse or fine steps from 0
    const Domain domain = Domain::multiples_of(pick({0.1, 1e-9, 0.0625, 250}));
    const double unit = domain.step() * pick({1, 1, 1000});
    return linear({0, -infinity, infinity, domain}, methods::Axis(domain).nearest(5 * draws[1] * unit), unit);
  }
  Numbers parts;  // the E6 series, over three decades
  for (const double decade : {1e-9, 1e-8, 1e-7})
    for (const double value : {1.0, 1.5, 2.2, 3.3, 4.7, 6.8}) parts.push_back(value * decade);
  const double solution = pick(parts);
  return {listed(pick(parts), parts), [solution](double x) { return 3 * std::log(x / solution); }};
}

}  // namespace unlike

Model unlike_quantities(std::uint64_t seed) {
  support::Random random(seed, 0x0dd);
  const std::size_t n = 3 + random.below(6);
  std::vector<unlike::Quantity> quantities;
  std::vector<MixedVariable> variables;
  for (std::size_t j = 0; j < n; ++j) {
    quantities.push_back(unlike::draw_quantity(j == 0 ? 1 + random.below(4) : random.below(5), random));
    variables.push_back(quantities.back().variable);
  }
  std::vector<Numbers> rows(2 * n + 1);
  for (Numbers& row : rows) row = draw_numbers(n, 1.7, random);

  // In the designs, the multiplier of the constraint is 2 at the solution.
  const std::uint64_t kind = seed % 6;
  const bool design = kind >= 4;
  const auto outputs = [=](Point x) {
    Numbers z(n);
    for (std::size_t j = 0; j < n; ++j) z[j] = quantities[j].distance(x[j]);
    Numbers y;
    for (const Numbers& row : rows) y.push_back(linalg::dot(row, z));
    if (!design) return y;
    const double rise =
        kind == 4 ? linalg::dot(z, z) : methods::loss_of({Loss::sum_of_abs, n}, z) + std::abs(y[1]);
    return Numbers{10 + rise - 2 * y[0], y[0]};
  };
  const Loss loss = kind % 2 == 0 ? Loss::sum_of_squares : Loss::sum_of_abs;
  Model model = mixed_model(support::concat("unlike-", kind, "/", seed),
                            design ? Outputs{.inequalities = 1} : Outputs{loss, rows.size()}, variables,
                            design ? 10 : 0, outputs);
  model.accuracy = kind % 2 == 0 ? 1e-3 : 2e-2;
  return kind == 2 || kind == 3 ? as_one_value(model) : model;
}

}  // namespace ldgbm::problems

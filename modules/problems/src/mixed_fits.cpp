#include <cmath>

#include "draft.hpp"
#include "ldgbm/core/axis.hpp"
#include "ldgbm/core/loss.hpp"
#include "ldgbm/support/text.hpp"
#include "mixed_parts.hpp"

namespace ldgbm::problems {
namespace grid_fits {

using support::Random;

/// Rows with a common part, so that the variables can partly stand in for each other.
std::vector<Numbers> draw_rows(std::size_t count, std::size_t n, Random& random) {
  const double coupling = random.uniform(0, 0.9);
  std::vector<Numbers> rows(count);
  for (Numbers& row : rows) {
    row = draw_numbers(n, 1, random);
    for (std::size_t j = 1; j < n; ++j) row[j] += coupling * row[j - 1];
  }
  return rows;
}

/// Integers, tenths or an uneven list, with gaps near `unit`.
std::pair<Domain, double> draw_domain(Random& random) {
  const std::size_t kind = random.below(4);
  if (kind < 2) return {Domain::integer(), 1};
  if (kind == 2) return {Domain::multiples_of(0.1), 0.1};
  Numbers values{-10};
  while (values.back() < 10) values.push_back(values.back() + random.uniform(0.4, 1.6));
  return {Domain::one_of(values), 1};
}

/// The data are exact for a point of the grid.
Model planted(Loss loss, bool all_discrete, bool linear, Random& random) {
  const std::size_t n = 3 + static_cast<std::size_t>(28 * squared(random.uniform()));
  Numbers solution;
  Numbers units;
  std::vector<MixedVariable> variables;
  for (std::size_t j = 0; j < n; ++j) {
    const auto [domain, unit] = all_discrete || j % 2 == 0 ? draw_domain(random) : std::pair(Domain(), 1.0);
    const auto draw = [&, axis = methods::Axis(domain), gap = unit] {
      return axis.nearest(gap * random.uniform(-7, 7));
    };
    solution.push_back(draw());
    units.push_back(unit);
    variables.push_back({draw(), -10 * unit, 10 * unit, domain});
  }
  const std::vector<Numbers> rows = draw_rows(2 * n + 2, n, random);
  const auto outputs = [=](Point x) {
    Numbers y;
    for (const Numbers& row : rows) {
      double sum = 0;
      for (std::size_t j = 0; j < n; ++j) sum += row[j] * (x[j] - solution[j]) / units[j];
      y.push_back(linear ? sum : y.size() % 2 == 0 ? 20 * std::expm1(sum / 20) : sum + 2 * std::sin(sum / 3));
    }
    return y;
  };
  Model model = mixed_model(linear ? "linear" : "nonlinear", {loss, rows.size()}, variables, 0, outputs);
  model.accuracy = loss == Loss::sum_of_squares ? 1e-4 : 1e-2;
  return model;
}

/// Independent blocks of integers from -2 to 2 with noisy data, each solved by enumeration.
Model noisy(Loss loss, Random& random) {
  const std::size_t width = 3 + random.below(4);
  const std::size_t blocks = 1 + static_cast<std::size_t>(5 * squared(random.uniform()));
  const Outputs block_shape{loss, 2 * width};
  std::vector<std::function<Numbers(Point)>> parts;
  Numbers best;
  for (std::size_t block = 0; block < blocks; ++block) {
    const std::vector<Numbers> rows = draw_rows(block_shape.terms, width, random);
    const Numbers truth = draw_numbers(width, 2, random);
    Numbers data = draw_numbers(rows.size(), 0.5, random);
    for (std::size_t i = 0; i < rows.size(); ++i) data[i] += linalg::dot(rows[i], truth);
    parts.emplace_back([=](Point x) {
      Numbers y(rows.size());
      for (std::size_t i = 0; i < rows.size(); ++i) y[i] = linalg::dot(rows[i], x) - data[i];
      return y;
    });
    Numbers least(rows.size(), linalg::infinity);
    for_each_choice(std::vector(width, Numbers{-2, -1, 0, 1, 2}), [&](Point x) {
      const Numbers y = parts.back()(x);
      if (methods::loss_of(block_shape, y) < methods::loss_of(block_shape, least)) least = y;
    });
    best.insert(best.end(), least.begin(), least.end());
  }
  const Outputs shape{loss, best.size()};
  return mixed_model("noisy", shape, std::vector(width * blocks, MixedVariable{0, -2, 2, Domain::integer()}),
                     methods::loss_of(shape, best), [=](Point x) {
                       Numbers y;
                       for (std::size_t block = 0; block < blocks; ++block)
                         std::ranges::copy(parts[block](x.subspan(block * width, width)),
                                           std::back_inserter(y));
                       return y;
                     });
}

/// A sum of peaks, each with a real height, a whole position and a width in quarters.
Model peaks(Loss loss, Random& random) {
  const std::size_t count = 1 + random.below(4);
  Numbers solution;
  std::vector<MixedVariable> variables;
  for (std::size_t k = 0; k < count; ++k) {
    const auto middle = static_cast<double>(10 + 14 * k);
    solution.insert(solution.end(), {random.uniform(1, 5), middle + std::round(random.uniform(-3, 3)),
                                     std::round(random.uniform(8, 20)) / 4});
    variables.insert(variables.end(), {{2, 0, 10},
                                       {middle, middle - 7, middle + 7, Domain::integer()},
                                       {4, 1, 8, Domain::multiples_of(0.25)}});
  }
  const auto outputs = [=](Point x) {
    Numbers y(14 * count + 7);
    for (std::size_t i = 0; i < y.size(); ++i)
      for (std::size_t j = 0; j < x.size(); j += 3) {
        const auto peak = [&](Point p) {
          return p[j] * std::exp(-squared((static_cast<double>(i) - p[j + 1]) / p[j + 2]));
        };
        y[i] += peak(x) - peak(solution);
      }
    return y;
  };
  Model model = mixed_model("peaks", {loss, 14 * count + 7}, variables, 0, outputs);
  model.accuracy = loss == Loss::sum_of_squares ? 1e-5 : 3e-3;
  return model;
}

}  // namespace grid_fits

Model mixed_fit(std::uint64_t seed) {
  support::Random random(seed, 0xf175);
  const Loss loss = std::array{Loss::sum_of_squares, Loss::sum_of_abs, Loss::max_abs}[seed % 3];
  const std::uint64_t kind = seed % 7;
  Model model = kind < 4   ? grid_fits::planted(loss, kind % 2 == 0, kind < 2, random)
                : kind < 6 ? grid_fits::noisy(loss, random)
                           : grid_fits::peaks(loss, random);
  const bool pure = std::ranges::count(model.domains, Domain::real()) == 0;
  model.name = support::concat(model.name, pure ? "-discrete-" : "-mixed-", to_string(loss), "/", seed);
  return model;
}

}  // namespace ldgbm::problems

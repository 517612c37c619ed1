#include "balance.hpp"

#include "ldgbm/grid/parameters.hpp"

namespace ldgbm::methods::grid {
namespace {

/// For each variable, its largest share in the change of an output. The terms have one unit, and each
/// constraint its own.
Vector effects_in(const Lattice& lattice, const Sample& centre, const std::vector<Sample>& poll,
                  double radius) {
  const std::size_t terms = lattice.problem().shape.terms;
  const Vector scales = lattice.scales(centre.x);
  linalg::Table changes(1 + centre.y.size() - terms, lattice.size());
  for (const Sample& sample : poll) {
    if (sample.failed()) continue;
    const auto j = static_cast<std::size_t>(std::ranges::mismatch(sample.x, centre.x).in1 - sample.x.begin());
    const double stretch = radius * scales(j) / std::abs(sample.x(j) - centre.x(j));
    const Vector change = linalg::times(stretch, linalg::along(sample.y, -1, centre.y));
    changes[0][j] = std::max(changes[0][j], linalg::norm(View(change).first(terms)));
    for (std::size_t i = terms; i < change.size(); ++i)
      changes[1 + i - terms][j] = std::max(changes[1 + i - terms][j], std::abs(change(i)));
  }
  Vector effects = linalg::zeros(lattice.size());
  for (std::size_t row = 0; row <= centre.y.size() - terms; ++row) {
    const double largest = linalg::max_abs(changes[row]);
    for (std::size_t j = 0; j < effects.size() && std::isnormal(largest); ++j)
      effects(j) = std::max(effects(j), changes[row][j] / largest);
  }
  return effects;
}

}  // namespace

Vector balancing_factors(const Lattice& lattice, const Sample& centre, const std::vector<Sample>& poll,
                         double radius) {
  const tuning::Balance& rule = tuning::balance;
  const Vector effects = effects_in(lattice, centre, poll, radius);
  std::vector<double> sorted;
  std::ranges::copy_if(effects, std::back_inserter(sorted), [](double effect) { return effect > 0; });
  std::ranges::sort(sorted);
  Vector factors = linalg::filled(effects.size(), 1);
  for (std::size_t j = 0; j < effects.size(); ++j) {
    if (effects(j) == 0) continue;
    // The root is right for an effect that grows with the square of the move, and half way for a linear one.
    const double shrinking = std::sqrt(rule.harmless_ratio * sorted[(sorted.size() - 1) / 2] / effects(j));
    const double growth = std::sqrt(sorted[sorted.size() / 2] / (rule.harmless_ratio * effects(j)));
    factors(j) = shrinking < 1 ? shrinking : std::clamp(growth, 1.0, rule.most_growth);
  }
  return factors;
}

}  // namespace ldgbm::methods::grid

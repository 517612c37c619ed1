// Constraints as an exact penalty: the lightest cantilever of five hollow square sections whose tip deflects
// no more than allowed (Svanberg, "The method of moving asymptotes", 1987). The least weight is 1.340.
//
// f + mu max(0, c) has its minimum exactly on the constraint once mu is above the Lagrange multiplier.
// The kink that this makes is what the solver is for, so mu need not be large. Bounds need no penalty.
#include <array>
#include <cstdio>
#include <ldgbm/ldgbm.hpp>
#include <numeric>

namespace {

double weight(std::span<const double> sides) {
  return 0.0624 * std::accumulate(sides.begin(), sides.end(), 0.0);
}

double excess_deflection(std::span<const double> sides) {
  constexpr std::array<double, 5> compliance{61, 37, 19, 7, 1};
  double deflection = 0;
  for (std::size_t i = 0; i < sides.size(); ++i)
    deflection += compliance[i] / (sides[i] * sides[i] * sides[i]);
  return deflection - 1;
}

}  // namespace

int main() {
  ldgbm::Options options;
  options.lower = {1, 1, 1, 1, 1};
  options.upper = {10, 10, 10, 10, 10};
  ldgbm::Vector sides = {5, 5, 5, 5, 5};
  for (const double mu : {0.1, 1.0, 10.0, 100.0}) {  // raised until the answer is feasible
    const auto f = [mu](std::span<const double> x) {
      return weight(x) + mu * std::max(0.0, excess_deflection(x));
    };
    sides = ldgbm::minimize(f, sides, options).x;
    const bool feasible = excess_deflection(sides) < 1e-5;
    std::printf("mu = %g: weight %.3f, %s\n", mu, weight(sides), feasible ? "feasible" : "deflects too much");
    if (feasible) return 0;
  }
  return 1;
}

// A design with constraints: the lightest cantilever of five hollow square sections whose tip deflects no
// more than allowed (Svanberg, "The method of moving asymptotes", 1987). The least weight is 1.340. We add a
// limit on the step between neighbouring sections, which turns out not to bind.
#include <array>
#include <cstdio>
#include <ldgbm/ldgbm.hpp>
#include <string>
#include <vector>

namespace {

constexpr std::array<double, 5> compliances{61, 37, 19, 7, 1};
constexpr double largest_step = 2;

/// The objective, and then each constraint as a number that must not be above 0. None needs a weight.
std::vector<double> simulate(std::span<const double> sides) {
  double weight = 0;
  double deflection = 0;
  for (std::size_t i = 0; i < sides.size(); ++i) {
    weight += 0.0624 * sides[i];
    deflection += compliances[i] / (sides[i] * sides[i] * sides[i]);
  }
  std::vector<double> outputs{weight, deflection - 1};
  for (std::size_t i = 1; i < sides.size(); ++i) outputs.push_back(sides[i - 1] - sides[i] - largest_step);
  return outputs;
}

}  // namespace

int main() {
  ldgbm::Options options;
  options.outputs = {.inequalities = 5};
  options.lower = {1, 1, 1, 1, 1};
  options.upper = {10, 10, 10, 10, 10};
  const ldgbm::Result beam = ldgbm::minimize(simulate, {5, 5, 5, 5, 5}, options);

  std::printf("weight %.4f, %s after %s evaluations\nsides", beam.value,
              std::string(to_string(beam.status)).c_str(), std::to_string(beam.evaluations).c_str());
  for (const double side : beam.x) std::printf(" %.3f", side);
  std::puts("");
  // A multiplier is what the objective would gain for each unit by which the limit is relaxed.
  for (std::size_t k = 0; k < beam.multipliers.size(); ++k)
    std::printf("%-10s %6.3f, multiplier %.3f\n", k == 0 ? "deflection" : "step", beam.outputs(1 + k),
                beam.multipliers(k));
  return beam.status == ldgbm::Status::converged ? 0 : 1;
}

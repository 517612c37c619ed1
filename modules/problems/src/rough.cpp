// Simulators with meshes, inner iterations and rounding: a convex trend in a box, made rough.
#include <bit>
#include <cmath>
#include <limits>

#include "draft.hpp"
#include "ldgbm/linalg/kernels.hpp"
#include "ldgbm/problems/models.hpp"
#include "ldgbm/support/text.hpp"
#include "rotation.hpp"

namespace ldgbm::problems {
namespace {

/// A number from 0 to 1 for the cell of the unit box that holds z.
double draw_for_cell(const Numbers& z, double cells, std::uint64_t salt) {
  for (const double entry : z)
    salt = support::mix(salt + std::bit_cast<std::uint64_t>(std::round(entry * cells) + 0.5));
  return static_cast<double>(salt >> 11U) * 0x1p-53;
}

}  // namespace

Model rough_simulator(std::uint64_t seed, RoughLimit limit) {
  support::Random random(seed, 15);
  const std::size_t n = 5 + random.below(16);
  const std::uint64_t kinds = 1 + random.below(15);
  const bool jumps = (kinds & 1U) != 0;
  const bool terraces = (kinds & 2U) != 0;
  const bool digits = (kinds & 4U) != 0;
  const bool holes = (kinds & 8U) != 0;
  const double cells = draw_magnitude(1.5, 3.5, random);
  const double spread = draw_magnitude(0, 2, random);
  const double side = draw_magnitude(-1, 2, random);
  const double sharpness = random.below(3) == 0 ? 0.2 : 0;
  const Rotation rotation(n, random);

  // In the unit box, and from the solution. A limit is a plane through that, against which a slope presses
  // it.
  Numbers solution = draw_numbers(n, 0.3, random);
  Numbers start = draw_numbers(n, 0.45, random);
  Numbers normal = draw_numbers(n, 1 / std::sqrt(static_cast<double>(n)), random);
  const bool outside = linalg::dot(normal, start) > linalg::dot(normal, solution);
  for (double& entry : normal) entry *= outside ? -1 : 1;
  for (Numbers* point : {&solution, &start})
    for (double& entry : *point) entry = (entry + 0.5) * side;

  const auto outputs = [=](Point x) {
    Numbers z(n);
    for (std::size_t j = 0; j < n; ++j) z[j] = (x[j] - solution[j]) / side;
    const double beyond = linalg::dot(normal, z);
    Numbers u = z;
    for (double& entry : u) entry = terraces ? std::round(entry * cells) / cells : entry;
    double value = limit == RoughLimit::none ? 0 : -0.5 * linalg::dot(normal, u);
    rotation.apply(u);
    for (std::size_t j = 0; j < n; ++j)
      value += std::pow(spread, static_cast<double>(j) / static_cast<double>(n)) *
               (u[j] * u[j] + sharpness * std::abs(u[j]));
    if (jumps) value += draw_for_cell(z, cells, seed) * (0.08 * std::abs(value) + 1e-3);
    Numbers y{digits ? printed(1 + value, 4) : 1 + value};
    if (limit != RoughLimit::none)
      y.push_back(limit == RoughLimit::measured ? printed(beyond, 4) : beyond > 0 ? 1 : 0);
    if (holes && draw_for_cell(z, 1e3, ~seed) < 0.2 && !std::ranges::equal(x, start))
      y[0] = std::numeric_limits<double>::quiet_NaN();
    return y;
  };
  const std::string name = support::concat("rough-", seed, jumps ? "/jumps" : "", terraces ? "/terraces" : "",
                                           digits ? "/digits" : "", holes ? "/holes" : "");
  return {name,
          {.inequalities = limit == RoughLimit::none ? 0U : 1U},
          outputs,
          start,
          1,
          Numbers(n),
          Numbers(n, side)};
}

}  // namespace ldgbm::problems

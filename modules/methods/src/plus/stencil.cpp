#include "stencil.hpp"

#include <cmath>

namespace ldgbm::methods::plus {
namespace {

// All n steps together may change f by this share of what the step to y was expected to gain.
constexpr double room_share = 0.01;

// z is wanted this many resolutions long, which gives slopes with three digits.
constexpr double ample_resolutions = 1000;
// Failing that, it is this multiple of the geometric mean of the resolution and the step to y,
constexpr double compromise = 1.5;
// and never fewer resolutions than these.
constexpr double least_resolutions = 10;

// As a share of max(1, |y|).
constexpr double longest_share = 0.15;

// With exact values zeta is this many z. With noise z is long already, and zeta is the same.
constexpr double zeta_over_z = 30;

// A step of the staircase is from 0.75 to 1.25 z, so that slopes never cancel and fool the bisection.
constexpr double least_stair = 0.75;
// The witness is in a cube this many z wide.
constexpr double witness_width = 3;

}  // namespace

// Four lengths must stand apart: resolution << z << zeta << span. A short z drowns in noise. A staircase that
// starts within z of a kink crosses it, and gives slopes that belong to neither side; the model steers y onto
// kinks, so the foot is moved off by zeta. And a long zeta may miss the piece of f that the model lacks.
Steps choose_steps(const Site& site, const Precision& precision) {
  const auto n = static_cast<double>(site.y.size());
  const double resolution = precision.resolution(site.y);
  const bool moved = site.span > 0 && precision.slope() > 0;
  const double room = moved ? room_share * site.expected / (precision.slope() * precision.spread()) : 1;

  // The root of the resolution balances noise against curvature. It shrinks slowly with the span.
  const double balanced = std::sqrt(resolution * (moved ? std::sqrt(site.span) : 1));
  const double accurate = std::min(balanced, room / n);
  const double midway = compromise * std::sqrt(resolution * (moved ? site.length / precision.spread() : 1));
  const double resolved =
      std::min(ample_resolutions * resolution, std::max(midway, least_resolutions * resolution));

  const double longest = longest_share * std::max(1.0, linalg::max_abs(site.y));
  const double z = std::min(std::max(accurate, resolved), longest);
  const double zeta = precision.noisy() ? z : zeta_over_z * z;
  return {z, std::min(zeta, longest)};
}

Stencil lay_stencil(const Site& site, const Steps& steps, bool step_off, const Box& box,
                    support::Random& random) {
  Stencil points{site.y, site.y, site.y, step_off ? std::nullopt : site.value, steps.z};
  for (std::size_t j = 0; j < site.y.size(); ++j) {
    const auto [off, up, aside] = random.three_centred();
    const double step = std::max(steps.z, box.least_move(j, site.y.flat(j)));
    const double stretch = step == steps.z ? 1 : step / steps.z;  // seldom worth the division
    points.foot.flat(j) = step_off ? 2 * steps.zeta * stretch * off : 0;
    points.corner.flat(j) = (up + std::copysign(least_stair, up)) * step;
    points.witness.flat(j) = witness_width * aside * step;
  }
  points.foot = box.beside(site.y, std::move(points.foot));
  points.corner = box.beside(points.foot, std::move(points.corner));
  points.witness = box.beside(points.foot, std::move(points.witness));
  return points;
}

}  // namespace ldgbm::methods::plus

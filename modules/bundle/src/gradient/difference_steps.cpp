#include "difference_steps.hpp"

#include <cmath>
#include "ldgbm/bundle/parameters.hpp"

namespace ldgbm::methods::bundle {

// Four lengths must stand apart: resolution << z << zeta << span. A short z drowns in noise. A staircase that
// starts within z of a kink crosses it, and gives a gradient that belongs to neither side; the model steers y
// onto kinks, so the base is moved off by zeta. And a long zeta may miss the piece of f that the model lacks.
Steps choose_steps(const Site& site, const Precision& precision) {
  const auto n = static_cast<double>(site.y.size());
  const double resolution = precision.resolution(site.y);
  const bool moved = site.span > 0 && precision.slope() > 0;
  const double room =
      moved ? tuning::difference_steps.room_share * site.predicted / (precision.slope() * precision.spread())
            : 1;

  // The root of the resolution balances noise against curvature. It shrinks slowly with the span.
  const double balanced = std::sqrt(resolution * (moved ? std::sqrt(site.span) : 1));
  const double accurate = std::min(balanced, room / n);
  const double midway = tuning::difference_steps.compromise *
                        std::sqrt(resolution * (moved ? site.length / precision.spread() : 1));
  const double resolved = std::min(tuning::difference_steps.ample_resolutions * resolution,
                                   std::max(midway, tuning::difference_steps.least_resolutions * resolution));
  // Steps that rounding swallows would give a gradient of 0, which would pass for a certificate.
  const double on_grid = tuning::difference_steps.least_resolutions * precision.grid();

  const double longest = tuning::difference_steps.longest_share * std::max(1.0, linalg::max_abs(site.y));
  const double z = std::min(std::max({accurate, resolved, on_grid}), longest);
  const double zeta = precision.noisy() ? z : tuning::difference_steps.zeta_over_z * z;
  return {z, std::min(zeta, longest)};
}

StencilPoints lay_stencil(const Site& site, const Steps& steps, bool step_off, const Box& box,
                          support::Random& random) {
  StencilPoints points{site.y, site.y, site.y, step_off ? std::nullopt : site.value, steps.z};
  for (std::size_t j = 0; j < site.y.size(); ++j) {
    const auto [off, up, aside] = random.three_centred();
    const double step = std::max(steps.z, box.least_move(j, site.y.flat(j)));
    const double stretch = step == steps.z ? 1 : step / steps.z;  // seldom worth the division
    points.base.flat(j) = step_off ? 2 * steps.zeta * stretch * off : 0;
    points.corner.flat(j) = (up + std::copysign(tuning::difference_steps.least_stair, up)) * step;
    points.check_point.flat(j) = tuning::difference_steps.check_width * aside * step;
  }
  points.base = box.beside(site.y, std::move(points.base));
  points.corner = box.beside(points.base, std::move(points.corner));
  points.check_point = box.beside(points.base, std::move(points.check_point));
  return points;
}

}  // namespace ldgbm::methods::bundle

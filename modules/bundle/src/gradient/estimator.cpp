#include "estimator.hpp"

#include <cmath>

#include "../model/active_set.hpp"
#include "ldgbm/bundle/parameters.hpp"

namespace ldgbm::methods::bundle {
namespace {

// Long steps would carry a staircase far from its foot, so noise calls for a star.
Scheme choose_scheme(std::size_t n, const Precision& precision) {
  if (precision.nonzero() < tuning::estimator.sparse_share * static_cast<double>(n)) return Scheme::bisection;
  return precision.noisy() ? Scheme::forward : Scheme::staircase;
}

}  // namespace

GradientEstimator::GradientEstimator(std::size_t n)
    : cost_(static_cast<double>(n)), checked_(n >= tuning::estimator.careful_from) {}

// The larger of what the noise explains, and of how far the slopes miss the witness.
double GradientEstimator::uncertainty(const Stencil& points, const Differences& taken,
                                      const Precision& precision) const {
  double error = precision.noise_at(taken.value) / points.z;
  if (checked_ && taken.unknown == 0 && taken.at_check_point < infinity) {
    const Vector aside = linalg::along(points.check_point, -1, points.base);
    const double residual = taken.at_check_point - taken.value - linalg::dot(aside, taken.gradient);
    error = std::max(error, std::abs(residual) / linalg::norm(aside));
  }
  return precision.noisy() ? tuning::estimator.noise_discount * error : error;
}

Generator<GradientEstimator::Estimate> GradientEstimator::estimate(const Site& site,
                                                                   const Precision& precision, const Box& box,
                                                                   support::Random& random) const {
  const bool step_off = checked_ || site.span == 0;
  Stencil points = lay_stencil(site, choose_steps(site, precision), step_off, box, random);
  const Scheme scheme = choose_scheme(site.y.size(), precision);
  Differences taken = co_await differences(points.base, points.value, points.corner, scheme, box,
                                           checked_ ? &points.check_point : nullptr);

  // Steps that cannot shrink further come to cross kinks. Central differences smooth those evenly.
  const bool at_noise_floor = points.z < tuning::estimator.central_resolutions * precision.resolution(site.y);
  if (scheme == Scheme::forward && at_noise_floor && taken.unknown == 0) {
    const Vector mirror = box.beside(points.base, linalg::along(points.base, -1, points.corner));
    const Differences back = co_await differences(points.base, taken.value, mirror, scheme, box);
    taken.gradient = linalg::times(0.5, linalg::along(taken.gradient, 1, back.gradient));
    taken.evaluations += back.evaluations;
    taken.unknown = back.unknown;
  }
  const double error = uncertainty(points, taken, precision);
  Estimate estimate{{std::move(points.base), taken.value, std::move(taken.gradient), error},
                    taken.unknown == 0,
                    taken.evaluations};
  project_gradient(site.y, box, estimate.tangent);
  co_return estimate;
}

}  // namespace ldgbm::methods::bundle

#include "estimator.hpp"

#include <cmath>

#include "../model/active_set.hpp"
#include "ldgbm/bundle/parameters.hpp"
#include "ldgbm/core/derivatives.hpp"

namespace ldgbm::methods::bundle {
namespace {

Scheme choose_scheme(const Vector& y, double z, const Precision& precision) {
  if (precision.nonzero() < tuning::estimator.sparse_share * static_cast<double>(y.size()))
    return Scheme::bisection;
  // Noise calls for long steps, which would carry a staircase far from its base.
  if (!precision.noisy()) return Scheme::staircase;
  // Steps that cannot shrink further come to cross kinks. Central differences smooth those evenly.
  return z < tuning::estimator.central_resolutions * precision.resolution(y) ? Scheme::central
                                                                             : Scheme::forward;
}

}  // namespace

GradientEstimator::GradientEstimator(std::size_t n)
    : cost_(static_cast<double>(n)), checked_(n >= tuning::estimator.checked_from) {}

// The larger of what the noise explains, and of what the linearisation error at the check point shows.
double GradientEstimator::uncertainty(const StencilPoints& points, const GradientEstimate& taken,
                                      const Precision& precision) const {
  double error = precision.noise() / points.z;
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
  StencilPoints points = lay_stencil(site, choose_steps(site, precision), step_off, box, random);
  const Stencil stencil{choose_scheme(site.y, points.z, precision), points.base, points.corner, box,
                        checked_ ? &points.check_point : nullptr};
  GradientEstimate taken = co_await differentiate(stencil, points.value);
  const double error = uncertainty(points, taken, precision);
  Estimate estimate{{std::move(points.base), taken.value, std::move(taken.gradient), error},
                    taken.unknown == 0,
                    taken.evaluations};
  project_gradient(site.y, box, estimate.tangent);
  co_return estimate;
}

}  // namespace ldgbm::methods::bundle

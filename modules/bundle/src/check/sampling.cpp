#include "sampling.hpp"

#include <cmath>

#include "../gradient/estimator.hpp"
#include "ldgbm/bundle/parameters.hpp"
#include "ldgbm/core/scaled_steps.hpp"

namespace ldgbm::methods::bundle {
namespace {

using linalg::norm;

/// What is left of `vector` at right angles to an orthonormal basis. A second pass mends the rounding of the
/// first.
Vector beyond(const std::vector<Vector>& spanned, Vector vector) {
  for (int pass = 0; pass < 2; ++pass)
    for (const Vector& known : spanned) linalg::add_multiple(-linalg::dot(known, vector), known, vector);
  return vector;
}

}  // namespace

Generator<SampledGradients> sample_gradients(const Vector& x, Precision precision, const Basis& basis,
                                             const Box& box, support::Random& random) {
  const std::size_t n = x.size();
  const std::size_t most = 2 * std::min(n, affordable_dimension) + tuning::sampling.idle_samples;
  GradientEstimator estimator(n);
  estimator.use_check_points();
  std::vector<Plane> planes;
  std::vector<Vector> spanned;
  double steepest = 0;
  for (std::size_t taken = 0, idle = 0;
       taken < most && idle < tuning::sampling.idle_samples && spanned.size() < n; ++taken) {
    const Vector way = beyond(spanned, random_direction(n, random));
    const double rise = std::max(precision.slope() * precision.spread(), steepest);
    const Site site{box.along(x, 1 / norm(way), way), std::nullopt, 1, 1, rise};
    const GradientEstimator::Estimate estimate = co_await estimator.estimate(site, precision, box, random);
    if (!estimate.complete) {
      ++idle;
      continue;
    }
    const Linearisation& tangent = estimate.tangent;
    precision.learn(tangent, basis.quantisation(tangent.gradient));
    const double error = tangent.uncertainty * std::sqrt(static_cast<double>(n));
    if (error > tuning::sampling.spoilt_share * norm(tangent.gradient)) continue;

    planes.push_back({tangent.gradient, 0, tangent.uncertainty});
    steepest = std::max(steepest, norm(tangent.gradient));
    const Vector rest = beyond(spanned, tangent.gradient);
    const bool is_new =
        norm(rest) > std::max(tuning::sampling.new_over_error * error, tuning::sampling.new_share * steepest);
    if (is_new) spanned.push_back(linalg::times(1 / norm(rest), rest));
    idle = is_new ? 0 : idle + 1;
  }
  co_return SampledGradients{std::move(planes), spanned.size()};
}

}  // namespace ldgbm::methods::bundle

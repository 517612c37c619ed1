#include "variance.hpp"

#include <boost/math/distributions/students_t.hpp>
#include <cmath>
#include <numbers>
#include <numeric>

#include "ldgbm/uncertainty/parameters.hpp"

namespace ldgbm::uncertainty {
namespace {

// Long doubles differ between processors.
using InDoubles = boost::math::policies::policy<boost::math::policies::promote_double<false>>;

// The quantile of the normal distribution for the confidence.
constexpr double normal_factor = 1.959963984540054;

/// The variance of a median is this multiple of that of a mean, for normal errors.
constexpr double median_inefficiency = std::numbers::pi / 2;

/// The residuals that have a stated sigma, or those that have none.
struct Group {
  std::vector<double> residuals;  ///< over their sigmas, if they have any
  double degrees_of_freedom = 0;

  [[nodiscard]] double mean_square() const { return linalg::dot(residuals, residuals) / degrees_of_freedom; }
};

/// 1 / (2 f), where f is the density of the residuals at their median: Siddiqui's difference quotient of the
/// quantiles (Koenker, Quantile Regression, 2005). One of the fit's zeros stands for the median.
double median_scale(std::vector<double> residuals) {
  residuals.push_back(0);
  std::ranges::sort(residuals);
  const auto count = static_cast<double>(residuals.size());
  const auto quantile = [&](double share) {
    const double place = std::clamp(share * (count + 1) - 1, 0.0, count - 1);
    const auto below = static_cast<std::size_t>(std::min(place, count - 2));
    return std::lerp(residuals[below], residuals[below + 1], place - static_cast<double>(below));
  };
  const double hall_sheather = std::cbrt(normal_factor * normal_factor * 0.75 / std::numbers::pi / count);
  const double bandwidth = std::min(bandwidth_share * hall_sheather, widest_bandwidth);
  return (quantile(0.5 + bandwidth) - quantile(0.5 - bandwidth)) / (4 * bandwidth);
}

/// The share of each residual's degree of freedom that the fit has used. Least squares use the leverages.
/// Least absolute values make as many residuals 0 as there are variables.
Vector used_by_fit(Loss loss, const Vector& residuals, const Decomposition& span) {
  if (loss == Loss::sum_of_squares) return span.leverages(residuals.size());
  Vector used = linalg::zeros(residuals.size());
  std::vector<std::size_t> order(residuals.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](std::size_t i) { return std::abs(residuals(i)); });
  for (const std::size_t i : std::span(order).first(span.basis.size())) used(i) = 1;
  return used;
}

/// The signs of the residuals have a variance of 1, and at a minimum those that are 0 can balance the others.
double offset_of_signs(const Vector& residuals, const Vector& used, const Decomposition& span, double noise) {
  Vector signs = linalg::zeros(residuals.size());
  const Vector leverages = span.leverages(residuals.size());
  double balance = 0;
  for (std::size_t i = 0; i < signs.size(); ++i) {
    if (used(i) == 0 && std::abs(residuals(i)) > noise_allowance * noise)
      signs(i) = std::copysign(1.0, residuals(i));
    else
      balance += std::sqrt(leverages(i));
  }
  return linalg::norm(span.coordinates(signs)) - balance;
}

}  // namespace

double Variance::interval_factor() const {
  if (degrees_of_freedom == linalg::infinity) return normal_factor;
  return quantile(boost::math::students_t_distribution<double, InDoubles>(degrees_of_freedom),
                  (1 + confidence) / 2);
}

std::optional<Variance> variance_of(Loss loss, const Vector& residuals, const Vector& sigmas,
                                    const Decomposition& span, double noise) {
  const bool squares = loss == Loss::sum_of_squares;
  // The run has left a last step untaken. That part of the residuals says nothing of the data.
  const Vector at_minimum = squares ? span.remainder(residuals) : residuals;
  const Vector used = used_by_fit(loss, residuals, span);
  Group stated;
  Group unknown;
  for (std::size_t i = 0; i < residuals.size(); ++i) {
    Group& group = sigmas(i) > 0 ? stated : unknown;
    group.degrees_of_freedom += 1 - used(i);
    if (squares || used(i) == 0) group.residuals.push_back(at_minimum(i) / (sigmas(i) > 0 ? sigmas(i) : 1));
  }
  const auto spread = [squares](const Group& group) {
    return squares ? std::sqrt(group.mean_square()) : median_scale(group.residuals);
  };
  const auto suffices = [squares](const Group& group) {
    return std::round(group.degrees_of_freedom) >= (squares ? 1 : least_for_density);
  };
  const double per_sigma = squares ? 1 : std::sqrt(median_inefficiency);

  Variance found{linalg::times(per_sigma, sigmas)};
  if (suffices(stated)) found.scatter = spread(stated) / per_sigma;
  if (std::ranges::count(sigmas, 0.0) > 0) {
    if (!suffices(unknown)) return std::nullopt;
    std::ranges::replace(found.variances, 0.0, spread(unknown));
    found.degrees_of_freedom = std::round(unknown.degrees_of_freedom);
  }
  const double typical = std::max(1.0, found.scatter) * linalg::norm(found.variances) /
                         std::sqrt(static_cast<double>(residuals.size()));
  found.variances = linalg::entrywise_product(found.variances, found.variances);

  // The relative offset of Bates and Watts (1981), less what noise explains.
  const double offset = linalg::norm(span.coordinates(residuals)) -
                        noise_allowance * noise * std::sqrt(static_cast<double>(span.basis.size()));
  found.offset = !squares ? offset_of_signs(residuals, used, span, noise) : offset > 0 ? offset / typical : 0;
  return found;
}

}  // namespace ldgbm::uncertainty

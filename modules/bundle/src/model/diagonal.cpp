#include "diagonal.hpp"

#include <cmath>
#include "ldgbm/bundle/parameters.hpp"

namespace ldgbm::methods::bundle {

Diagonal::Diagonal(std::size_t n, const Vector& scale)
    : scale_(linalg::filled(n, 1)), travel_(linalg::zeros(n)), turn_(travel_) {
  if (scale.size() != n || linalg::max_abs(scale) == infinity) return;
  for (std::size_t j = 0; j < n; ++j)
    scale_(j) = std::clamp(scale(j), 1 / tuning::diagonal.widest, tuning::diagonal.widest);
}

std::optional<Vector> Diagonal::learn(const Vector& s, const Vector& u) {
  const std::size_t n = s.size();
  const double per_step = 1 / linalg::dot(s, s);
  const double per_change = 1 / linalg::dot(u, u);
  if (!(per_step < infinity && per_change < infinity)) return std::nullopt;
  const double kept = 1 - tuning::diagonal.forgetting;
  const auto blend = [n, kept](double* shares, const double* entries, double weight) {
    for (std::size_t j = 0; j < n; ++j) shares[j] = kept * shares[j] + entries[j] * entries[j] * weight;
  };
  blend(travel_.data(), s.data(), per_step);
  blend(turn_.data(), u.data(), per_change);
  ++pairs_;
  if (pairs_ % (n <= affordable_dimension ? tuning::diagonal.affordable_interval
                                          : tuning::diagonal.limited_interval) !=
      0)
    return std::nullopt;

  Vector factors = linalg::filled(n, 1);
  bool changed = false;
  const double prior = tuning::diagonal.prior_share / (tuning::diagonal.forgetting * static_cast<double>(n));
  for (std::size_t j = 0; j < n; ++j) {
    const double ratio = (travel_.flat(j) + prior) / (turn_.flat(j) + prior);
    if (ratio <= tuning::diagonal.chance_ratio && ratio >= 1 / tuning::diagonal.chance_ratio) continue;
    const double beyond_chance =
        ratio / std::clamp(ratio, 1 / tuning::diagonal.chance_ratio, tuning::diagonal.chance_ratio);
    const double scale_j = std::clamp(scale_.flat(j) * std::sqrt(beyond_chance), 1 / tuning::diagonal.widest,
                                      tuning::diagonal.widest);
    if (scale_j == scale_.flat(j)) continue;
    changed = true;
    factors.flat(j) = scale_j / scale_.flat(j);
    scale_.flat(j) = scale_j;
    travel_.flat(j) /= factors.flat(j) * factors.flat(j);
    turn_.flat(j) *= factors.flat(j) * factors.flat(j);
  }
  return changed ? std::optional(std::move(factors)) : std::nullopt;
}

Vector Diagonal::times(Vector vector) const {
  linalg::multiply_by(scale_, vector);
  return vector;
}

Vector Diagonal::over(Vector vector) const {
  linalg::divide_by(scale_, vector);
  return vector;
}

}  // namespace ldgbm::methods::bundle

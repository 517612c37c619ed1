#include "diagonal.hpp"

#include <cmath>

namespace ldgbm::methods::plus {
namespace {

// The shares remember about eight pairs.
constexpr double forgetting = 0.125;
// They differ by this ratio even where all variables are alike.
constexpr double chance_ratio = 4;
// This part of the mean share is added to each, so that a variable that has hardly moved keeps its unit.
constexpr double prior_share = 0.1;
// Beyond this factor the inner products of the pairs lose too many digits.
constexpr double widest = 1e4;

// Pairs between changes of units, each of which costs all the inner products.
constexpr std::uint64_t affordable_interval = 10;
constexpr std::uint64_t limited_interval = 20;

}  // namespace

Diagonal::Diagonal(std::size_t n, const Vector& units)
    : units_(linalg::filled(n, 1)), travel_(linalg::zeros(n)), turn_(travel_) {
  if (units.size() != n || linalg::max_abs(units) == linalg::infinity) return;
  for (std::size_t j = 0; j < n; ++j) units_(j) = std::clamp(units(j), 1 / widest, widest);
}

std::optional<Vector> Diagonal::learn(const Vector& s, const Vector& u) {
  const std::size_t n = s.size();
  const double per_step = 1 / linalg::dot(s, s);
  const double per_change = 1 / linalg::dot(u, u);
  if (!(per_step < linalg::infinity && per_change < linalg::infinity)) return std::nullopt;
  const auto blend = [n](double* shares, const double* entries, double weight) {
    for (std::size_t j = 0; j < n; ++j)
      shares[j] = (1 - forgetting) * shares[j] + entries[j] * entries[j] * weight;
  };
  blend(travel_.data(), s.data(), per_step);
  blend(turn_.data(), u.data(), per_change);
  ++pairs_;
  if (pairs_ % (n <= affordable_dimension ? affordable_interval : limited_interval) != 0) return std::nullopt;

  Vector factors = linalg::filled(n, 1);
  bool changed = false;
  const double prior = prior_share / (forgetting * static_cast<double>(n));
  for (std::size_t j = 0; j < n; ++j) {
    const double ratio = (travel_.flat(j) + prior) / (turn_.flat(j) + prior);
    if (ratio <= chance_ratio && ratio >= 1 / chance_ratio) continue;
    const double beyond_chance = ratio / std::clamp(ratio, 1 / chance_ratio, chance_ratio);
    const double unit = std::clamp(units_.flat(j) * std::sqrt(beyond_chance), 1 / widest, widest);
    if (unit == units_.flat(j)) continue;
    changed = true;
    factors.flat(j) = unit / units_.flat(j);
    units_.flat(j) = unit;
    travel_.flat(j) /= factors.flat(j) * factors.flat(j);
    turn_.flat(j) *= factors.flat(j) * factors.flat(j);
  }
  return changed ? std::optional(std::move(factors)) : std::nullopt;
}

Vector Diagonal::times(Vector vector) const {
  linalg::multiply_by(units_, vector);
  return vector;
}

Vector Diagonal::over(Vector vector) const {
  linalg::divide_by(units_, vector);
  return vector;
}

}  // namespace ldgbm::methods::plus

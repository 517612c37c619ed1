#include "diagonal.hpp"

#include <cmath>

namespace ldgbm::methods::plus {
namespace {

constexpr double forgetting = 0.125;
constexpr double chance_ratio = 4;  // shares differ by this much even where all variables are alike
constexpr double widest = 1e4;

}  // namespace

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
  // A change of units costs all the inner products, so it is rare.
  if (++pairs_ % (n <= affordable_dimension ? 10 : 20) != 0) return std::nullopt;

  Vector factors = linalg::filled(n, 1);
  bool changed = false;
  const double prior = 0.1 / (forgetting * static_cast<double>(n));
  for (std::size_t j = 0; j < n; ++j) {
    const double ratio = (travel_.flat(j) + prior) / (turn_.flat(j) + prior);
    if (ratio <= chance_ratio && ratio >= 1 / chance_ratio) continue;
    const double beyond_chance = ratio / std::clamp(ratio, 1 / chance_ratio, chance_ratio);
    const double unit = std::clamp(units_.flat(j) * std::sqrt(beyond_chance), 1 / widest, widest);
    if (unit == units_.flat(j)) continue;
    changed = true;
    factors.flat(j) = unit / std::exchange(units_.flat(j), unit);
    travel_.flat(j) /= factors.flat(j) * factors.flat(j);
    turn_.flat(j) *= factors.flat(j) * factors.flat(j);
  }
  return changed ? std::optional(std::move(factors)) : std::nullopt;
}

Vector Diagonal::times(Vector vector) const {
  for (std::size_t j = 0; j < vector.size(); ++j) vector.flat(j) *= units_.flat(j);
  return vector;
}

Vector Diagonal::over(Vector vector) const {
  for (std::size_t j = 0; j < vector.size(); ++j) vector.flat(j) /= units_.flat(j);
  return vector;
}

}  // namespace ldgbm::methods::plus

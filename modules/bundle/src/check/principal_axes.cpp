#include "principal_axes.hpp"

#include <cmath>
#include <optional>

namespace ldgbm::methods::bundle {
namespace {

// What is left of a rise after many reflections has lost this share of it to rounding.
constexpr double lost_share = 1e-13;

/// The rise with the most left over the open axes, and that part of it.
std::optional<std::size_t> steepest(const std::vector<Rise>& rises) {
  std::optional<std::size_t> chosen;
  double most = 0;
  for (std::size_t k = 0; k < rises.size(); ++k) {
    const double length = linalg::norm(rises[k].gradient);
    if (!(length > std::max(most, rises[k].error))) continue;
    most = length;
    chosen = k;
  }
  return chosen;
}

/// Moves entry i of each rise out of the way, and returns the largest.
double close_axis(std::size_t i, std::vector<Rise>& rises) {
  double largest = 0;
  for (Rise& rise : rises) {
    largest = std::max(largest, std::abs(rise.gradient(i)));
    rise.gradient(i) = 0;
  }
  return largest;
}

/// Applies Householder's reflection I - 2 u u' / u'u to the rises, and to the axes that they are given in.
void reflect(const Vector& u, std::vector<Rise>& rises, linalg::Table& axes) {
  const std::size_t n = u.size();
  const double factor = -2 / linalg::dot(u, u);
  for (Rise& rise : rises) linalg::add_multiple(factor * linalg::dot(u, rise.gradient), u, rise.gradient);
  if (axes.columns() == 0) {
    axes = linalg::Table(n, n);
    for (std::size_t i = 0; i < n; ++i) axes[i][i] = 1;
  }
  Vector mixture = linalg::zeros(n);
  linalg::combine(axes.rows(n), u, mixture);
  for (std::size_t i = 0; i < n; ++i)
    if (u(i) != 0) linalg::add_multiple(factor * u(i), mixture, axes[i]);
}

}  // namespace

PrincipalAxes principal_axes(std::vector<Rise> rises, const std::vector<bool>& held) {
  const std::size_t n = held.size();
  PrincipalAxes result{{}, std::vector<double>(n), std::vector(n, rises.size())};
  for (std::size_t j = 0; j < n; ++j)
    if (held[j]) result.steepness[j] = close_axis(j, rises);
  for (Rise& rise : rises) rise.error = std::max(rise.error, lost_share * linalg::norm(rise.gradient));

  while (const std::optional<std::size_t> k = steepest(rises)) {
    // The rise replaces the axis that it is nearest to, which turns the others least.
    Vector u = linalg::times(1 / linalg::max_abs(rises[*k].gradient), rises[*k].gradient);
    const auto nearest = std::ranges::max_element(u, {}, [](double entry) { return std::abs(entry); });
    const auto i = static_cast<std::size_t>(nearest - u.begin());
    if (std::ranges::count(u, 0.0) + 1 < static_cast<std::ptrdiff_t>(n)) {
      u(i) += std::copysign(linalg::norm(u), u(i));
      reflect(u, rises, result.axes);
    }
    result.steepness[i] = close_axis(i, rises);
    result.sources[i] = *k;
    rises[*k].gradient.fill(0);
  }
  return result;
}

}  // namespace ldgbm::methods::bundle

#include "elements.hpp"

#include "ldgbm/core/scaled_steps.hpp"
#include "ldgbm/linalg/symmetric.hpp"
#include "ldgbm/sqp/parameters.hpp"

namespace ldgbm::methods::sqp {
namespace {

// A longer output would take too long to make convex.
constexpr std::size_t longest_element = 32;

}  // namespace

Elements::Elements(Pattern pattern) : pattern_(std::move(pattern)), starts_(1) {
  for (std::size_t i = 0; i < pattern_.rows(); ++i) {
    const std::size_t k = pattern_.columns_of(i).size();
    starts_.push_back(starts_.back() + (k <= longest_element && !pattern_.is_dense(i) ? k * k : 0));
  }
  entries_.resize(starts_.back());
}

void Elements::learn(const Jacobian& before, const Jacobian& after, View step, View scales,
                     double resolution) {
  using linalg::entrywise_product;
  using linalg::norm;
  for (std::size_t i = 0; i < pattern_.rows(); ++i) {
    if (!cover(i)) continue;
    const linalg::Row row = after.row(i);
    const std::size_t k = row.size();
    const auto row_of_element = [&](std::size_t a) {
      return std::span(entries_).subspan(starts_[i] + a * k, k);
    };
    const Vector s = row.gather(step);
    const Vector own_scales = row.gather(scales);
    Vector r = linalg::along(row.values, -1, before[i]);
    for (std::size_t a = 0; a < k; ++a) r(a) -= linalg::dot(row_of_element(a), s);

    const double length = euclidean_length_of(s, own_scales);
    const double miss = norm(entrywise_product(r, own_scales));
    const double rs = linalg::dot(r, s);
    if (length <= resolution ||
        miss <= tuning::elements.least_change * norm(entrywise_product(row.values, own_scales)))
      continue;
    if (!(std::abs(rs) > tuning::elements.least_cosine * miss * length &&
          miss * miss / std::abs(rs) < infinity))
      continue;
    for (std::size_t a = 0; a < k; ++a) linalg::add_multiple(r(a) / rs, r, row_of_element(a));
  }
}

Generator<std::optional<Elements>> Elements::measure(Pattern pattern, const Sample& at, Vector corner) {
  // The point (a, b) has the variables of both colours moved half way, and so (a, a) those of one all the
  // way.
  const std::size_t colours = pattern.colours();
  const Vector half = linalg::times(0.5, linalg::along(corner, -1, at.x));
  const auto place = [colours](std::size_t a, std::size_t b) {
    return colours + std::max(a, b) * (std::max(a, b) + 1) / 2 + std::min(a, b);
  };
  std::vector<Vector> points(place(colours, 0), at.x);
  for (std::size_t j = 0; j < half.size(); ++j) {
    const std::size_t a = pattern.colour_of(j);
    points[a](j) += half(j);
    for (std::size_t b = 0; b < colours; ++b) points[place(a, b)](j) = a == b ? corner(j) : points[a](j);
  }
  const std::vector<View> y = co_await outputs_at(points);
  if (std::ranges::any_of(y, &View::empty)) co_return std::nullopt;

  Elements found(pattern);
  for (std::size_t i = 0; i < pattern.rows(); ++i) {
    const linalg::Indices columns = found.cover(i) ? pattern.columns_of(i) : linalg::Indices();
    for (std::size_t cell = found.starts_[i]; const std::size_t j : columns) {
      for (const std::size_t l : columns) {
        const auto [a, b] = std::pair(pattern.colour_of(j), pattern.colour_of(l));
        const double bend = (y[place(a, b)][i] + at.y(i)) - (y[a][i] + y[b][i]);
        const double curvature = bend / half(j) / half(l);
        found.entries_[cell++] = std::isfinite(curvature) ? curvature : 0;
      }
    }
  }
  co_return found;
}

void Elements::add_to(linalg::Curvature& sum, View multipliers, View scales) const {
  for (std::size_t i = 0; i < pattern_.rows(); ++i) {
    const View entries = View(entries_).subspan(starts_[i], starts_[i + 1] - starts_[i]);
    if (multipliers[i] == 0 || linalg::max_abs(entries) == 0) continue;
    const linalg::Indices columns = pattern_.columns_of(i);
    const std::size_t k = columns.size();
    const auto unit = [&](std::size_t cell) { return scales[columns[cell / k]] * scales[columns[cell % k]]; };
    linalg::Table element(k, k);
    for (std::size_t cell = 0; cell < k * k; ++cell)
      element[cell / k][cell % k] = multipliers[i] * entries[cell] * unit(cell);
    element = linalg::map_eigenvalues(element, [](double value) { return std::max(value, 0.0); });
    for (std::size_t cell = 0; cell < k * k; ++cell) element[cell / k][cell % k] /= unit(cell);
    if (sum.empty()) sum = linalg::Curvature(pattern_, scales.size());
    sum.add_element(i, element);
  }
}

}  // namespace ldgbm::methods::sqp

#include "basis.hpp"

#include <cmath>
#include <map>

#include "ldgbm/core/evaluate.hpp"
#include "ldgbm/core/scaling.hpp"
#include "ldgbm/coroutine/driver.hpp"

namespace ldgbm::methods::bundle {

using coroutine::Splice;

Basis::Basis(Vector origin, Vector scale)
    : centre_(origin),
      origin_(std::move(origin)),
      scale_(std::move(scale)),
      lengths_(linalg::filled(size(), 1)) {}

Basis Basis::moved(Vector origin, linalg::Table axes) const {
  Basis basis(std::move(origin), scale_);
  basis.centre_ = centre_;
  basis.axes_ = std::move(axes);
  return basis;
}

void Basis::set_lengths(View lengths) {
  std::ranges::transform(lengths, lengths_.begin(), nearest_power_of_two);
}

void Basis::forget_axes() {
  axes_ = {};
  lengths_.fill(nearest_power_of_two(std::sqrt(std::ranges::min(lengths_) * std::ranges::max(lengths_))));
}

bool Basis::identity() const {
  const auto ones = [](View entries) {
    return std::ranges::all_of(entries, [](double entry) { return entry == 1; });
  };
  return !turned() && linalg::max_abs(origin_) == 0 && ones(scale_) && ones(lengths_);
}

// In x / scale.
Vector Basis::displacement(View y) const {
  Vector along_axes = linalg::entrywise_product(y, lengths_);
  if (!turned()) return along_axes;
  Vector sum = linalg::zeros(size());
  linalg::combine(axes_.rows(size()), along_axes, sum);
  return sum;
}

Vector Basis::place(View displacement, const Box& box) const {
  Vector x = origin_;
  for (std::size_t j = 0; j < size(); ++j) x.flat(j) += scale_.flat(j) * displacement[j];
  for (std::size_t j = 0; j < box.lower.size(); ++j) {
    // The bounds in y were rounded, and a point on one must land on it.
    const double move = scale_(j) * displacement[j];
    if (move <= box.lower(j) - origin_(j)) x(j) = box.lower(j);
    if (move >= box.upper(j) - origin_(j)) x(j) = box.upper(j);
    x(j) = box.clamp(j, x(j));
  }
  return x;
}

Vector Basis::point(View y, const Box& box) const { return place(displacement(y), box); }

Box Basis::inner_box(const Box& box) const {
  Box inner = box;
  if (linalg::max_abs(origin_) > 0) inner.anchor = linalg::zeros(size());
  for (std::size_t j = 0; j < size(); ++j) {
    const double unit = scale_(j) * lengths_(j);
    if (inner.anchor.size() > 0 && !turns(j)) inner.anchor(j) = origin_(j) / unit;
    if (!box.bounded()) continue;
    inner.lower(j) = turns(j) ? -infinity : (box.lower(j) - origin_(j)) / unit;
    inner.upper(j) = turns(j) ? infinity : (box.upper(j) - origin_(j)) / unit;
  }
  inner.simplify();
  return inner;
}

Vector Basis::scaled_gradient(View gradient) const {
  Vector weights = linalg::copy_of(gradient);
  linalg::divide_by(linalg::entrywise_product(lengths_, lengths_), weights);
  return displacement(weights);
}

Vector Basis::way_beyond(double scales, View x) const {
  Vector way = linalg::along(x, -1, centre_);
  for (std::size_t j = 0; j < size(); ++j)
    if (std::abs(way(j)) <= scales * scale_(j)) way(j) = 0;
  return way;
}

double Basis::typical_distance(std::size_t i, View x) const {
  const auto in_scales = [&](std::size_t j) {
    return std::max(1.0, std::abs(x[j] - centre_(j)) / scale_(j));
  };
  if (!turned()) return in_scales(i);
  double sum = 0;
  for (std::size_t j = 0; j < size(); ++j) sum += axes_[i][j] / in_scales(j) * (axes_[i][j] / in_scales(j));
  return 1 / std::sqrt(sum);
}

Vector Basis::typical_x(View x) const {
  Vector distances = scale_;
  for (std::size_t j = 0; j < size(); ++j) distances(j) = std::max(scale_(j), std::abs(x[j] - centre_(j)));
  return distances;
}

Vector Basis::scaled_step(View from, View to) const {
  Vector step = linalg::along(to, -1, from);
  linalg::divide_by(scale_, step);
  return step;
}

double Basis::least_move(std::size_t i) const {
  const auto spacing = [this](std::size_t j) { return linalg::epsilon * std::abs(origin_(j)) / scale_(j); };
  double least = turned() ? 0 : spacing(i);
  for (std::size_t j = 0; j < axes_.columns(); ++j)
    least = std::max(least, std::abs(axes_[i][j]) * spacing(j));
  return least;
}

double Basis::coarsest_grid() const {
  double grid = 0;
  for (std::size_t i = 0; turned() && i < size(); ++i) grid = std::max(grid, least_move(i) / lengths_(i));
  return grid;
}

double Basis::distortion_from(const Basis& old) const {
  Vector seen = lengths_;
  for (std::size_t i = 0; i < size(); ++i) {
    if (!turned() && !old.turned()) {
      seen(i) /= old.lengths_(i);
      continue;
    }
    const Vector direction = axis(i);
    Vector y = direction;
    if (old.turned()) linalg::dots(old.axes_.rows(size()), std::array{direction.data()}, size(), y);
    for (std::size_t k = 0; k < size(); ++k) y(k) /= old.lengths_(k);
    seen(i) *= linalg::norm(y);
  }
  return std::ranges::max(seen) / std::ranges::min(seen);
}

Evidence Basis::in_outer_terms(View aggregate, double uncertainty, double radius) const {
  Vector gradient = scaled_gradient(aggregate);
  for (std::size_t j = 0; j < size(); ++j) gradient(j) /= scale_(j);
  const double longest = linalg::max_abs(lengths_) * linalg::max_abs(scale_);
  return {linalg::norm(gradient) + uncertainty / longest, radius * longest};
}

Vector Basis::axis(std::size_t i) const {
  if (turned()) return linalg::copy_of(axes_[i]);
  Vector own = linalg::zeros(size());
  own(i) = 1;
  return own;
}

double Basis::doubling_step(View y, View d) const {
  Vector sizes = scaled_step(centre_, origin_);
  linalg::add_multiple(1, displacement(y), sizes);
  for (double& entry : sizes) entry = std::max(1.0, std::abs(entry));
  Vector shares = displacement(d);
  linalg::divide_by(sizes, shares);
  return 1 / linalg::max_abs(shares);
}

Quantisation Basis::quantisation(View gradient) const {
  if (linalg::max_abs(origin_) == 0) return {};
  Vector terms = scaled_gradient(gradient);
  for (std::size_t j = 0; j < size(); ++j) terms.flat(j) *= origin_.flat(j) / scale_.flat(j);
  const double quantum = linalg::epsilon * linalg::norm(terms);
  return {quantum, turned() ? quantum : 0};
}

// Each coordinate maps alone, so a batch keeps its compact form.
Generator<> Basis::ask_along_own_axes(const Probes& probes, const Box& box) const {
  const Vector base = point(probes.base, box);
  std::map<const double*, Vector> sources;
  std::vector<Splice> splices(probes.splices.begin(), probes.splices.end());
  for (Splice& splice : splices) {
    if (splice.source == nullptr) continue;
    Vector& source = sources[splice.source];
    if (source.size() == 0) source = point({splice.source, size()}, box);
    splice.source = source.data();
  }
  const Probes mapped{base, splices, probes.values, {}};
  co_yield mapped;
}

// Each point is the last plus a multiple of one axis, or the base plus one, so it costs O(n).
Generator<> Basis::ask_along_turned_axes(const Probes& probes, const Box& box) const {
  const Vector base = displacement(probes.base);
  std::vector<Vector> points;
  points.reserve(probes.splices.size());
  Vector change;
  Splice last;
  for (const Splice& splice : probes.splices) {
    const bool extends = !points.empty() && splice.source == last.source && splice.begin == last.begin &&
                         splice.end >= last.end;
    if (!extends) change = linalg::zeros(size());
    for (std::size_t i = extends ? last.end : splice.begin; i < splice.end; ++i)
      linalg::add_multiple((splice.source[i] - probes.base[i]) * lengths_(i), axes_[i], change);
    points.push_back(place(linalg::along(base, 1, change), box));
    last = splice;
  }
  const std::vector<double> values = co_await values_at(points);
  std::ranges::copy(values, probes.values.begin());
}

Generator<> Basis::carry(Generator<> inner, const Box& box) const {
  if (identity()) co_return co_await inner;
  coroutine::Driver driver(std::move(inner));
  while (const Probes* probes = driver.next()) {
    if (turned())
      co_await ask_along_turned_axes(*probes, box);
    else
      co_await ask_along_own_axes(*probes, box);
  }
}

void Basis::transfer(checkpoint::Archive& archive) {
  archive(centre_, origin_, scale_, lengths_);
  for (std::size_t j = 0; j < size(); ++j)
    checkpoint::Archive::require(!(scale_(j) * lengths_(j) < 0), "a frame would turn the bounds inside out");
  const std::size_t rows = archive.length(axes_.columns(), max_turned_dimension);
  checkpoint::Archive::require(rows == 0 || rows == size(), "a frame has another shape");
  if (archive.reading()) axes_ = linalg::Table(rows, rows);
  for (std::size_t i = 0; i < rows; ++i) archive(axes_[i]);
}

}  // namespace ldgbm::methods::bundle

#include "ldgbm/linalg/metric.hpp"

#include <array>
#include <cmath>

namespace ldgbm::linalg {
namespace {

/// Solves a x = b in place by elimination with row pivoting. False if a pivot is lost in rounding.
bool solve(Table& a, std::span<double> b, View magnitudes) {
  const std::size_t m = b.size();
  for (std::size_t k = 0; k < m; ++k) {
    std::size_t pivot = k;
    for (std::size_t i = k + 1; i < m; ++i)
      if (std::abs(a[i][k]) > std::abs(a[pivot][k])) pivot = i;
    if (!(std::abs(a[pivot][k]) > 1e-12 * magnitudes[k])) return false;
    if (pivot != k) std::ranges::swap_ranges(a[k], a[pivot]);
    std::swap(b[k], b[pivot]);
    for (std::size_t i = k + 1; i < m; ++i) {
      const double multiple = a[i][k] / a[k][k];
      add_multiple(-multiple, a[k], a[i]);
      b[i] -= multiple * b[k];
    }
  }
  for (std::size_t k = m; k-- > 0;) b[k] = (b[k] - dot(b.subspan(k + 1), a[k].subspan(k + 1))) / a[k][k];
  return true;
}

}  // namespace

Metric::Metric(std::size_t n, std::size_t capacity)
    : capacity_(capacity),
      s_(capacity, n),
      u_(capacity, n),
      su_(capacity, capacity),
      uu_(capacity, capacity),
      uu_rows_(uu_.rows(capacity)) {}

void Metric::push(View s, View u) {
  if (size_ == capacity_) {
    oldest_ = slot(1);
    --size_;
    for (Table* products : {&su_, &uu_})
      for (std::size_t i = 0; i < size_; ++i)
        std::ranges::copy((*products)[i + 1].subspan(1), (*products)[i].begin());
  }
  std::ranges::copy(s, s_[slot(size_)].begin());
  std::ranges::copy(u, u_[slot(size_)].begin());
  fill_products(size_++);
}

void Metric::fill_products(std::size_t pair) {
  const std::vector<double> products = products_with(u_[slot(pair)]);
  for (std::size_t i = 0; i <= pair; ++i) {
    su_[i][pair] = su_[pair][i] = products[i];
    uu_[i][pair] = uu_[pair][i] = products[size_ + i];
  }
}

void Metric::rescale(View factors) {
  for (std::size_t i = 0; i < size_; ++i) {
    divide_by(factors, s_[slot(i)]);
    multiply_by(factors, u_[slot(i)]);
  }
  for (std::size_t i = 0; i < size_; ++i) fill_products(i);
}

double Metric::usual_base() const {
  return size_ == 0 ? 1 : su_[size_ - 1][size_ - 1] / uu_[size_ - 1][size_ - 1];
}

std::vector<const double*> Metric::rows() const {
  std::vector<const double*> starts(2 * size_);
  for (std::size_t i = 0; i < size_; ++i) {
    starts[i] = s_[slot(i)].data();
    starts[size_ + i] = u_[slot(i)].data();
  }
  return starts;
}

std::vector<double> Metric::products_with(View v) const {
  std::vector<double> products(2 * size_);
  dots(rows(), std::array{v.data()}, v.size(), products);
  return products;
}

// With a = inverse(R) S'v:  D v = base (v - U a) + S inverse(R') ((C + base U'U) a - base U'v).
void Metric::bfgs_weights(View products, double base, std::span<double> weights) const {
  const std::size_t m = size_;
  const std::span<double> a = weights.subspan(m, m);
  // Column by column, so that each inner loop is a short vector operation.
  std::ranges::copy(products.first(m), a.begin());
  for (std::size_t i = m; i-- > 0;) {
    const double* const column = su_[i].data();
    const double solved = a[i] /= column[i];
    for (std::size_t k = 0; k < i; ++k) a[k] -= solved * column[k];
  }
  std::ranges::fill(weights.first(m), 0.0);
  combine(Rows(uu_rows_).first(m), a, weights.first(m));
  for (std::size_t i = 0; i < m; ++i) {
    weights[i] = su_[i][i] * a[i] + base * (weights[i] - products[m + i]);
    a[i] *= -base;
  }
  for (std::size_t i = 0; i < m; ++i) {
    const double* const row = su_[i].data();
    const double solved = weights[i] /= row[i];
    for (std::size_t k = i + 1; k < m; ++k) weights[k] -= solved * row[k];
  }
}

Vector Metric::bfgs(View v, double base) const {
  std::vector<double> weights(2 * size_);
  bfgs_weights(products_with(v), base, weights);
  Vector product = times(base, v);
  combine(rows(), weights, product);
  return product;
}

// D v = v - (U - S) inverse(U'U - R - R' + C) (U - S)'v
std::optional<Vector> Metric::sr1(View v) const {
  const std::size_t m = size_;
  const std::vector<double> products = products_with(v);
  std::vector<double> weights(2 * m);
  std::vector<double> magnitudes(m);
  Table middle(m, m);
  for (std::size_t i = 0; i < m; ++i) {
    weights[i] = products[m + i] - products[i];
    magnitudes[i] = uu_[i][i] + su_[i][i];
    for (std::size_t k = i; k < m; ++k) middle[i][k] = middle[k][i] = uu_[i][k] - su_[i][k];
  }
  if (!solve(middle, std::span(weights).first(m), magnitudes)) return std::nullopt;
  for (std::size_t i = 0; i < m; ++i) weights[m + i] = -weights[i];
  Vector product = copy_of(v);
  combine(rows(), weights, product);
  return product;
}

void Metric::transfer(checkpoint::Archive& archive) {
  archive.bounded(size_, capacity_);
  for (std::size_t i = 0; i < size_; ++i) archive(s_[slot(i)], u_[slot(i)]);
  if (archive.reading())
    for (std::size_t i = 0; i < size_; ++i) fill_products(i);
}

}  // namespace ldgbm::linalg

#include "ldgbm/linalg/symmetric.hpp"

#include <utility>

namespace ldgbm::linalg {
namespace {

// Inner products of this length, for this many rows at once, stay in the cache.
constexpr std::size_t most_gathered = 256;
constexpr std::size_t band_height = 8;

// A pivot below this share of its diagonal entry is rounding error.
constexpr double least_pivot = 8 * epsilon;

// Rows count as orthogonal below this cosine, which takes Jacobi's method about ten sweeps.
constexpr double least_cosine = 1e-14;
constexpr int most_sweeps = 30;

/// Turns two rows in their plane until they are orthogonal. Returns whether they were not.
bool rotate(std::span<double> a, std::span<double> b) {
  const double aa = dot(a, a);
  const double bb = dot(b, b);
  const double ab = dot(a, b);
  if (std::abs(ab) <= least_cosine * std::sqrt(aa * bb)) return false;
  const double cotangent = (bb - aa) / (2 * ab);  // of twice the angle
  const double tangent =
      std::copysign(1, cotangent) / (std::abs(cotangent) + std::sqrt(1 + cotangent * cotangent));
  const double cosine = 1 / std::sqrt(1 + tangent * tangent);
  for (std::size_t j = 0; j < a.size(); ++j) {
    const double old = a[j];
    a[j] = cosine * (old - tangent * b[j]);
    b[j] = cosine * (b[j] + tangent * old);
  }
  return true;
}

}  // namespace

OuterProducts::OuterProducts(Table& sum, std::size_t expected)
    : sum_(sum), gathered_(sum.columns(), std::clamp<std::size_t>(expected, 1, most_gathered)) {}

void OuterProducts::add(double factor, View direction) {
  for (std::size_t j = 0; j < direction.size(); ++j) gathered_[j][count_] = factor * direction[j];
  if (++count_ == gathered_.columns()) finish();
}

void OuterProducts::finish() {
  if (count_ == 0) return;
  const std::size_t n = sum_.columns();
  const std::vector<const double*> rows = gathered_.rows(n);
  std::vector<double> products(band_height * n);
  for (std::size_t first = 0; first < n; first += band_height) {
    const std::size_t height = std::min(band_height, n - first);
    dots(Rows(rows).first(first + height), Rows(rows).subspan(first, height), count_, products);
    for (std::size_t i = 0; i < height; ++i)
      for (std::size_t j = 0; j <= first + i; ++j) sum_[first + i][j] += products[j * height + i];
  }
  count_ = 0;
}

void mirror(Table& matrix) {
  for (std::size_t i = 0; i < matrix.columns(); ++i)
    for (std::size_t j = 0; j < i; ++j) matrix[j][i] = matrix[i][j];
}

Vector product(const Table& matrix, View vector) {
  return matrix.columns() > 0 ? product_of_rows(matrix, matrix.columns(), vector) : zeros(vector.size());
}

Vector product_of_rows(const Table& matrix, std::size_t count, View vector) {
  Vector result = zeros(count);
  const double* const start = vector.data();
  dots(matrix.rows(count), {&start, 1}, vector.size(), result);
  return result;
}

// A band of columns at a time: first the part of each inner product that lies to the left of the band.
void factorise(Table& matrix) {
  const std::size_t n = matrix.columns();
  const std::vector<const double*> rows = matrix.rows(n);
  std::vector<double> products(band_height * n);
  for (std::size_t first = 0; first < n; first += band_height) {
    const std::size_t width = std::min(band_height, n - first);
    dots(Rows(rows).subspan(first), Rows(rows).subspan(first, width), first, products);
    for (std::size_t i = first; i < n; ++i) {
      const std::span<double> row = matrix[i];
      for (std::size_t j = first; j < first + width && j <= i; ++j) {
        double left = row[j] - products[(i - first) * width + j - first];
        for (std::size_t k = first; k < j; ++k) left -= row[k] * matrix[j][k];
        row[j] = j < i ? left / matrix[j][j] : left > least_pivot * row[j] ? std::sqrt(left) : infinity;
      }
    }
  }
}

void solve_factorised(const Table& factor, std::span<double> right_side) {
  const std::size_t n = right_side.size();
  for (std::size_t i = 0; i < n; ++i)
    right_side[i] = (right_side[i] - dot(factor[i].first(i), right_side)) / factor[i][i];
  solve_transposed(factor, right_side);
}

void solve_transposed(const Table& factor, std::span<double> right_side) {
  for (std::size_t i = right_side.size(); i-- > 0;) {
    right_side[i] /= factor[i][i];
    add_multiple(-right_side[i], factor[i], right_side.first(i));
  }
}

bool positive_definite(Table matrix) {
  factorise(matrix);
  for (std::size_t j = 0; j < matrix.columns(); ++j)
    if (matrix[j][j] == infinity) return false;
  return true;
}

// One-sided Jacobi rotations (Hestenes, 1958) make the rows of a positive definite matrix orthogonal. They
// are then its eigenvectors, each as long as its eigenvalue. A shift makes any matrix such a one.
Table map_eigenvalues(const Table& matrix, const std::function<double(double)>& image) {
  const std::size_t n = matrix.columns();
  double size = 0;
  for (std::size_t j = 0; j < n; ++j) size = std::max(size, max_abs(matrix[j]));
  if (!std::isnormal(size)) size = 0;
  const double shift = static_cast<double>(n) + 1;
  Table rows(n, n);
  for (std::size_t j = 0; j < n; ++j) {
    if (size > 0) add_multiple(1 / size, matrix[j], rows[j]);
    rows[j][j] += shift;
  }
  bool turned = true;
  for (int sweep = 0; sweep < most_sweeps && std::exchange(turned, false); ++sweep)
    for (std::size_t j = 0; j < n; ++j)
      for (std::size_t k = 0; k < j; ++k) turned = rotate(rows[k], rows[j]) || turned;

  Table mapped(n, n);
  OuterProducts sum(mapped, n);
  for (std::size_t j = 0; j < n; ++j) {
    const double length = norm(rows[j]);
    sum.add(std::sqrt(image((length - shift) * size)) / length, rows[j]);
  }
  sum.finish();
  mirror(mapped);
  return mapped;
}

}  // namespace ldgbm::linalg

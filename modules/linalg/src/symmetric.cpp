#include "ldgbm/linalg/symmetric.hpp"

namespace ldgbm::linalg {
namespace {

// Inner products of this length, for this many rows at once, stay in the cache.
constexpr std::size_t most_gathered = 256;
constexpr std::size_t band_height = 8;

// A pivot below this share of its diagonal entry is rounding error.
constexpr double least_pivot = 8 * epsilon;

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
  Vector result = zeros(vector.size());
  const double* const start = vector.data();
  dots(matrix.rows(matrix.columns()), {&start, 1}, vector.size(), result);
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
  for (std::size_t i = n; i-- > 0;) {
    right_side[i] /= factor[i][i];
    add_multiple(-right_side[i], factor[i], right_side.first(i));
  }
}

}  // namespace ldgbm::linalg

#include "ldgbm/linalg/symmetric.hpp"

#include <array>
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

constexpr std::size_t side = 8;  // of a block
using Block = std::array<double, side * side>;

std::size_t blocks_in(std::size_t n) { return (n + side - 1) / side; }

double pivot_for(double left, double diagonal) {
  return left > least_pivot * diagonal ? std::sqrt(left) : infinity;
}

/// A column of blocks at a time. The factor is also kept as the kernel reads it: for each 8 rows, column by
/// column.
void factorise_by_blocks(Table& matrix) {
  const std::size_t n = matrix.columns();
  Table strips(blocks_in(n), side * (side * blocks_in(n) + 1));
  Block products{};
  for (std::size_t left = 0; left < n; left += side) {
    const double* const pivots = &strips[left / side][side * left];
    for (std::size_t top = left; top < n; top += side) {
      kernels().block(strips[left / side].data(), strips[top / side].data(), left, products.data());
      double* const block = &strips[top / side][side * left];
      const std::size_t height = std::min(side, n - top);
      for (std::size_t j = 0; j < std::min(side, n - left); ++j) {
        const std::size_t first = top == left ? j : 0;
        std::array<double, side> column{};
        for (std::size_t i = first; i < height; ++i)
          column[i] = matrix[top + i][left + j] - products[side * j + i];
        for (std::size_t k = 0; k < j; ++k)
          for (std::size_t i = 0; i < side; ++i) column[i] -= block[side * k + i] * pivots[side * k + j];
        const double pivot =
            top == left ? pivot_for(column[j], matrix[top + j][top + j]) : pivots[side * j + j];
        for (double& entry : column) entry /= pivot;
        if (top == left) column[j] = pivot;
        for (std::size_t i = first; i < height; ++i)
          block[side * j + i] = matrix[top + i][left + j] = column[i];
      }
    }
  }
}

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
    : sum_(sum),
      room_(std::clamp<std::size_t>(expected, 1, most_gathered)),
      gathered_(sum.columns() < least_blocked ? Table(sum.columns(), room_)
                                              : Table(blocks_in(sum.columns()), side * (room_ + 1))) {}

void OuterProducts::add(double factor, View direction) {
  const std::size_t n = direction.size();
  for (std::size_t j = 0; n < least_blocked && j < n; ++j) gathered_[j][count_] = factor * direction[j];
  for (std::size_t first = 0; n >= least_blocked && first < n; first += side) {
    double* const place = &gathered_[first / side][side * count_];
    for (std::size_t j = 0; j < std::min(side, n - first); ++j) place[j] = factor * direction[first + j];
  }
  if (++count_ == room_) finish();
}

void OuterProducts::finish_by_blocks() {
  const std::size_t n = sum_.columns();
  Block products{};
  for (std::size_t top = 0; top < n; top += side) {
    for (std::size_t left = 0; left <= top; left += side) {
      kernels().block(gathered_[top / side].data(), gathered_[left / side].data(), count_, products.data());
      // The rows of a table have room for whole blocks.
      for (std::size_t i = 0; i < std::min(side, n - top); ++i) {
        double* const row = sum_[top + i].data() + left;
        for (std::size_t j = 0; j < side; ++j) row[j] += products[side * i + j];
      }
    }
  }
  count_ = 0;
}

void OuterProducts::finish() {
  if (count_ == 0) return;
  const std::size_t n = sum_.columns();
  if (n >= least_blocked) return finish_by_blocks();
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
  if (n >= least_blocked) return factorise_by_blocks(matrix);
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
        row[j] = j < i ? left / matrix[j][j] : pivot_for(left, row[j]);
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

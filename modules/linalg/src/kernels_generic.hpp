#pragma once

#include <cstddef>

#include "ldgbm/linalg/kernels.hpp"

namespace ldgbm::linalg {

extern const Kernels scalar_kernels;
extern const Kernels neon_kernels;
extern const Kernels sse2_kernels;
extern const Kernels avx2_kernels;
extern const Kernels avx512_kernels;

// NOLINTBEGIN(modernize-avoid-c-arrays): std::array<double, N> would be shared between instruction sets.
/// `Pack` is a batch of xsimd's, or has as much of its interface as is used here.
template <class Pack>
class GenericKernels {
  // Every inner product has eight partial sums, entry j going to sum j mod 8, whatever the vector width.
  static constexpr std::size_t lanes = 8;
  static constexpr std::size_t packs = lanes / Pack::size;

  // The Height x Width inner products of some rows with some vectors, sharing the loads.
  template <std::size_t Height, std::size_t Width>
  static void tile(const double* const* rows, const double* const* vectors, std::size_t n, double* products,
                   std::size_t stride) {
    Pack sums[Height * Width][packs];
    for (auto& sum : sums)
      for (Pack& pack : sum) pack = Pack(0.0);
    const std::size_t whole = n - n % lanes;
    for (std::size_t j = 0; j < whole; j += lanes) {
#pragma GCC unroll 16
      for (std::size_t cell = 0; cell < Height * Width; ++cell) {
#pragma GCC unroll 8
        for (std::size_t p = 0; p < packs; ++p)
          sums[cell][p] += Pack::load_unaligned(rows[cell / Width] + j + p * Pack::size) *
                           Pack::load_unaligned(vectors[cell % Width] + j + p * Pack::size);
      }
    }
#pragma GCC unroll 16
    for (std::size_t cell = 0; cell < Height * Width; ++cell) {
      double s[lanes];
      for (std::size_t p = 0; p < packs; ++p) sums[cell][p].store_unaligned(s + p * Pack::size);
      double total = ((s[0] + s[4]) + (s[2] + s[6])) + ((s[1] + s[5]) + (s[3] + s[7]));
      for (std::size_t j = whole; j < n; ++j) total += rows[cell / Width][j] * vectors[cell % Width][j];
      products[cell / Width * stride + cell % Width] = total;
    }
  }

  template <std::size_t Height>
  static void band(const double* const* rows, const double* const* vectors, std::size_t width, std::size_t n,
                   double* products) {
    std::size_t k = 0;
    if constexpr (packs <= 2)
      for (; k + 4 <= width; k += 4) tile<Height, 4>(rows, vectors + k, n, products + k, width);
    for (; k + 2 <= width; k += 2) tile<Height, 2>(rows, vectors + k, n, products + k, width);
    if (k < width) tile<Height, 1>(rows, vectors + k, n, products + k, width);
  }

  static double dot(const double* a, const double* b, std::size_t n) {
    double product = 0;
    tile<1, 1>(&a, &b, n, &product, 1);
    return product;
  }

  static void dots(const double* const* rows, std::size_t count, const double* const* vectors,
                   std::size_t width, std::size_t n, double* products) {
    constexpr std::size_t height = packs == 1 ? 4 : 1;  // as many as the registers hold
    std::size_t i = 0;
    for (; i + height <= count; i += height) band<height>(rows + i, vectors, width, n, products + i * width);
    for (; i < count; ++i) band<1>(rows + i, vectors, width, n, products + i * width);
  }

  template <std::size_t Height>
  static void add_rows(const double* const* rows, const double* weights, std::size_t n, double* sum) {
    const double* row[Height];
    Pack weight[Height];
    for (std::size_t i = 0; i < Height; ++i) {
      row[i] = rows[i];
      weight[i] = Pack(weights[i]);
    }
    std::size_t j = 0;
    for (; j + Pack::size <= n; j += Pack::size) {
      Pack total = Pack::load_unaligned(sum + j);
#pragma GCC unroll 8
      for (std::size_t i = 0; i < Height; ++i) total += weight[i] * Pack::load_unaligned(row[i] + j);
      total.store_unaligned(sum + j);
    }
    for (; j < n; ++j) {
      double total = sum[j];
      for (std::size_t i = 0; i < Height; ++i) total += weights[i] * row[i][j];
      sum[j] = total;
    }
  }

  static void combine(const double* const* rows, const double* weights, std::size_t count, std::size_t n,
                      double* sum) {
    std::size_t i = 0;
    for (; i + 8 <= count; i += 8) add_rows<8>(rows + i, weights + i, n, sum);
    for (; i + 2 <= count; i += 2) add_rows<2>(rows + i, weights + i, n, sum);
    if (i < count) along(sum, weights[i], rows[i], n, sum);
  }

  static void along(const double* origin, double t, const double* direction, std::size_t n, double* point) {
    std::size_t j = 0;
    for (; j + Pack::size <= n; j += Pack::size)
      (Pack::load_unaligned(origin + j) + Pack(t) * Pack::load_unaligned(direction + j))
          .store_unaligned(point + j);
    for (; j < n; ++j) point[j] = origin[j] + t * direction[j];
  }

  template <class Operation>
  static void entrywise(const double* a, const double* b, std::size_t n, double* result,
                        Operation operation) {
    std::size_t j = 0;
    for (; j + Pack::size <= n; j += Pack::size)
      operation(Pack::load_unaligned(a + j), Pack::load_unaligned(b + j)).store_unaligned(result + j);
    for (; j < n; ++j) result[j] = operation(a[j], b[j]);
  }

  static void multiply(const double* a, const double* b, std::size_t n, double* product) {
    entrywise(a, b, n, product, [](auto first, auto second) { return first * second; });
  }

  static void divide(const double* a, const double* b, std::size_t n, double* quotient) {
    entrywise(a, b, n, quotient, [](auto first, auto second) { return first / second; });
  }

  // The compiler's own vectors, since the number of lanes is part of the result.
  static void fletcher(const double* a, std::size_t n, std::uint64_t* sums) {
    using Lanes [[gnu::vector_size(32)]] = std::uint64_t;
    Lanes first{};
    Lanes second{};
    for (std::size_t j = 0; j + 4 <= n; j += 4) {
      Lanes bits;
      __builtin_memcpy(&bits, a + j, sizeof bits);
      first += bits ^ (bits >> 32U);
      second += first;
    }
    __builtin_memcpy(sums, &first, sizeof first);
    __builtin_memcpy(sums + 4, &second, sizeof second);
  }

  static double max_abs(const double* a, std::size_t n) {
    // Four running maxima hide the latency. A sum of the entries times 0 stays 0 unless one is infinite or
    // NaN.
    constexpr std::size_t block = 4 * Pack::size;
    Pack largest[4] = {Pack(0.0), Pack(0.0), Pack(0.0), Pack(0.0)};
    Pack poison(0.0);
    std::size_t j = 0;
    for (; j + block <= n; j += block) {
      Pack zeros(0.0);
#pragma GCC unroll 4
      for (std::size_t k = 0; k < 4; ++k) {
        const Pack sizes = abs(Pack::load_unaligned(a + j + k * Pack::size));
        largest[k] = select(sizes > largest[k], sizes, largest[k]);
        zeros += sizes * Pack(0.0);
      }
      poison += zeros;
    }
    double result = 0;
    const auto take = [&result](double size) {
      result = __builtin_isnan(size) ? __builtin_inf() : size > result ? size : result;
    };
    if (j > 0) {
      for (std::size_t k = 1; k < 4; ++k)
        largest[0] = select(largest[k] > largest[0], largest[k], largest[0]);
      double sizes[Pack::size];
      (largest[0] + poison).store_unaligned(sizes);
      for (const double size : sizes) take(size);
    }
    for (; j < n; ++j) take(__builtin_fabs(a[j]));
    return result;
  }

  static void block(const double* a, const double* b, std::size_t depth, double* products) {
    constexpr std::size_t height = Pack::size;  // which keeps eight sums in registers
    for (std::size_t first = 0; first < lanes; first += height) {
      Pack sums[height * packs];
      for (Pack& sum : sums) sum = Pack(0.0);
#pragma GCC unroll 2
      for (std::size_t k = 0; k < depth * lanes; k += lanes) {
#pragma GCC unroll 8
        for (std::size_t cell = 0; cell < height * packs; ++cell)
          sums[cell] +=
              Pack(a[k + first + cell / packs]) * Pack::load_unaligned(b + k + cell % packs * Pack::size);
      }
#pragma GCC unroll 8
      for (std::size_t cell = 0; cell < height * packs; ++cell)
        sums[cell].store_unaligned(products + first * lanes + cell * Pack::size);
    }
  }

 public:
  static constexpr Kernels table(const char* name) {
    return {name, dot, dots, combine, along, multiply, divide, fletcher, max_abs, block};
  }
};
// NOLINTEND(modernize-avoid-c-arrays)

}  // namespace ldgbm::linalg

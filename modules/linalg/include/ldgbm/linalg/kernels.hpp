#pragma once

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

/// The hot loops. Each adds in one fixed order, so every instruction set gives the same bits.
namespace ldgbm::linalg {

using View = std::span<const double>;

/// Vectors of one length, each given by its first entry.
using Rows = std::span<const double* const>;

/// The loops for one instruction set. They take raw pointers so that they instantiate no shared inline
/// function, of which the linker might keep a copy that other processors cannot run.
struct Kernels {
  const char* name;
  double (*dot)(const double* a, const double* b, std::size_t n);
  void (*dots)(const double* const* rows, std::size_t count, const double* const* vectors, std::size_t width,
               std::size_t n, double* products);
  void (*combine)(const double* const* rows, const double* weights, std::size_t count, std::size_t n,
                  double* sum);
  void (*along)(const double* origin, double t, const double* direction, std::size_t n, double* point);
  void (*multiply)(const double* a, const double* b, std::size_t n, double* product);
  void (*divide)(const double* a, const double* b, std::size_t n, double* quotient);
  /// Fletcher's checksum of the bits, in four lanes and so without the last n mod 4: four sums, then four
  /// sums of sums.
  void (*fletcher)(const double* a, std::size_t n, std::uint64_t* sums);
  double (*max_abs)(const double* a, std::size_t n);
  /// products[8 i + j] = the sum over k < depth of a[8 k + i] b[8 k + j], in that order.
  void (*block)(const double* a, const double* b, std::size_t depth, double* products);
};

/// Those that this processor can run, narrowest first.
[[nodiscard]] std::vector<const Kernels*> supported_kernels();

/// The widest supported, or the supported one that the environment variable LDGBM_SIMD names.
[[nodiscard]] const Kernels& choose_kernels();

[[nodiscard]] inline const Kernels& kernels() {
  static const Kernels& chosen = choose_kernels();
  return chosen;
}

[[nodiscard]] inline double dot(View a, View b) { return kernels().dot(a.data(), b.data(), a.size()); }
[[nodiscard]] inline double norm(View a) { return std::sqrt(dot(a, a)); }

/// The largest magnitude, or infinity if an entry is NaN.
[[nodiscard]] inline double max_abs(View a) { return kernels().max_abs(a.data(), a.size()); }

/// products[i * vectors.size() + k] = rows[i] . vectors[k], reading each row from memory once.
inline void dots(Rows rows, Rows vectors, std::size_t n, std::span<double> products) {
  kernels().dots(rows.data(), rows.size(), vectors.data(), vectors.size(), n, products.data());
}

/// sum += weights[0] rows[0] + weights[1] rows[1] + ...
inline void combine(Rows rows, View weights, std::span<double> sum) {
  kernels().combine(rows.data(), weights.data(), rows.size(), sum.size(), sum.data());
}

/// sum += weight a
inline void add_multiple(double weight, View a, std::span<double> sum) {
  kernels().along(sum.data(), weight, a.data(), sum.size(), sum.data());
}

/// Entry by entry.
inline void multiply_by(View factors, std::span<double> entries) {
  kernels().multiply(entries.data(), factors.data(), entries.size(), entries.data());
}
inline void divide_by(View divisors, std::span<double> entries) {
  kernels().divide(entries.data(), divisors.data(), entries.size(), entries.data());
}

}  // namespace ldgbm::linalg

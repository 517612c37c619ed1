#include "kernels_generic.hpp"

namespace ldgbm::linalg {
namespace {

/// A pack of one number, for any processor.
struct Single {
  static constexpr std::size_t size = 1;
  double number;

  static Single load_unaligned(const double* from) { return {*from}; }
  void store_unaligned(double* to) const { *to = number; }

  Single operator+(Single other) const { return {number + other.number}; }
  Single operator*(Single other) const { return {number * other.number}; }
  Single operator/(Single other) const { return {number / other.number}; }
  void operator+=(Single other) { number += other.number; }
  bool operator>(Single other) const { return number > other.number; }
  friend Single abs(Single a) { return {std::abs(a.number)}; }
  friend Single select(bool first, Single a, Single b) { return first ? a : b; }
};

}  // namespace

constinit const Kernels scalar_kernels = GenericKernels<Single>::table("scalar");

}  // namespace ldgbm::linalg

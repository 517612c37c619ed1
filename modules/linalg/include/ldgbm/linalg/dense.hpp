#pragma once

#include <algorithm>
#include <boost/align/aligned_allocator.hpp>
#include <cstddef>
#include <limits>
#include <span>
#include <vector>

#include "ldgbm/linalg/kernels.hpp"
#include "ldgbm/vector.hpp"

namespace ldgbm::linalg {

inline constexpr double epsilon = std::numeric_limits<double>::epsilon();
inline constexpr double infinity = std::numeric_limits<double>::infinity();

[[nodiscard]] inline Vector filled(std::size_t n, double value) {
  return Vector(Vector::shape_type{n}, value);
}
[[nodiscard]] inline Vector zeros(std::size_t n) { return filled(n, 0.0); }

[[nodiscard]] inline Vector copy_of(View values) {
  Vector copy(Vector::shape_type{values.size()});
  std::ranges::copy(values, copy.data());
  return copy;
}

/// origin + t direction
[[nodiscard]] inline Vector along(View origin, double t, View direction) {
  Vector point(Vector::shape_type{origin.size()});
  kernels().along(origin.data(), t, direction.data(), origin.size(), point.data());
  return point;
}

[[nodiscard]] inline Vector times(double factor, View values) {
  Vector product(Vector::shape_type{values.size()});
  std::ranges::transform(values, product.data(), [factor](double value) { return factor * value; });
  return product;
}

[[nodiscard]] inline Vector entrywise_product(View a, View b) {
  Vector product(Vector::shape_type{a.size()});
  kernels().multiply(a.data(), b.data(), a.size(), product.data());
  return product;
}

/// The upper of the two in the middle, for an even count. There must be some.
[[nodiscard]] inline double median_of(std::vector<double> numbers) {
  const auto middle = numbers.begin() + static_cast<std::ptrdiff_t>(numbers.size() / 2);
  std::ranges::nth_element(numbers, middle);
  return *middle;
}

/// A matrix of zeros whose rows start on cache lines: a wide load across two lines costs double.
class Table {
 public:
  Table() = default;
  Table(std::size_t rows, std::size_t columns)
      : columns_(columns), stride_((columns + 7) / 8 * 8), entries_(rows * stride_) {}

  [[nodiscard]] std::size_t columns() const { return columns_; }
  [[nodiscard]] std::span<double> operator[](std::size_t row) {
    return {entries_.data() + row * stride_, columns_};
  }
  [[nodiscard]] View operator[](std::size_t row) const { return {entries_.data() + row * stride_, columns_}; }

  /// The first `count` rows, for the kernels.
  [[nodiscard]] std::vector<const double*> rows(std::size_t count) const {
    std::vector<const double*> starts(count);
    for (std::size_t i = 0; i < count; ++i) starts[i] = (*this)[i].data();
    return starts;
  }

 private:
  std::size_t columns_ = 0;
  std::size_t stride_ = 0;
  std::vector<double, boost::alignment::aligned_allocator<double, 64>> entries_;
};

}  // namespace ldgbm::linalg

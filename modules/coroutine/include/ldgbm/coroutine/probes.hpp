#pragma once

#include <cstddef>
#include <span>

namespace ldgbm::coroutine {

/// A point told by how it differs from a base point: coordinates [begin, end) come from `source`,
/// a whole point. Neighbours in a staircase differ in one coordinate, so each costs O(1) to hand out.
struct Splice {
  const double* source = nullptr;
  std::size_t begin = 0;
  std::size_t end = 0;
};

/// Points that need none of each other's values. It only views memory of the coroutine that yields it.
struct Probes {
  std::span<const double> base;
  std::span<const Splice> splices;  ///< one for each point
  std::span<double> values;         ///< one for each point, filled in before the coroutine resumes
  std::span<double> subgradient;    ///< if not empty, there is one point, and its subgradient goes here
  /// If not empty, one for each point: a view of its outputs, which lasts until the root generator ends.
  std::span<std::span<const double>> outputs{};
};

/// A copy of point k.
template <class Point>
[[nodiscard]] Point point_of(const Probes& probes, std::size_t k) {
  Point point(typename Point::shape_type{probes.base.size()});
  const Splice& splice = probes.splices[k];
  for (std::size_t j = 0; j < point.size(); ++j)
    point[j] = j >= splice.begin && j < splice.end ? splice.source[j] : probes.base[j];
  return point;
}

}  // namespace ldgbm::coroutine

#pragma once

#include <optional>
#include <vector>

#include "ldgbm/core/evaluate.hpp"
#include "ldgbm/minimum.hpp"

namespace ldgbm::methods::strategy {

/// The distinct local minima of a run, best first.
class Minima {
 public:
  [[nodiscard]] const std::vector<Minimum>& list() const { return list_; }

  /// Lists a minimum, or merges it into the entry whose basin it shares.
  void add(Minimum found, std::optional<std::size_t> same_as);

  void transfer(checkpoint::Archive& archive, std::size_t n);

 private:
  std::vector<Minimum> list_;
};

/// The one of `others` whose basin `end` is in, if any. It tries the nearest in x and the nearest in value by
/// the hill-valley test (Ursem, 1999): two points share a basin if none between them is higher than both, by
/// more than `slack`. So a convex problem has only one.
Generator<std::optional<std::size_t>> find_basin(const Problem& problem, const Point& end,
                                                 const std::vector<Point>& others, double slack);

}  // namespace ldgbm::methods::strategy

#pragma once

#include <map>
#include <vector>

#include "ldgbm/core/evaluate.hpp"
#include "space.hpp"

namespace ldgbm::solver {

/// The results of all evaluations of a run, so that no point is asked twice. A run on a grid has one, since
/// it often comes back to a point. Points are known by 64 bits of a hash.
class Cache {
 public:
  /// Notes an evaluation that was made before the first iteration.
  void add(linalg::View x, double value, linalg::View outputs);

  /// Runs an iteration, and passes on only the points that are new. Its results are kept once it has ended.
  /// `space` must map its points until its last yield.
  [[nodiscard]] coroutine::Generator<> answer(coroutine::Generator<> iteration, const Space& space,
                                              bool with_outputs);

  /// Each entry has so many outputs, or none.
  void transfer(checkpoint::Archive& archive, std::size_t outputs);

 private:
  struct Entry {
    double value = linalg::infinity;
    std::vector<double> outputs{};
  };
  using Entries = std::map<std::uint64_t, Entry>;

  void keep(Entries& fresh);

  Entries entries_;
  std::vector<std::uint64_t> order_;  // of their coming
  std::size_t forgotten_ = 0;         // so many of the first have lost their outputs
};

}  // namespace ldgbm::solver

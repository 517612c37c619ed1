#pragma once

#include <map>
#include <vector>

#include "known.hpp"
#include "ldgbm/core/evaluate.hpp"
#include "open_batch.hpp"

namespace ldgbm::solver {

/// Answers the points whose results are known, so that they are not asked. A run on a grid also keeps its own
/// results here, since it often comes back to a point. Points are known by 64 bits of a hash.
class Cache {
 public:
  /// `known` must outlive it.
  Cache(const Known& known, bool remembers) : known_(known), remembers_(remembers) {}

  [[nodiscard]] bool in_use() const { return remembers_ || !known_.list().empty(); }

  /// Forgets its own results.
  void clear();
  /// Between two local searches: forgets the oldest of them, if they are many.
  void trim();

  /// Notes an evaluation that was made before the first iteration.
  void add(linalg::View x, double value, linalg::View outputs);

  /// Runs an iteration, and passes on only the points that are new. Its results are kept once it has ended.
  /// `space` must map its points until its last yield, and `open` knows which values are sentinels.
  [[nodiscard]] coroutine::Generator<> answer(coroutine::Generator<> iteration, const Space& space,
                                              const OpenBatch& open, bool with_outputs);

  /// Each entry has so many outputs, or none.
  void transfer(checkpoint::Archive& archive, std::size_t outputs);

 private:
  struct Entry {
    double value = linalg::infinity;
    std::vector<double> outputs{};
  };
  using Entries = std::map<std::uint64_t, Entry>;

  void keep(Entries& fresh);

  const Known& known_;
  bool remembers_;
  Entries entries_;
  std::vector<std::uint64_t> order_;  // of their coming
  std::size_t forgotten_ = 0;         // so many of the first have lost their outputs
};

}  // namespace ldgbm::solver

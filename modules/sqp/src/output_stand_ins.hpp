#pragma once

#include "ldgbm/sqp/merit.hpp"

namespace ldgbm::methods::sqp {

/// Recognises a constant that a model returns in place of a failure. One among differences would spoil a
/// whole column of slopes, so there is no waiting for it to come back, as there is for one value.
class OutputStandIns {
 public:
  /// Whether an output is a round number such as 1000, 999999 or 5e9, on its bad side and well beyond what it
  /// is at the current point. A true one is only put off, until the current point is nearer.
  bool screen(const Outputs& shape, View current, View y);

  /// How often that was so, once it is too often to be chance.
  [[nodiscard]] std::uint64_t count() const;

  void transfer(checkpoint::Archive& archive) { archive(sightings_); }

 private:
  std::uint64_t sightings_ = 0;
};

}  // namespace ldgbm::methods::sqp

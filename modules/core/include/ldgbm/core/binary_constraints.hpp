#pragma once

#include <optional>

#include "ldgbm/core/problem.hpp"

namespace ldgbm::methods {

/// Recognises the inequalities that only say yes or no: those that have shown no third value. Outputs are
/// counted from the first term.
class BinaryConstraints {
 public:
  /// `problem` must outlive it. `y` are the first outputs.
  BinaryConstraints(const Problem& problem, View y);

  void record(View y);

  /// Whether output i is an inequality that would have no third value with this one.
  [[nodiscard]] bool admits(std::size_t i, double value) const;

  /// Half way between the two values of output i, if one meets the constraint, and the other does not and has
  /// come back.
  [[nodiscard]] std::optional<double> threshold(std::size_t i) const;

  /// Whether y violates one that `reference` meets.
  [[nodiscard]] bool newly_violated(View y, View reference) const;

  void transfer(checkpoint::Archive& archive) { archive(low_, high_, repeats_); }

 private:
  const Problem* problem_;
  // For each inequality. After a third value, they are infinite.
  Vector low_;
  Vector high_;
  Vector repeats_;  // of the violating value
};

}  // namespace ldgbm::methods

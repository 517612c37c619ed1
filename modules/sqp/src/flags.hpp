#pragma once

#include "ldgbm/core/method.hpp"
#include "ldgbm/sqp/merit.hpp"

namespace ldgbm::methods::sqp {

/// Recognises the inequalities that only say yes or no: those that have shown no third value. A slope across
/// such a jump means nothing, so raising a flag is best treated as a failure, whose edge can be found.
class Flags {
 public:
  explicit Flags(const Problem& problem);

  /// Whether y raises a flag that is down at the current point. One that is 1 is known at first sight, and
  /// any other when its value comes back.
  bool screen(const Problem& problem, View current, View y);

  void transfer(checkpoint::Archive& archive) { archive(least_, most_); }

 private:
  // The values of each inequality. After a third one, they are infinite.
  Vector least_;
  Vector most_;
};

}  // namespace ldgbm::methods::sqp

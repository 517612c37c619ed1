#pragma once

#include <span>

#include "ldgbm/checkpoint/archive.hpp"
#include "ldgbm/methods/box.hpp"
#include "ldgbm/options.hpp"

namespace ldgbm::solver {

/// What the user asked for.
struct Settings {
  Vector start;
  Options options;

  /// Throws std::invalid_argument, naming the field, its value and the rule.
  void validate() const;

  /// Throws std::invalid_argument unless the two differ only in their budget, target and tolerance.
  void require_same_problem(const Settings& saved) const;

  /// The bounds, with infinities for those not given.
  [[nodiscard]] methods::Box box() const;

  void transfer(checkpoint::Archive& archive);
};

}  // namespace ldgbm::solver

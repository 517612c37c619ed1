#pragma once

#include <string>
#include <vector>

#include "ldgbm/bench/trial.hpp"

namespace ldgbm::bench {

/// What a change of parameters does, from runs on the same cases with and without it.
class Comparison {
 public:
  void add(const Trial& before, const Trial& after);

  /// Whether the change adds a false verdict, or makes another figure worse by two standard errors.
  [[nodiscard]] bool harmful() const;

  /// The cells of a Markdown table.
  [[nodiscard]] static std::string headings();
  [[nodiscard]] std::string cells() const;

 private:
  /// Paired differences, with the sign that makes a rise harmful.
  struct Differences {
    double sum = 0;
    double squares = 0;
    double count = 0;

    void add(double difference);
    [[nodiscard]] bool significant() const;
    [[nodiscard]] std::string as_ratio() const;
  };

  std::size_t changed_ = 0;
  Differences unsolved_;
  Differences unproved_;  // runs that did not end with a true `converged`
  Differences false_verdicts_;
  Differences to_goal_;  // in logarithms of evaluations
  Differences to_stop_;
};

}  // namespace ldgbm::bench

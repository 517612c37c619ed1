#pragma once

#include <cmath>
#include <span>
#include <string>

#include "ldgbm/bench/trial.hpp"

namespace ldgbm::bench {

/// Of ratios of counts, leaving out those with a 0.
class GeometricMean {
 public:
  void add_ratio(std::uint64_t ours, std::uint64_t theirs) {
    if (ours == 0 || theirs == 0) return;
    sum_ += std::log(static_cast<double>(ours) / static_cast<double>(theirs));
    ++count_;
  }
  [[nodiscard]] double value() const { return count_ == 0 ? 0 : std::exp(sum_ / count_); }

 private:
  double sum_ = 0;
  double count_ = 0;
};

/// The trials of one of our methods in a few figures. A ratio is a geometric mean over the cases that both
/// sides solved, and 0 if there are none.
struct Summary {
  std::size_t solved = 0;
  std::size_t within_reach = 0;  ///< the cases that a solver is expected to solve
  std::size_t solved_within_reach = 0;
  std::size_t converged = 0;
  std::size_t false_claims = 0;  ///< runs that say `converged` outside the tolerance
  double small_ratio = 0;        ///< evaluations to the tolerance over the paper's fewest, n <= 20
  double large_ratio = 0;        ///< the same, n >= 50
  double stop_ratio = 0;         ///< evaluations at the stop over those of the paper's matching code
};
[[nodiscard]] Summary summarise(std::span<const Trial> trials);

/// The paper's tables for one of our methods, with its summary.
[[nodiscard]] std::string format_table(std::span<const Trial> trials);

[[nodiscard]] std::string csv_header();
[[nodiscard]] std::string csv_row(const Trial& trial);

}  // namespace ldgbm::bench

#pragma once

#include "ldgbm/core/incumbent.hpp"
#include "ldgbm/core/observations.hpp"
#include "ldgbm/core/report.hpp"
#include "ldgbm/sqp/merit.hpp"
#include "ldgbm/support/random.hpp"
#include "surrogate.hpp"

namespace ldgbm::methods::strategy {

/// A model-based trust-region search that follows the trend of f, and not its gradient. Each round polls the
/// axes at a wide distance, and then steps by a regression model until that stops paying. It sees the loss
/// and the constraints.
class WideSearch {
 public:
  /// Whether the problem is small enough.
  [[nodiscard]] static bool affordable(const Problem& problem);
  /// Whether the bounds are near enough to x to say where to search.
  [[nodiscard]] static bool boxed(const Problem& problem, const Vector& x);

  /// `problem` must outlive it.
  WideSearch(const Problem& problem, const Incumbent& start, bool in_box);

  /// A poll, or a step.
  Generator<> iterate(const Observations& seen, support::Random& random);

  [[nodiscard]] bool ended() const;
  /// Whether it has narrowed down to a region around x.
  [[nodiscard]] bool closes_in_on(const Vector& x) const;
  [[nodiscard]] Report report() const;

  void transfer(checkpoint::Archive& archive);

 private:
  Generator<> poll(const BinaryConstraints& binary, support::Random& random);
  Generator<> step(const BinaryConstraints& binary, const Incumbent& best);
  void take_in(const Sample& sample);
  void move_to_lowest(const std::vector<Sample>& samples, const BinaryConstraints& binary);
  [[nodiscard]] double merit_of(const Sample& sample, const BinaryConstraints& binary) const;
  /// Of output i of a sample here.
  [[nodiscard]] std::optional<double> threshold(const BinaryConstraints& binary, std::size_t i) const {
    return binary.threshold(i - 1 + problem_.shape.terms);
  }
  void end_round();

  const Problem& problem_;
  Vector scales_;
  Sample centre_;
  Surrogate surrogate_;
  sqp::Merit merit_;
  Vector multipliers_;

  double width_;   // of the poll
  double radius_;  // of the trust region
  bool poll_due_ = true;
  Vector round_start_;
  std::size_t rejections_ = 0;  // poor steps in a row
  int idle_rounds_ = 0;
  int rounds_ = 0;         // at this width
  std::size_t steps_ = 0;  // in this round
};

}  // namespace ldgbm::methods::strategy

#pragma once

#include "ldgbm/sqp/subproblem.hpp"
#include "surrogate.hpp"

namespace ldgbm::methods::strategy {

/// A search that follows the trend of f, and not its slopes. Each round takes a wide star, and then steps by
/// a surrogate of all that it has read, until those stop gaining. It sees the loss and the constraints.
class WideSearch {
 public:
  /// `problem` must outlive it. The first star's arms are `width` times the sizes.
  WideSearch(const Problem& problem, const Point& start, const Vector& outputs, Vector scales, double width);

  /// A star, or a step.
  Generator<> iterate(support::Random& random);

  [[nodiscard]] bool ended() const;

  void transfer(checkpoint::Archive& archive);

 private:
  Generator<> poll(support::Random& random);
  Generator<> step();
  void take_in(const Sample& sample);
  void move_to_lowest(const std::vector<Sample>& samples);
  [[nodiscard]] double merit_of(const Sample& sample) const;
  void end_round();

  const Problem& problem_;
  Vector scales_;
  Sample centre_;
  Surrogate surrogate_;
  sqp::Merit merit_;
  Vector multipliers_;

  double width_;   // of the star
  double radius_;  // of a step
  bool poll_due_ = true;
  Vector round_start_;
  std::size_t rejections_ = 0;  // steps in a row that gained little
  int idle_rounds_ = 0;
};

}  // namespace ldgbm::methods::strategy

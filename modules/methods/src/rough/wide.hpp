#pragma once

#include "../composite/planner.hpp"
#include "surrogate.hpp"

namespace ldgbm::methods::rough {

/// A search that follows the trend of f, and not its slopes. Each round takes a wide star, and then steps by
/// a surrogate of all that it has read, until those stop gaining. It sees the loss and the constraints.
class Wide {
 public:
  /// `setup` must outlive it. The first star's arms are `width` times the sizes.
  Wide(const Setup& setup, const Spot& start, const Vector& outputs, Vector sizes, double width);

  /// A star, or a step.
  Generator<> iterate(support::Random& random);

  [[nodiscard]] bool ended() const;

  void transfer(checkpoint::Archive& archive);

 private:
  Generator<> take_star(support::Random& random);
  Generator<> step();
  void take_in(const Reading& reading);
  void move_to_lowest(const std::vector<Reading>& readings);
  [[nodiscard]] double merit_of(const Reading& reading) const;
  void end_round();

  const Setup& setup_;
  Vector sizes_;
  Reading centre_;
  Surrogate surrogate_;
  composite::Merit merit_;
  Vector multipliers_;

  double width_;   // of the star
  double radius_;  // of a step
  bool star_due_ = true;
  Vector round_start_;
  std::size_t misses_ = 0;  // steps in a row that gained little
  int idle_rounds_ = 0;
};

}  // namespace ldgbm::methods::rough

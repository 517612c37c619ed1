#pragma once

#include <memory>

#include "ldgbm/core/evaluate.hpp"

namespace ldgbm::methods {

/// The best point that it has been shown: the lowest feasible one, or else the least infeasible. Copies share
/// their storage, so an iteration can work on one for nothing.
class Incumbent {
 public:
  /// One that holds no point, for a method that keeps its own.
  Incumbent() = default;
  Incumbent(const Problem& problem, const Start& start);

  /// Takes the best point of a batch, if that is better. One with the value infinity has failed.
  void consider(const Problem& problem, const Probes& batch);

  [[nodiscard]] const Sample& sample() const { return *sample_; }
  [[nodiscard]] const Vector& x() const { return sample_->x; }
  [[nodiscard]] double value() const { return value_; }
  [[nodiscard]] double infeasibility() const { return infeasibility_; }
  [[nodiscard]] bool feasible() const { return infeasibility_ == 0; }
  [[nodiscard]] Start as_start() const { return {x(), sample_->y, value_}; }

  /// It must hold a point of the right lengths.
  void transfer(checkpoint::Archive& archive);

 private:
  std::shared_ptr<Sample> sample_;  // never changed once it is shared
  double value_ = infinity;
  double infeasibility_ = 0;
};

}  // namespace ldgbm::methods

#pragma once

#include "stand_ins.hpp"

namespace ldgbm::methods::bundle {

/// Sees every value that the method is told, whatever it was asked for. It hides the stand-ins, and keeps the
/// lowest point: a probe for noise, an edge or a gradient may stumble on one that no descent knows of.
class Lookout {
 public:
  explicit Lookout(Point start) : stand_ins_(start.value), lowest_(std::move(start)) {}

  /// Runs `inner`, and asks its points.
  [[nodiscard]] Generator<> watch(Generator<> inner);

  [[nodiscard]] const StandIns& stand_ins() const { return stand_ins_; }
  [[nodiscard]] const Point& lowest() const { return lowest_; }

  void transfer(checkpoint::Archive& archive) { archive(stand_ins_, lowest_.x, lowest_.value); }

 private:
  StandIns stand_ins_;
  Point lowest_;
};

}  // namespace ldgbm::methods::bundle

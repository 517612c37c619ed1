#pragma once

#include "ldgbm/core/sample.hpp"

namespace ldgbm::methods::strategy {

/// Watches the points that a local method asks for signs that f is rough. It asks none of its own.
class Signs {
 public:
  void see(const Problem& origin, const coroutine::Probes& probes);

  /// Whether the first points beside the origin have shown heavy noise, or a terrace.
  [[nodiscard]] bool blurred() const { return blurred_; }

  /// Whether they may yet.
  [[nodiscard]] bool watching() const;

  /// Whether points have failed, or raised a flag, more than once.
  [[nodiscard]] bool pitted() const { return pits_ > 1; }

  void transfer(checkpoint::Archive& archive) { archive(seen_, first_slope_, blurred_, pits_); }

 private:
  void see_beside(double distance, double change, double value);

  std::uint64_t seen_ = 0;
  double first_slope_ = 0;  // of a point very near, if it changed f much
  bool blurred_ = false;
  std::uint64_t pits_ = 0;
};

}  // namespace ldgbm::methods::strategy

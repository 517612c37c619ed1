#pragma once

#include "stencil.hpp"

namespace ldgbm::methods::plus {

/// Takes the gradients, and says how far each can be trusted.
class Gauge {
 public:
  explicit Gauge(std::size_t n);

  struct Reading {
    Gradient gradient;
    bool complete = false;  ///< or else evaluations failed too often, and it is of no use
    std::size_t evaluations = 0;
  };

  [[nodiscard]] Generator<Reading> read(const Site& site, const Precision& precision, const Box& box,
                                        support::Random& random) const;

  void record(const Reading& reading) { cost_ = static_cast<double>(reading.evaluations); }

  /// Evaluations for the last gradient.
  [[nodiscard]] double cost() const { return cost_; }

  /// From now on each gradient is taken off the kinks and checked by a witness, for two more evaluations.
  void be_careful() { careful_ = true; }
  [[nodiscard]] bool careful() const { return careful_; }

  void transfer(checkpoint::Archive& archive) { archive(cost_, careful_); }

 private:
  [[nodiscard]] double uncertainty(const Stencil& points, const Differences& taken,
                                   const Precision& precision) const;

  double cost_;
  bool careful_;
};

}  // namespace ldgbm::methods::plus

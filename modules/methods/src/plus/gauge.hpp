#pragma once

#include "ldgbm/methods/differences.hpp"
#include "model.hpp"

namespace ldgbm::methods::plus {

/// Takes the gradients, with steps that suit the noise and the slopes seen so far.
class Gauge {
 public:
  Gauge(std::size_t n, double value, double stated_noise);

  /// Where a gradient is wanted.
  struct Site {
    Vector y;
    std::optional<double> value;  ///< f(y), if in hand
    double span = 0;              ///< the step from x to y in its largest coordinate; 0 if y is x
    double length = 0;            ///< its length
    double expected = 0;          ///< the fall of f that the model expected over it
  };

  struct Reading {
    Gradient gradient;
    bool complete = false;  ///< or else evaluations failed too often, and it is of no use
    std::size_t evaluations = 0;
  };

  [[nodiscard]] Generator<Reading> read(Site site, const Box& box, support::Random& random) const;

  /// Learns the typical slope, the sparsity and the rounding error from a reading.
  void absorb(const Reading& reading);

  /// Whether the noise must be measured, now that f has this value.
  [[nodiscard]] bool needs_noise(double value) const;
  [[nodiscard]] Generator<double> measure(const Vector& x, double value, const Box& box,
                                          support::Random& random) const;
  void set_noise(double noise, double value);
  void doubt_noise() { noise_known_ = stated_; }

  /// From now on each gradient is taken off the kinks and checked, for two more evaluations.
  void be_careful() { careful_ = true; }
  [[nodiscard]] bool careful() const { return careful_; }

  /// The likely error of a value.
  [[nodiscard]] double noise() const { return std::max(measured_, rounding_); }
  [[nodiscard]] bool noisy() const { return measured_ > 100 * rounding_; }

  /// The least change of f that means anything.
  [[nodiscard]] double least_change() const;

  /// The least that a model built from such values can foresee. Planning for less only shrinks the steps
  /// until the gradients are noise.
  [[nodiscard]] double least_modelled_change() const;

  /// Whether noise has left gradients with this uncertainty too poor to prove anything.
  [[nodiscard]] bool blurred(double uncertainty) const { return noisy() && uncertainty > 0.1 * slope_; }

  /// The step of one coordinate that changes f by its noise.
  [[nodiscard]] double resolution(const Vector& y) const;

  /// Evaluations for the last gradient.
  [[nodiscard]] double cost() const { return cost_; }

  void transfer(checkpoint::Archive& archive);

 private:
  struct Steps {
    double z;     ///< of the staircase
    double zeta;  ///< from y to its foot
  };
  struct Stencil {
    Vector foot;
    Vector corner;
    Vector witness;               ///< a further point, by which the slopes are checked
    std::optional<double> value;  ///< at the foot
    double z;
  };
  [[nodiscard]] Steps steps(const Site& site) const;
  [[nodiscard]] Stencil stencil(const Site& site, const Box& box, support::Random& random) const;
  [[nodiscard]] double uncertainty(const Stencil& points, const Differences& taken) const;

  bool stated_;
  bool noise_known_;
  double measured_;
  double measured_at_ = 0;  // |f| then
  double rounding_;
  double slope_ = 0;  // the root mean square of the nonzero slopes
  double nonzero_;
  double cost_;
  bool careful_;
};

}  // namespace ldgbm::methods::plus

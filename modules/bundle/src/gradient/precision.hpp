#pragma once

#include "ldgbm/core/noise.hpp"
#include "ldgbm/support/random.hpp"
#include "linearisation.hpp"

namespace ldgbm::methods::bundle {

/// How exact the values of f are, and so which changes of f and of x mean anything.
class Precision {
 public:
  /// `value` is f at the start. A `stated_noise` above 0 is never measured. For `grid`, see
  /// Basis::coarsest_grid.
  Precision(std::size_t n, double value, double stated_noise, double grid = 0);

  /// Whether the noise must be measured, now that f has this value.
  [[nodiscard]] bool stale(double value) const;
  [[nodiscard]] Generator<NoiseEstimate> measure(const Vector& x, double value, const Box& box,
                                                 support::Random& random) const;
  void set_noise(const NoiseEstimate& noise, double value);

  /// Learns the typical slope, the sparsity and the rounding error.
  void learn(const Linearisation& tangent, const Quantisation& quantisation = {});

  /// The likely error of a value.
  [[nodiscard]] double noise() const { return std::max({measured_, rounding_, quantisation_.unseen}); }
  /// Whether values are much worse than rounding would make them.
  [[nodiscard]] bool noisy() const;

  /// Whether they are so noisy, or change in such wide steps, that a gradient says little about the trend.
  [[nodiscard]] bool coarse() const;

  /// See Quantisation.
  [[nodiscard]] double quantum() const { return quantisation_.quantum; }

  /// The step that surely changes x.
  [[nodiscard]] double grid() const { return grid_; }

  /// The least change of f that means anything.
  [[nodiscard]] double least_change() const;
  /// The least that a model built from such values can foresee.
  [[nodiscard]] double least_modelled_change() const;

  /// The step of one coordinate that changes f by its noise.
  [[nodiscard]] double resolution(const Vector& y) const;

  /// The root mean square of the gradient's nonzero entries; itself 0 before the first gradient.
  [[nodiscard]] double slope() const { return slope_; }
  /// How many such entries the last gradient had.
  [[nodiscard]] double nonzero() const { return nonzero_; }
  /// A random step of all coordinates changes f this many times more than a step of one.
  [[nodiscard]] double spread() const { return std::sqrt(nonzero_ + 1); }

  void transfer(checkpoint::Archive& archive) {
    archive(known_, measured_, measured_at_, flat_step_, rounding_, quantisation_.quantum,
            quantisation_.unseen, slope_, nonzero_);
  }

 private:
  double grid_;
  bool stated_;
  bool known_;
  double measured_;
  double measured_at_;    // |f| then
  double flat_step_ = 0;  // see NoiseEstimate
  double rounding_;
  Quantisation quantisation_;
  double slope_ = 0;
  double nonzero_;
};

}  // namespace ldgbm::methods::bundle

#include "precision.hpp"

#include <cmath>

#include "ldgbm/bundle/parameters.hpp"

namespace ldgbm::methods::bundle {

Precision::Precision(std::size_t n, double value, double stated_noise, double grid)
    : grid_(grid),
      stated_(stated_noise > 0),
      known_(stated_),
      measured_(stated_noise),
      measured_at_(std::abs(value)),
      rounding_(linalg::epsilon * std::abs(value)),
      nonzero_(static_cast<double>(n)) {}

bool Precision::stale(double value) const {
  return !known_ || (!stated_ && noisy() && std::abs(value) < tuning::precision.finer_share * measured_at_);
}

Generator<NoiseEstimate> Precision::measure(const Vector& x, double value, const Box& box,
                                            support::Random& random) const {
  return measure_noise(x, value, box, noisy() ? resolution(x) / spread() : 0, random);
}

// Noise that was there does not vanish at once: a measure of 0 then means that nothing was resolved.
void Precision::set_noise(const NoiseEstimate& noise, double value) {
  measured_ = noise.level > 0 || !noisy() ? noise.level : tuning::precision.finer_share * measured_;
  measured_at_ = std::abs(value);
  flat_step_ = noise.flat_step;
  known_ = true;
}

bool Precision::coarse() const {
  return measured_ > tuning::precision.heavy_noise * measured_at_ ||
         flat_step_ > tuning::precision.terrace_width;
}

bool Precision::noisy() const {
  return measured_ > std::max(tuning::precision.noisy_over_rounding * std::max(rounding_, quantum()),
                              tuning::precision.harmless_noise * slope_);
}

double Precision::least_change() const {
  return std::max(
      {sigmas * measured_, tuning::precision.change_over_rounding * rounding_, sigmas * quantum()});
}

double Precision::least_modelled_change() const {
  return std::max(tuning::precision.modelled_over_noise * measured_, least_change());
}

double Precision::resolution(const Vector& y) const {
  if (slope_ > 0) return std::max(noise() / slope_, tuning::precision.finest_resolution);
  const double size = std::max(1.0, linalg::max_abs(y));
  if (!noisy()) return size * tuning::precision.first_exact_resolution;
  return size * std::min(tuning::precision.coarsest_first_resolution, noise() * spread() / measured_at_);
}

void Precision::learn(const Linearisation& tangent, const Quantisation& quantisation) {
  // One gradient may have been taken up a steep side, so the quantum near x at most doubles.
  const bool steeper = quantum() > 0 && quantisation.quantum > 2 * quantum();
  quantisation_ = {steeper ? 2 * quantum() : quantisation.quantum, quantisation.unseen};
  const double last_resolution = std::min(resolution(tangent.y), 1.0);
  // Rounding x changes f by about these, times epsilon.
  const Vector terms = linalg::entrywise_product(tangent.gradient, tangent.y);
  rounding_ = linalg::epsilon * (std::abs(tangent.value) + linalg::norm(terms));
  nonzero_ =
      static_cast<double>(std::ranges::count_if(tangent.gradient, [](double slope) { return slope != 0; }));

  if (nonzero_ == 0) {
    slope_ = tuning::precision.unresolved_share * noise() / last_resolution;
    return;
  }
  const double slope = linalg::norm(tangent.gradient) / std::sqrt(nonzero_);
  slope_ = noisy() && slope_ > 0 ? std::sqrt(slope_ * slope) : slope;  // one noisy gradient may be far off
}

}  // namespace ldgbm::methods::bundle

#include "precision.hpp"

#include <cmath>

#include "noise.hpp"

namespace ldgbm::methods::plus {
namespace {

// Values with few digits get finer as f nears 0, so the noise is measured again when |f| falls to this share.
constexpr double finer_share = 0.3;
// They get coarser as f grows, but true noise does not, so the estimate grows only so far.
constexpr double max_noise_growth = 100;

// The rounding error is a lower estimate: long sums and cancellation make it larger by up to these factors.
constexpr double noisy_over_rounding = 100;
constexpr double change_over_rounding = 1e3;

// Noise below this share of the slope still leaves a gradient five digits.
constexpr double harmless_noise = 1e-11;

// A model that plans for less than this many times the noise only shrinks its steps until its slopes are
// noise.
constexpr double modelled_over_noise = 600;

// Before the first gradient, as shares of x.
constexpr double first_exact_resolution = 1e-16;
constexpr double coarsest_first_resolution = 1e-4;
// f and y may both be exactly 0, and rounding with them.
constexpr double finest_resolution = 1e-24;

// Slopes that are all 0 may only be unresolved, so the next resolution is this many times coarser.
constexpr double unresolved_share = 0.03;

}  // namespace

Precision::Precision(std::size_t n, double value, double stated_noise)
    : stated_(stated_noise > 0),
      known_(stated_),
      measured_(stated_noise),
      measured_at_(std::abs(value)),
      rounding_(linalg::epsilon * std::abs(value)),
      nonzero_(static_cast<double>(n)) {}

bool Precision::stale(double value) const {
  return !known_ || (!stated_ && noisy() && std::abs(value) < finer_share * measured_at_);
}

Generator<double> Precision::measure(const Vector& x, double value, const Box& box,
                                     support::Random& random) const {
  return measure_noise(x, value, box, noisy() ? resolution(x) / spread() : 0, random);
}

// Noise that was there does not vanish at once: a measure of 0 then means that nothing was resolved.
void Precision::set_noise(double noise, double value) {
  measured_ = noise > 0 || !noisy() ? noise : finer_share * measured_;
  measured_at_ = std::abs(value);
  known_ = true;
}

double Precision::noise_at(double value) const {
  if (!noisy() || stated_) return noise();
  return std::clamp(std::abs(value) / (measured_at_ + measured_), 1.0, max_noise_growth) * noise();
}

bool Precision::noisy() const {
  return measured_ > std::max(noisy_over_rounding * std::max(rounding_, grain()), harmless_noise * slope_);
}

double Precision::least_change() const {
  return std::max({sigmas * measured_, change_over_rounding * rounding_, sigmas * grain()});
}

double Precision::least_modelled_change() const {
  return std::max(modelled_over_noise * measured_, least_change());
}

double Precision::resolution(const Vector& y) const {
  if (slope_ > 0) return std::max(noise() / slope_, finest_resolution);
  const double size = std::max(1.0, linalg::max_abs(y));
  if (!noisy()) return size * first_exact_resolution;
  return size * std::min(coarsest_first_resolution, noise() * spread() / measured_at_);
}

void Precision::learn(const Gradient& gradient, const Graininess& graininess) {
  // One gradient may have been taken up a steep side, so the grain near x at most doubles.
  const bool steeper = grain() > 0 && graininess.grain > 2 * grain();
  graininess_ = {steeper ? 2 * grain() : graininess.grain, graininess.unseen};
  const double last_resolution = std::min(resolution(gradient.y), 1.0);
  // Rounding x changes f by about these, times epsilon.
  const Vector terms = linalg::entrywise_product(gradient.slopes, gradient.y);
  rounding_ = linalg::epsilon * (std::abs(gradient.value) + linalg::norm(terms));
  nonzero_ =
      static_cast<double>(std::ranges::count_if(gradient.slopes, [](double slope) { return slope != 0; }));

  if (nonzero_ == 0) {
    slope_ = unresolved_share * noise() / last_resolution;
    return;
  }
  const double slope = linalg::norm(gradient.slopes) / std::sqrt(nonzero_);
  slope_ = noisy() && slope_ > 0 ? std::sqrt(slope_ * slope) : slope;  // one noisy gradient may be far off
}

}  // namespace ldgbm::methods::plus

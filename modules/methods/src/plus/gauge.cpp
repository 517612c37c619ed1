#include "gauge.hpp"

#include <cmath>

#include "noise.hpp"

namespace ldgbm::methods::plus {
namespace {

// With fewer variables, two more evaluations are too large a share of a gradient to spend from the start.
constexpr std::size_t careful_from = 12;

/// Where very many variables are held at their bounds, the model cannot afford a face for each. Their slopes
/// are dropped instead, which leaves a cut that is weaker but still below f within the box.
void drop_pinned_slopes(const Vector& site, const Box& box, Gradient& gradient) {
  std::vector<std::size_t> pinned;
  for (std::size_t j = 0; j < box.lower.size(); ++j)
    if (site(j) == (gradient.slopes(j) > 0 ? box.lower(j) : box.upper(j))) pinned.push_back(j);
  if (pinned.size() <= 150) return;
  for (const std::size_t j : pinned)
    gradient.value -=
        std::exchange(gradient.slopes(j), 0.0) * (std::exchange(gradient.y(j), site(j)) - site(j));
}

}  // namespace

Gauge::Gauge(std::size_t n, double value, double stated_noise)
    : stated_(stated_noise > 0),
      noise_known_(stated_),
      measured_(stated_noise),
      measured_at_(std::abs(value)),
      rounding_(linalg::epsilon * std::abs(value)),
      nonzero_(static_cast<double>(n)),
      cost_(nonzero_),
      careful_(n >= careful_from) {}

// Values with few digits get finer as f nears 0.
bool Gauge::needs_noise(double value) const {
  return !noise_known_ || (!stated_ && noisy() && std::abs(value) < 0.3 * measured_at_);
}

Generator<double> Gauge::measure(const Vector& x, double value, const Box& box,
                                 support::Random& random) const {
  return measure_noise(x, value, box, noisy() ? resolution(x) / std::sqrt(nonzero_ + 1) : 0, random);
}

void Gauge::set_noise(double noise, double value) {
  measured_ = noise > 0 || !noisy() ? noise : 0.3 * measured_;
  measured_at_ = std::abs(value);
  noise_known_ = true;
}

double Gauge::least_change() const { return std::max(3 * measured_, 1e3 * rounding_); }

double Gauge::least_modelled_change() const { return std::max(600 * measured_, least_change()); }

double Gauge::resolution(const Vector& y) const {
  if (slope_ > 0) return std::max(noise() / slope_, 1e-24);  // f and y may both be exactly 0
  const double size = std::max(1.0, linalg::max_abs(y));
  return size * (noisy() ? std::min(1e-4, noise() * std::sqrt(nonzero_ + 1) / measured_at_) : 1e-16);
}

// Four lengths must stand apart: resolution << z << zeta << span. A short z drowns in noise. A staircase that
// starts within z of a kink crosses it, and gives slopes that belong to neither side; the model steers y onto
// kinks, so the foot is moved off by zeta. And a long zeta may miss the piece of f that the model lacks.
Gauge::Steps Gauge::steps(const Site& site) const {
  const auto n = static_cast<double>(site.y.size());
  const double grain = resolution(site.y);
  const double spread = std::sqrt(nonzero_ + 1);
  const bool moved = site.span > 0 && slope_ > 0;
  const double room = moved ? 0.1 * site.expected / (slope_ * spread) : 1;
  const double accurate = std::min(std::sqrt(grain * (moved ? std::sqrt(site.span) : 1)), room / (10 * n));
  const double resolved = std::max(1.5 * std::sqrt(grain * (moved ? site.length / spread : 1)), 10 * grain);
  const double longest = 0.05 * std::max(1.0, linalg::max_abs(site.y));
  const double z = std::min(std::max(accurate, std::min(1000 * grain, resolved)), longest);
  const double zeta =
      noisy() ? std::clamp(room, 0.6 * z, 2 * z) : std::max(30 * z, std::min(room, 0.1 * n * z));
  return {z, std::min(zeta, longest)};
}

// Steps of random length keep bisection from taking slopes that cancel for a flat stretch.
Gauge::Stencil Gauge::stencil(const Site& site, const Box& box, support::Random& random) const {
  const auto [z, zeta] = steps(site);
  const bool step_off = careful_ || site.span == 0;
  Stencil points{site.y, site.y, site.y, step_off ? std::nullopt : site.value, z};
  for (std::size_t j = 0; j < site.y.size(); ++j) {
    const auto [off, up, aside] = random.three_centred();
    const double step = std::max(z, 1e-14 * std::abs(site.y.flat(j)));
    points.foot.flat(j) = step_off ? 2 * zeta * off : 0;
    points.corner.flat(j) = (up + std::copysign(0.75, up)) * step;
    points.witness.flat(j) = 3 * aside * step;
  }
  points.foot = box.beside(site.y, std::move(points.foot));
  points.corner = box.beside(points.foot, std::move(points.corner));
  points.witness = box.beside(points.foot, std::move(points.witness));
  return points;
}

double Gauge::uncertainty(const Stencil& points, const Differences& taken) const {
  const double growth =
      noisy() && !stated_ ? std::clamp(std::abs(taken.value) / (measured_at_ + measured_), 1.0, 100.0) : 1;
  const double from_noise = (noisy() ? 0.4 : 1) * growth * noise() / points.z;
  if (!careful_ || taken.unknown > 0 || taken.at_witness == linalg::infinity) return from_noise;
  const Vector aside = linalg::along(points.witness, -1, points.foot);
  const double miss = taken.at_witness - taken.value - linalg::dot(aside, taken.slopes);
  return std::max(from_noise, (noisy() ? 0.25 : 1) * std::abs(miss) / linalg::norm(aside));
}

Generator<Gauge::Reading> Gauge::read(Site site, const Box& box, support::Random& random) const {
  Stencil points = stencil(site, box, random);
  // Long steps would carry a staircase far from its foot, so noise calls for a star.
  const bool sparse = 4 * nonzero_ < static_cast<double>(site.y.size());
  const Walk walk = sparse ? Walk::bisection : noisy() ? Walk::star : Walk::staircase;
  Differences taken = co_await differences(points.foot, points.value, points.corner, walk, box,
                                           careful_ ? &points.witness : nullptr);

  // Once noise keeps the steps from shrinking further, they cross kinks. Central differences smooth those
  // evenly.
  if (walk == Walk::star && points.z < 250 * resolution(site.y) && taken.unknown == 0) {
    const Vector mirror = box.beside(points.foot, linalg::along(points.foot, -1, points.corner));
    const Differences back = co_await differences(points.foot, taken.value, mirror, walk, box);
    taken.slopes = linalg::times(0.5, linalg::along(taken.slopes, 1, back.slopes));
    taken.evaluations += back.evaluations;
    taken.unknown = back.unknown;
  }
  const double error = uncertainty(points, taken);
  Reading reading{{std::move(points.foot), taken.value, std::move(taken.slopes), error},
                  taken.unknown == 0,
                  taken.evaluations};
  drop_pinned_slopes(site.y, box, reading.gradient);
  co_return reading;
}

void Gauge::absorb(const Reading& reading) {
  cost_ = static_cast<double>(reading.evaluations);
  if (!reading.complete) return;
  const Gradient& gradient = reading.gradient;
  const double grain = std::clamp(resolution(gradient.y), 1e-100, 1.0);
  Vector terms = gradient.slopes;  // rounding x changes f by about these, times epsilon
  for (std::size_t j = 0; j < terms.size(); ++j) terms.flat(j) *= gradient.y.flat(j);
  rounding_ = linalg::epsilon * (std::abs(gradient.value) + linalg::norm(terms));
  nonzero_ =
      static_cast<double>(std::ranges::count_if(gradient.slopes, [](double slope) { return slope != 0; }));

  // Slopes that are all 0 may only be unresolved, so the next steps are wider.
  const double slope =
      nonzero_ > 0 ? linalg::norm(gradient.slopes) / std::sqrt(nonzero_) : 0.03 * noise() / grain;
  slope_ = noisy() && slope_ > 0 && nonzero_ > 0 ? std::sqrt(slope_ * slope) : slope;
}

void Gauge::transfer(checkpoint::Archive& archive) {
  archive(noise_known_, measured_, measured_at_, rounding_, slope_, nonzero_, cost_, careful_);
}

}  // namespace ldgbm::methods::plus

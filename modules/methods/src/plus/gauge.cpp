#include "gauge.hpp"

#include <cmath>

#include "faces.hpp"

namespace ldgbm::methods::plus {
namespace {

// With fewer variables, two more evaluations are too large a share of a gradient to spend from the start.
constexpr std::size_t careful_from = 12;

// Bisection pays if fewer than this share of the slopes are nonzero.
constexpr double sparse_share = 0.25;

// A z of fewer resolutions than this is as short as the noise allows.
constexpr double central_resolutions = 250;

// Under noise the full errors would make the model distrust every cut, and they partly average out.
constexpr double noise_discount = 0.3;

// Long steps would carry a staircase far from its foot, so noise calls for a star.
Walk choose_walk(std::size_t n, const Precision& precision) {
  if (precision.nonzero() < sparse_share * static_cast<double>(n)) return Walk::bisection;
  return precision.noisy() ? Walk::star : Walk::staircase;
}

}  // namespace

Gauge::Gauge(std::size_t n) : cost_(static_cast<double>(n)), careful_(n >= careful_from) {}

// The larger of what the noise explains, and of how far the slopes miss the witness.
double Gauge::uncertainty(const Stencil& points, const Differences& taken, const Precision& precision) const {
  double error = precision.noise_at(taken.value) / points.z;
  if (careful_ && taken.unknown == 0 && taken.at_witness < linalg::infinity) {
    const Vector aside = linalg::along(points.witness, -1, points.foot);
    const double miss = taken.at_witness - taken.value - linalg::dot(aside, taken.slopes);
    error = std::max(error, std::abs(miss) / linalg::norm(aside));
  }
  return precision.noisy() ? noise_discount * error : error;
}

Generator<Gauge::Reading> Gauge::read(const Site& site, const Precision& precision, const Box& box,
                                      support::Random& random) const {
  const bool step_off = careful_ || site.span == 0;
  Stencil points = lay_stencil(site, choose_steps(site, precision), step_off, box, random);
  const Walk walk = choose_walk(site.y.size(), precision);
  Differences taken = co_await differences(points.foot, points.value, points.corner, walk, box,
                                           careful_ ? &points.witness : nullptr);

  // Steps that cannot shrink further come to cross kinks. Central differences smooth those evenly.
  const bool at_noise_floor = points.z < central_resolutions * precision.resolution(site.y);
  if (walk == Walk::star && at_noise_floor && taken.unknown == 0) {
    const Vector mirror = box.beside(points.foot, linalg::along(points.foot, -1, points.corner));
    const Differences back = co_await differences(points.foot, taken.value, mirror, walk, box);
    taken.slopes = linalg::times(0.5, linalg::along(taken.slopes, 1, back.slopes));
    taken.evaluations += back.evaluations;
    taken.unknown = back.unknown;
  }
  const double error = uncertainty(points, taken, precision);
  Reading reading{{std::move(points.foot), taken.value, std::move(taken.slopes), error},
                  taken.unknown == 0,
                  taken.evaluations};
  drop_pinned_slopes(site.y, box, reading.gradient);
  co_return reading;
}

}  // namespace ldgbm::methods::plus

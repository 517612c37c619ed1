#include "sampling.hpp"

#include <cmath>

#include "gauge.hpp"

namespace ldgbm::methods::plus {
namespace {

using linalg::norm;

// A gradient with a larger error than this share of it has crossed a kink.
constexpr double spoilt_share = 0.03;
// A direction is new if it is this many times its error, and this share of the steepest gradient.
constexpr double new_over_error = 10;
constexpr double new_share = 0.003;
// So many gradients in a row without one end the sampling.
constexpr std::size_t idle_samples = 3;

/// What is left of `vector` at right angles to an orthonormal basis. A second pass mends the rounding of the
/// first.
Vector beyond(const std::vector<Vector>& basis, Vector vector) {
  for (int pass = 0; pass < 2; ++pass)
    for (const Vector& known : basis) linalg::add_multiple(-linalg::dot(known, vector), known, vector);
  return vector;
}

}  // namespace

Generator<Samples> sample_gradients(const Vector& x, Precision precision, const Frame& frame, const Box& box,
                                    support::Random& random) {
  const std::size_t n = x.size();
  const std::size_t most = 2 * std::min(n, affordable_dimension) + idle_samples;
  Gauge gauge(n);
  gauge.be_careful();
  std::vector<Plane> planes;
  std::vector<Vector> basis;
  double steepest = 0;
  for (std::size_t taken = 0, idle = 0; taken < most && idle < idle_samples && basis.size() < n; ++taken) {
    const Vector way = beyond(basis, random_direction(n, random));
    const double rise = std::max(precision.slope() * precision.spread(), steepest);
    const Site site{box.along(x, 1 / norm(way), way), std::nullopt, 1, 1, rise};
    const Gauge::Reading reading = co_await gauge.read(site, precision, box, random);
    if (!reading.complete) {
      ++idle;
      continue;
    }
    const Gradient& gradient = reading.gradient;
    precision.learn(gradient, frame.graininess(gradient.slopes));
    const double error = gradient.uncertainty * std::sqrt(static_cast<double>(n));
    if (error > spoilt_share * norm(gradient.slopes)) continue;

    planes.push_back({gradient.slopes, 0, gradient.uncertainty});
    steepest = std::max(steepest, norm(gradient.slopes));
    const Vector rest = beyond(basis, gradient.slopes);
    const bool is_new = norm(rest) > std::max(new_over_error * error, new_share * steepest);
    if (is_new) basis.push_back(linalg::times(1 / norm(rest), rest));
    idle = is_new ? 0 : idle + 1;
  }
  co_return Samples{std::move(planes), basis.size()};
}

}  // namespace ldgbm::methods::plus

#include "ldgbm/core/output_noise.hpp"

#include "ldgbm/core/decimal.hpp"
#include "ldgbm/core/parameters.hpp"

namespace ldgbm::methods {
namespace {

using linalg::along;

// A second point lies at this uneven share of the step, or rounding a straight output would leave it
// straight.
constexpr double second_share = 0.62;

// A linearisation error holds the noise of two values.
constexpr double noise_per_error = 0.7;

// The error of a printed output is uniform over a unit in the last place.
constexpr double error_per_unit = 0.29;

}  // namespace

OutputNoise::OutputNoise(const Outputs& shape, double stated)
    : terms_(shape.terms),
      stated_(stated),
      levels_(linalg::zeros(shape.size())),
      measured_at_(levels_),
      rounding_(levels_) {}

Generator<OutputNoise> OutputNoise::measure(const Sample& at, const Jacobian& jacobian, View multipliers,
                                            Vector direction, bool force, const Box& box) const {
  const std::size_t count = at.y.size();
  const Vector norms = jacobian.norms(direction);
  Vector levels = linalg::zeros(count);
  std::vector<bool> changed(count);
  double last_spacing = spacing_;
  double spacing =
      std::max(tuning::output_noise.least_spacing, spacing_ / tuning::output_noise.spacing_growth);
  for (bool waiting = true; waiting && spacing <= tuning::output_noise.most_spacing;
       spacing *= tuning::output_noise.spacing_growth) {
    last_spacing = spacing;
    const Sample near = co_await sample_at(box.beside(at.x, linalg::times(spacing, direction)));
    if (near.failed()) direction = linalg::times(-1, direction);
    if (near.failed() || near.x == at.x) continue;
    Vector residual = jacobian.linearisation_error(at, near);
    bool puzzling = force;
    for (std::size_t i = 0; i < count; ++i)
      puzzling =
          puzzling || std::abs(residual(i)) > std::max(tuning::output_noise.own_error * spacing * norms(i),
                                                       tuning::output_noise.clear_of_rounding * rounding_(i));

    // A second point on the line cancels the error of the Jacobian.
    Vector rough = beyond_rounding_ ? residual : linalg::zeros(count);
    if (puzzling && !beyond_rounding_) {
      const Sample nearer = co_await sample_at(box.along(at.x, second_share, along(near.x, -1, at.x)));
      if (!nearer.failed()) rough = along(jacobian.linearisation_error(at, nearer), -second_share, residual);
    }
    waiting = false;
    for (std::size_t i = 0; i < count; ++i) {
      if (changed[i]) continue;
      const double change = std::abs(near.y(i) - at.y(i));
      // Rounding cannot hide a change that is larger than the output itself. Such an output is level here.
      if (change == 0 && at.y(i) != 0 && std::abs(residual(i)) > std::abs(at.y(i))) residual(i) = 0;
      // Among thousands, so is many a one that is clipped at 0.
      if (change == 0 && at.y(i) == 0 && jacobian.pattern().sparse()) residual(i) = 0;
      changed[i] = change > 0;
      // An output that should have changed, and did not, is rounded by about that much or more.
      levels(i) = changed[i] ? std::min(change, std::max(noise_per_error * std::abs(rough(i)), levels(i)))
                             : std::abs(residual(i));
      waiting = waiting || (!changed[i] && multipliers[i] != 0 &&
                            levels(i) > rounding_(i) * tuning::output_noise.clear_of_rounding);
    }
  }
  OutputNoise found = *this;
  found.spacing_ = last_spacing;
  found.adopt(std::move(levels), at.y, multipliers);
  co_return found;
}

void OutputNoise::adopt(Vector levels, const Vector& y, View multipliers) {
  const auto mixed = [multipliers](const Vector& errors) {
    return linalg::norm(linalg::entrywise_product(multipliers, errors));
  };
  for (std::size_t i = 0; i < y.size() && beyond_rounding_; ++i) {
    const double fallen = std::abs(y(i)) < std::abs(measured_at_(i)) ? std::abs(y(i) / measured_at_(i)) : 1;
    levels(i) = std::max(levels(i), tuning::output_noise.memory * fallen * levels_(i));
  }
  beyond_rounding_ = mixed(levels) > tuning::output_noise.clear_of_rounding * mixed(rounding_);
  levels_ = beyond_rounding_ ? std::move(levels) : linalg::zeros(y.size());
  measured_at_ = y;
}

void OutputNoise::note_rounding(const Sample& at, const Jacobian& jacobian,
                                const JacobianEstimate& estimate) {
  const Vector through_x = jacobian.norms(at.x);
  for (std::size_t i = 0; i < at.y.size(); ++i) {
    const linalg::Row row = jacobian.row(i);
    double unit = infinity;
    for (std::size_t k = 0, seen = 0;
         k < 2 * row.size() && seen < tuning::output_noise.printed_samples && unit > 0; ++k) {
      const View y = estimate.arms[row.column(k / 2)][k % 2].y;
      if (y.empty() || y[i] == at.y(i) || y[i] == 0) continue;
      unit = std::min(unit, decimal_of(y[i]).last_place());
      ++seen;
    }
    if (unit < infinity && at.y(i) != 0) unit = std::min(unit, decimal_of(at.y(i)).last_place());
    const double last_bits = 0.5 * linalg::epsilon * (std::abs(at.y(i)) + through_x(i));
    // If nothing changed, the digits that were seen before still hold.
    rounding_(i) = std::max(
        last_bits, unit < infinity ? error_per_unit * unit : std::min(rounding_(i), std::abs(at.y(i))));
  }
  std::vector<double> shares;
  for (std::size_t i = 0; i < at.y.size(); ++i)
    if (at.y(i) != 0) shares.push_back((*this)[i] / std::abs(at.y(i)));
  std::ranges::sort(shares);
  relative_ = shares.empty() ? 0 : shares[(shares.size() - 1) / 2];
}

double OutputNoise::of_mixture(View multipliers) const {
  Vector errors = linalg::copy_of(multipliers);
  for (std::size_t i = 0; i < errors.size(); ++i) errors(i) *= (*this)[i];
  return linalg::norm(errors);
}

}  // namespace ldgbm::methods

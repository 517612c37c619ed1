#include "poles.hpp"
#include "ldgbm/sqp/parameters.hpp"

namespace ldgbm::methods::sqp {

void Poles::note_trial(View from, View to, double ratio) {
  for (std::size_t j = 0; j < from.size() && ratio <= -tuning::poles.wild_ratio; ++j) {
    if (!never_negative(j) || to[j] >= tuning::poles.near_zero * from[j]) continue;
    met_ = true;
    heights_(j) = from[j];
  }
}

void Poles::measure(const Sample& at, const Jacobian& jacobian, Vector typical_x) {
  if (!box_.bounded()) return;
  for (std::size_t j = 0; j < typical_x.size(); ++j) {
    if (never_negative(j)) typical_x(j) = std::min(typical_x(j), at.x(j));
    heights_(j) = std::max(heights_(j), at.x(j));
  }
  const Vector norms = jacobian.norms(typical_x);
  spans_.fill(infinity);
  jacobian.for_each([&](std::size_t i, std::size_t j, double slope) {
    // An active constraint is 0, so its gradient gives its size.
    const double size = std::abs(at.y(i)) + norms(i);
    if (size > 0 && slope != 0) spans_(j) = std::min(spans_(j), size / std::abs(slope));
  });
}

void Poles::limit_scales(View x, Vector& scales) const {
  for (std::size_t j = 0; j < x.size() && met_; ++j)
    if (never_negative(j) && x[j] > 0)
      scales(j) = std::min(scales(j), std::max(x[j], tuning::poles.span_share * spans_(j)));
}

double Poles::loss_within(double radius) {
  return std::clamp(tuning::poles.loss_per_radius * radius, tuning::poles.least_loss,
                    tuning::poles.most_loss);
}

void Poles::limit_steps(View x, double loss, Box& steps) const {
  for (std::size_t j = 0; j < x.size() && met_; ++j)
    if (never_negative(j) && x[j] >= tuning::poles.harmless_share * heights_(j))
      steps.lower(j) = std::max(steps.lower(j), -loss * x[j]);
}

}  // namespace ldgbm::methods::sqp

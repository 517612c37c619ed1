#include "proximal.hpp"

#include <cmath>
#include "ldgbm/bundle/parameters.hpp"

namespace ldgbm::methods::bundle {

void ProximalParameter::learn(double flatness, const linalg::Metric& metric) {
  flattest_ = std::max(flatness, flattest_);
  latest_ = flatness;
  if (metric.size() == 0) base_ = flatness;
}

// Once the pairs cover all directions, changing the base is futile and costs precision. So it stays within
// the curvatures seen, and the root of the excess goes into the overall factor. That in turn seeps back into
// the base.
void ProximalParameter::stretch(double factor, const linalg::Metric& metric) {
  const double root = std::sqrt(overall_);
  const double kept_overall =
      std::min(root * std::sqrt(root), tuning::proximal.most_overall);  // overall^(3/4)
  const double wanted = base_ * factor * overall_ / kept_overall;
  base_ = wanted;
  overall_ = kept_overall;
  if (metric.size() == 0) return;
  base_ = std::min(std::max(wanted, tuning::proximal.least_over_usual * metric.usual_base()),
                   tuning::proximal.most_over_flattest * flattest_);
  overall_ = std::clamp(overall_ * std::sqrt(wanted / base_), 1.0, tuning::proximal.most_overall);
}

}  // namespace ldgbm::methods::bundle

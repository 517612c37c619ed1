#include "boldness.hpp"

#include <cmath>

namespace ldgbm::methods::plus {
namespace {

// The base stays from this multiple of L-BFGS's usual one, which a kink makes far too small,
constexpr double least_over_usual = 5;
// to this multiple of the flattest curvature seen.
constexpr double most_over_flattest = 100;
constexpr double max_trust = 1e3;

}  // namespace

void Boldness::learn(double flatness, const linalg::Metric& metric) {
  flattest_ = std::max(flatness, flattest_);
  if (metric.size() == 0) base_ = flatness;
}

// Once the pairs cover all directions, changing the base is futile and costs precision. So it stays within
// the curvatures seen, and the root of the excess goes into the trust. That in turn seeps back into the base.
void Boldness::stretch(double factor, const linalg::Metric& metric) {
  const double root = std::sqrt(trust_);
  const double kept_trust = std::min(root * std::sqrt(root), max_trust);  // trust^(3/4)
  const double wanted = base_ * factor * trust_ / kept_trust;
  base_ = wanted;
  trust_ = kept_trust;
  if (metric.size() == 0) return;
  base_ = std::min(std::max(wanted, least_over_usual * metric.usual_base()), most_over_flattest * flattest_);
  trust_ = std::clamp(trust_ * std::sqrt(wanted / base_), 1.0, max_trust);
}

}  // namespace ldgbm::methods::plus

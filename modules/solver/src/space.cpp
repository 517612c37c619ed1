#include "space.hpp"

#include <cmath>
#include <limits>

namespace ldgbm::solver {

Space::Space(const Settings& settings, linalg::View scale, bool with_fixed) : start_(settings.start) {
  constexpr double largest = std::numeric_limits<double>::max();
  const methods::Box box = settings.box();
  free_.reserve(start_.size());
  for (std::size_t j = 0; j < start_.size(); ++j) {
    const double unit = scale.empty() ? 1 : scale[j];
    identity_ = identity_ && unit == 1 && std::isinf(box.lower(j)) && std::isinf(box.upper(j));
    moderate_ = moderate_ && support::is_moderate(unit) && std::fpclassify(box.lower(j)) != FP_SUBNORMAL &&
                std::fpclassify(box.upper(j)) != FP_SUBNORMAL;
    if (with_fixed || box.lower(j) < box.upper(j))
      free_.push_back({j, unit, std::max(box.lower(j), -largest), std::min(box.upper(j), largest)});
  }
}

void Space::write(const double* y, std::size_t begin, std::size_t end, double* x) const {
  if (begin == end || (end == begin + 1 && write_quickly(y, begin, x))) return;
  if (identity_)
    std::copy(y + begin, y + end, x + begin);
  else
    write_guarded(y, begin, end, x);
}

void Space::write_guarded(const double* y, std::size_t begin, std::size_t end, double* x) const {
  const support::DefaultArithmetic guard;
  for (std::size_t j = begin; j < end; ++j) map_one(y, j, x);
}

Vector Space::to_method(linalg::View x) const {
  Vector y = linalg::zeros(size());
  for (std::size_t j = 0; j < size(); ++j) y(j) = x[free_[j].index] / free_[j].scale;
  return y;
}

void Space::gradient_to_method(linalg::View gradient, std::span<double> scaled) const {
  for (std::size_t j = 0; j < size(); ++j) scaled[j] = gradient[free_[j].index] * free_[j].scale;
}

}  // namespace ldgbm::solver

#include "space.hpp"

#include <cmath>
#include <limits>

namespace ldgbm::solver {

Space::Space(const Vector& start, const methods::Box& box, const Vector& scale) : start_(start) {
  constexpr double largest = std::numeric_limits<double>::max();
  free_.reserve(start.size());
  for (std::size_t j = 0; j < start.size(); ++j) {
    identity_ = identity_ && scale(j) == 1 && std::isinf(box.lower(j)) && std::isinf(box.upper(j));
    if (box.lower(j) < box.upper(j))
      free_.push_back({j, scale(j), std::max(box.lower(j), -largest), std::min(box.upper(j), largest)});
  }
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

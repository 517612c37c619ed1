#include "ldgbm/core/scaled_steps.hpp"

#include <cmath>

namespace ldgbm::methods {

double length_of(View step, View scales) {
  double length = 0;
  for (std::size_t j = 0; j < step.size(); ++j) length = std::max(length, std::abs(step[j]) / scales[j]);
  return length;
}

double euclidean_length_of(View step, View scales) {
  double sum = 0;
  for (std::size_t j = 0; j < step.size(); ++j) sum += step[j] / scales[j] * (step[j] / scales[j]);
  return std::sqrt(sum);
}

Vector random_steps(double share, Vector scales, support::Random& random) {
  for (double& scale_j : scales) {
    scale_j *= share * random.sign();
    scale_j *= random.uniform(0.5, 1);
  }
  return scales;
}

Vector difference_steps(double share, Vector scales, const Vector& x, const Box& box,
                        support::Random& random) {
  Vector steps = random_steps(share, std::move(scales), random);
  for (std::size_t j = 0; j < steps.size(); ++j)
    steps(j) = std::copysign(std::max(std::abs(steps(j)), box.least_move(j, x(j))), steps(j));
  return steps;
}

Vector random_direction(std::size_t n, support::Random& random) {
  Vector direction = linalg::zeros(n);
  for (double& entry : direction) {
    const double draw = random.uniform(-0.5, 0.5);
    entry = draw + std::copysign(0.5, draw);
  }
  const double length = linalg::norm(direction);
  for (double& entry : direction) entry /= length;
  return direction;
}

}  // namespace ldgbm::methods

#include "certificate.hpp"

#include "ldgbm/bundle/parameters.hpp"
#include "ldgbm/linalg/simplex.hpp"

namespace ldgbm::methods::bundle {

// |v| <= |v|^2 / (2 wanted) + wanted / 2, with equality where it matters. So the simplex problem finds the
// mixture.
double greatest_reduction(const std::vector<Plane>& planes, View half_axes, double wanted) {
  std::vector<Vector> gradient;
  std::vector<const double*> rows;
  std::vector<double> localities;
  std::vector<double> magnitudes;
  for (const Plane& plane : planes) {
    gradient.push_back(linalg::entrywise_product(plane.gradient, half_axes));
    rows.push_back(gradient.back().data());
    magnitudes.push_back(linalg::dot(gradient.back(), gradient.back()));
    const bool sharp = plane.uncertainty < tuning::termination.sharp_share * linalg::max_abs(plane.gradient);
    localities.push_back(plane.locality + plane.uncertainty * (sharp ? 1 : linalg::max_abs(half_axes)));
  }
  if (gradient.empty()) return infinity;
  const auto fill_row = [&](std::size_t i, std::span<double> row) {
    linalg::dots(rows, std::array{rows[i]}, half_axes.size(), row);
  };
  std::vector<double> weights(gradient.size());
  linalg::minimize_on_simplex(linalg::LazyGram{fill_row, magnitudes}, linalg::times(wanted, localities),
                              linalg::filled(gradient.size(), 1), weights);
  Vector mixture = linalg::zeros(half_axes.size());
  linalg::combine(rows, weights, mixture);
  return linalg::dot(weights, localities) + linalg::norm(mixture);
}

}  // namespace ldgbm::methods::bundle

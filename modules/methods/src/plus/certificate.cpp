#include "certificate.hpp"

#include "ldgbm/linalg/simplex.hpp"

namespace ldgbm::methods::plus {
namespace {

// Planes that surround a point still do when each is tilted by this share. So such an error counts over a
// distance of 1 only, and a larger one over the whole ellipsoid.
constexpr double sharp_share = 1e-4;

}  // namespace

// |v| <= |v|^2 / (2 wanted) + wanted / 2, with equality where it matters. So the simplex problem finds the
// mixture.
double greatest_fall(const std::vector<Plane>& planes, linalg::View half_axes, double wanted) {
  std::vector<Vector> slopes;
  std::vector<const double*> rows;
  std::vector<double> localities;
  std::vector<double> magnitudes;
  for (const Plane& plane : planes) {
    slopes.push_back(linalg::entrywise_product(plane.slopes, half_axes));
    rows.push_back(slopes.back().data());
    magnitudes.push_back(linalg::dot(slopes.back(), slopes.back()));
    const bool sharp = plane.uncertainty < sharp_share * linalg::max_abs(plane.slopes);
    localities.push_back(plane.locality + plane.uncertainty * (sharp ? 1 : linalg::max_abs(half_axes)));
  }
  if (slopes.empty()) return linalg::infinity;
  const auto fill_row = [&](std::size_t i, std::span<double> row) {
    linalg::dots(rows, std::array{rows[i]}, half_axes.size(), row);
  };
  std::vector<double> weights(slopes.size());
  linalg::minimize_on_simplex(linalg::LazyGram{fill_row, magnitudes}, linalg::times(wanted, localities),
                              linalg::filled(slopes.size(), 1), weights);
  Vector mixture = linalg::zeros(half_axes.size());
  linalg::combine(rows, weights, mixture);
  return linalg::dot(weights, localities) + linalg::norm(mixture);
}

}  // namespace ldgbm::methods::plus

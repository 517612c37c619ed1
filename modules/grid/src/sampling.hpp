#pragma once

#include "database.hpp"
#include "ldgbm/support/random.hpp"

namespace ldgbm::methods::grid {

/// A search for one value with kinks, along whose valleys a descent stalls. Near a kinked minimum f is a
/// cone, so its square is roughly a quadratic, at every distance. Each round fits a quadratic to
///     g = (1 + (f - best f) / depth)^2,
/// and samples an ellipsoid around its minimum. The ellipsoid takes on the shape of the level sets, as the
/// covariance of an evolution strategy does, and the depth follows that of the cone's tip below the best
/// point.
class Sampling {
 public:
  /// The references must outlive it.
  Sampling(const Lattice& lattice, Database& database);

  /// One round. A gain of no more than `slack` does not count as one.
  Generator<> iterate(double slack, support::Random& random);
  [[nodiscard]] bool ended() const;
  /// Whether it has ended for want of gains, and not because its turn is over.
  [[nodiscard]] bool exhausted() const;

  void transfer(checkpoint::Archive& archive);

 private:
  /// Of g, around the best point, in coordinates in which the ellipsoid is the unit ball.
  struct Fit {
    double level;
    Vector gradient;
    linalg::Table hessian;
  };

  [[nodiscard]] Fit fit(const linalg::Table& factor) const;
  [[nodiscard]] std::vector<Vector> draw(const Vector& centre, const linalg::Table& factor,
                                         support::Random& random) const;

  const Lattice& lattice_;
  Database& database_;
  linalg::Table metric_;  // the ellipsoid is the steps d with d' metric d <= 1
  double depth_ = 0;
  std::uint64_t began_at_;   // the evaluations then
  std::uint64_t gained_at_;  // and when the best assignment was found
  double gained_to_;         // the best value then
};

}  // namespace ldgbm::methods::grid

#include "locality.hpp"

#include <cmath>

#include "../gradient/linearisation.hpp"
#include "ldgbm/bundle/parameters.hpp"

namespace ldgbm::methods::bundle {
namespace {

/// A cut that lies above f(x), by more than its own error.
struct Overshoot {
  double height;
  double inverse_square;  ///< 1 / |y - x|^2
};

}  // namespace

// The paper's gamma is a parameter. Here a cut that lies above f(x) shows how far others at its distance may.
Localities measure_localities(std::span<const Cut> cuts, double noise, double step_length) {
  Localities localities{std::vector<double>(cuts.size())};
  std::vector<double> squares;
  std::vector<Overshoot> overshoots;
  squares.reserve(cuts.size());
  for (const Cut& cut : cuts) {
    const double square = squares.emplace_back(cut.squared_distance());
    const double above = -cut.error - sigmas * noise - sigmas * cut.uncertainty * std::sqrt(square);
    if (cut.is_constraint() || !(above > 0 && square > 0)) continue;
    overshoots.push_back({tuning::locality.concavity_margin * above, 1 / square});
    localities.concavity = std::max(localities.concavity, above / square);
  }
  std::vector<double>& beta = localities.beta;
  for (const auto& [height, inverse_square] : overshoots)
    for (std::size_t i = 0; i < cuts.size(); ++i)
      beta[i] = std::max(beta[i],
                         height * std::min(squares[i] * inverse_square, tuning::locality.max_extrapolation));
  for (std::size_t i = 0; i < cuts.size(); ++i) {
    const Cut& cut = cuts[i];
    const double from_slopes = cut.uncertainty * (std::sqrt(squares[i]) + step_length);
    beta[i] =
        cut.is_constraint() ? std::max(cut.error, 0.0) : std::max(beta[i], std::abs(cut.error)) + from_slopes;
  }
  return localities;
}

}  // namespace ldgbm::methods::bundle

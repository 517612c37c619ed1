#include <cmath>
#include <numbers>

#include "boxed_model.hpp"
#include "terms.hpp"

namespace ldgbm::problems {
namespace spectra {

using std::numbers::pi;
using support::Random;

/// One part of a signal at t, which is from 0 to 10.
using Part = double (*)(Point parameters, double t);

// Height, place and width.
double gaussian(Point p, double t) { return p[0] * std::exp(-0.5 * square((t - p[1]) / p[2])); }
double lorentzian(Point p, double t) { return p[0] / (1 + square((t - p[1]) / p[2])); }

// Amplitude, frequency and phase; then the damping, or the rise of the frequency.
double wave(Point p, double t) { return p[0] * std::sin(p[1] * t + p[2]); }
double damped(Point p, double t) { return wave(p, t) * std::exp(-p[3] * t); }
double chirp(Point p, double t) { return p[0] * std::sin((p[1] + p[3] * t) * t + p[2]); }

/// The true parts take their second parameter from one stretch of its range each, so that they differ.
Model signal_fit(const char* name, Loss loss, Part part, const PartBounds& bounds, std::size_t parts,
                 Random& random) {
  constexpr std::size_t samples = 80;
  Numbers truth;
  for (std::size_t j = 0; j < parts * bounds.size(); ++j) {
    const std::size_t k = j / bounds.size();
    const auto [lower, upper] = bounds[j % bounds.size()];
    double share = random.uniform(0.15, 0.85);
    if (j % bounds.size() == 1) share = (static_cast<double>(k) + share) / static_cast<double>(parts);
    truth.push_back(lower + share * (upper - lower));
  }
  const auto signal = [part, width = bounds.size()](Point x) {
    Numbers y(samples);
    for (std::size_t i = 0; i < samples; ++i)
      for (std::size_t j = 0; j < x.size(); j += width)
        y[i] += part(x.subspan(j, width), 10 * static_cast<double>(i) / (samples - 1));
    return y;
  };
  const auto residuals = [signal, data = signal(truth)](Point x) {
    Numbers y = signal(x);
    for (std::size_t i = 0; i < samples; ++i) y[i] -= data[i];
    return y;
  };
  return boxed_model({name, {loss, samples}, residuals, {}}, bounds, parts, random);
}

/// Each sensor knows its distance from the three before it, and the first three are anchors.
Model sensors(std::size_t count, Random& random) {
  constexpr std::size_t anchors = 3;
  Numbers truth(2 * (anchors + count));
  for (double& coordinate : truth) coordinate = random.uniform(0, 10);
  const auto distances = [](Point places) {
    Numbers y;
    for (std::size_t j = 2 * anchors; j < places.size(); j += 2)
      for (std::size_t i = j - 2 * anchors; i < j; i += 2)
        y.push_back(std::sqrt(square(places[j] - places[i]) + square(places[j + 1] - places[i + 1])));
    return y;
  };
  const auto residuals = [=, data = distances(truth)](Point x) {
    Numbers places = truth;
    std::ranges::copy(x, places.begin() + 2 * anchors);
    Numbers y = distances(places);
    for (std::size_t i = 0; i < y.size(); ++i) y[i] -= data[i];
    return y;
  };
  return boxed_model({"sensors", {Loss::sum_of_squares, anchors * count}, residuals, {}}, {{0, 10}},
                     2 * count, random);
}

}  // namespace spectra

std::vector<Model> multimodal_fits(std::uint64_t seed) {
  using namespace spectra;
  using enum Loss;
  Random random(seed, 0xf175);
  const PartBounds peak{{0, 3}, {0, 10}, {0.1, 0.6}};
  const PartBounds tone{{0, 2}, {0.5, 12}, {-pi, pi}};
  const PartBounds fading{{0, 2}, {0.5, 12}, {-pi, pi}, {0, 0.4}};
  return {signal_fit("3 gaussian peaks", sum_of_squares, gaussian, peak, 3, random),
          signal_fit("5 lorentzian peaks", sum_of_squares, lorentzian, peak, 5, random),
          signal_fit("2 peaks, absolute", sum_of_abs, gaussian, peak, 2, random),
          signal_fit("1 frequency, absolute", sum_of_abs, wave, tone, 1, random),
          signal_fit("3 frequencies", sum_of_squares, wave, tone, 3, random),
          signal_fit("2 damped waves", sum_of_squares, damped, fading, 2, random),
          signal_fit("chirp", sum_of_squares, chirp, fading, 1, random),
          sensors(6, random)};
}

}  // namespace ldgbm::problems

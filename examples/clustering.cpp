// Places k centres so that the mean squared distance of each point to its nearest centre is least. That
// function has a kink wherever a point changes its centre, and many local minima.
#include <algorithm>
#include <array>
#include <cmath>
#include <cstdio>
#include <ldgbm/ldgbm.hpp>
#include <random>
#include <vector>

namespace {

struct Place {
  double x;
  double y;
};

constexpr std::array<Place, 6> sources{{{1, 1}, {2.5, 1.5}, {8, 1}, {1.5, 8}, {7, 7.5}, {8.5, 8.5}}};
constexpr std::size_t points_per_source = 50;

/// Each is uniform in a square of side 1 around its source.
std::vector<Place> generate_points() {
  std::seed_seq seed{2026};
  std::mt19937 random(seed);
  const auto offset = [&] { return 0x1p-32 * static_cast<double>(random()) - 0.5; };
  std::vector<Place> points;
  for (const Place& source : sources)
    for (std::size_t i = 0; i < points_per_source; ++i)
      points.push_back({source.x + offset(), source.y + offset()});
  return points;
}

}  // namespace

int main() {
  const std::vector<Place> points = generate_points();
  const auto scatter = [&](std::span<const double> centres) {
    double sum = 0;
    for (const Place& point : points) {
      double nearest = HUGE_VAL;
      for (std::size_t j = 0; j < centres.size(); j += 2)
        nearest =
            std::min(nearest, std::pow(point.x - centres[j], 2) + std::pow(point.y - centres[j + 1], 2));
      sum += nearest;
    }
    return sum / static_cast<double>(points.size());
  };

  // A poor guess: centres along the diagonal.
  std::vector<double> guess;
  for (std::size_t k = 1; k <= sources.size(); ++k)
    guess.insert(guess.end(), 2, 1.4 * static_cast<double>(k));
  ldgbm::Options options;
  options.lower = ldgbm::Vector(ldgbm::Vector::shape_type{guess.size()}, 0.0);
  options.upper = ldgbm::Vector(ldgbm::Vector::shape_type{guess.size()}, 10.0);
  options.starts = 20;
  const ldgbm::Result result = ldgbm::minimize(scatter, guess, options);

  std::printf("%s\n", result.message.c_str());
  for (const ldgbm::Minimum& minimum : result.minima)
    std::printf("scatter %.4f, from %d of the starts\n", minimum.value, static_cast<int>(minimum.count));
  for (std::size_t j = 0; j < result.x.size(); j += 2)
    std::printf("centre %.1f %.1f\n", result.x(j), result.x(j + 1));
}

#include <cmath>
#include <limits>
#include <numbers>
#include <numeric>

#include "boxed_model.hpp"
#include "ldgbm/support/text.hpp"
#include "terms.hpp"

namespace ldgbm::problems {
namespace arranged {

using std::numbers::pi;
using support::concat;
using support::Random;

/// Between each two of the points in x.
Numbers squared_distances(Point x, std::size_t dimension) {
  Numbers all;
  for (std::size_t a = 0; a < x.size(); a += dimension) {
    for (std::size_t b = 0; b < a; b += dimension) {
      double& sum = all.emplace_back();
      for (std::size_t j = 0; j < dimension; ++j) sum += square(x[a + j] - x[b + j]);
    }
  }
  return all;
}

Numbers negated_distances(Point x) {
  Numbers y = squared_distances(x, 2);
  for (double& entry : y) entry = -std::sqrt(entry);
  return y;
}

/// Points as far apart as they can be, which is a packing of equal circles.
Model in_a_square(std::size_t count, double distance, Random& random) {
  return boxed_model(
      {concat(count, " in a square"), {Loss::max, count * (count - 1) / 2}, negated_distances, {}, -distance},
      {{0, 1}}, 2 * count, random);
}

/// Each has a radius and an angle. For 7 to 9 points one is in the middle, and the others are on the rim.
Model in_a_disc(std::size_t count, Random& random) {
  const auto terms = [](Point polar) {
    Numbers x;
    for (std::size_t j = 0; j < polar.size(); j += 2)
      x.insert(x.end(), {polar[j] * std::cos(polar[j + 1]), polar[j] * std::sin(polar[j + 1])});
    return negated_distances(x);
  };
  const double distance = 2 * std::sin(pi / static_cast<double>(count - 1));
  return boxed_model(
      {concat(count, " in a disc"), {Loss::max, count * (count - 1) / 2}, terms, {}, -distance},
      {{0, 1}, {-2 * pi, 2 * pi}}, count, random);
}

Model lennard_jones(std::size_t atoms, double energy, Random& random) {
  const auto potential = [](Point x) {
    double sum = 0;
    for (const double r2 : squared_distances(x, 3)) sum += 4 * (1 / (r2 * r2 * r2) - 1) / (r2 * r2 * r2);
    return Numbers{sum};
  };
  return boxed_model({concat(atoms, " atoms"), {}, potential, {}, energy}, {{-1.5, 1.5}}, 3 * atoms, random);
}

/// Points in a space, and the mean distance of each from its nearest centre: squared, or in the 1-norm.
struct Clustering {
  std::size_t dimension;
  bool medians;
  Numbers points{};

  [[nodiscard]] std::pair<double, std::size_t> nearest(Point centres, std::size_t point) const {
    std::pair best(std::numeric_limits<double>::infinity(), std::size_t{0});
    for (std::size_t centre = 0; centre < centres.size(); centre += dimension) {
      double distance = 0;
      for (std::size_t j = 0; j < dimension; ++j) {
        const double offset = points[point + j] - centres[centre + j];
        distance += medians ? std::abs(offset) : square(offset);
      }
      best = std::min(best, {distance, centre});
    }
    return best;
  }

  Numbers operator()(Point centres) const {
    double sum = 0;
    for (std::size_t point = 0; point < points.size(); point += dimension)
      sum += nearest(centres, point).first;
    return {sum * static_cast<double>(dimension) / static_cast<double>(points.size())};
  }

  /// A step of Lloyd's method.
  void move_to_middles(Numbers& centres) const {
    std::vector<Numbers> members(centres.size());
    for (std::size_t point = 0; point < points.size(); point += dimension)
      for (std::size_t j = 0, centre = nearest(centres, point).second; j < dimension; ++j)
        members[centre + j].push_back(points[point + j]);
    for (std::size_t j = 0; j < centres.size(); ++j) {
      Numbers& all = members[j];
      if (all.empty()) continue;
      std::ranges::sort(all);
      centres[j] = medians ? all[all.size() / 2]
                           : std::accumulate(all.begin(), all.end(), 0.0) / static_cast<double>(all.size());
    }
  }
};

/// Its optimum is the best of many runs of Lloyd's method, from centres among the points.
Model clustering(std::size_t clusters, std::size_t dimension, bool medians, Random& random) {
  constexpr int runs = 300;
  constexpr int steps = 15;
  Clustering task{dimension, medians};
  for (std::size_t k = 0; k < clusters; ++k) {
    Numbers centre(dimension);
    for (double& coordinate : centre) coordinate = random.uniform(1, 9);
    for (std::size_t count = 5 + random.below(20); count > 0; --count)
      for (const double coordinate : centre) task.points.push_back(coordinate + random.uniform(-0.8, 0.8));
  }
  double least = std::numeric_limits<double>::infinity();
  for (int run = 0; run < runs; ++run) {
    Numbers centres;
    while (centres.size() < clusters * dimension) {
      const Point point =
          Point(task.points).subspan(dimension * random.below(task.points.size() / dimension), dimension);
      centres.insert(centres.end(), point.begin(), point.end());
    }
    for (int step = 0; step < steps; ++step) task.move_to_middles(centres);
    least = std::min(least, task(centres).front());
  }
  return boxed_model(
      {concat(clusters, medians ? " medians in " : " means in ", dimension, "-d"), {}, task, {}, least},
      {{0, 10}}, clusters * dimension, random);
}

}  // namespace arranged

// The distances in a square are those of Graham (6), Schaer (7) and de Groot, Peikert and Wuertz (10), and
// the energy is that of Hoare and Pal.
std::vector<Model> arrangements(std::uint64_t seed) {
  using namespace arranged;
  Random random(seed, 0xa77a);
  return {in_a_square(6, std::sqrt(13.0) / 6, random),
          in_a_square(7, 4 - 2 * std::sqrt(3.0), random),
          in_a_square(10, 0.421279543983903, random),
          in_a_disc(8, random),
          lennard_jones(7, -16.505384, random),
          clustering(4, 2, false, random),
          clustering(7, 2, false, random),
          clustering(4, 3, true, random)};
}

}  // namespace ldgbm::problems

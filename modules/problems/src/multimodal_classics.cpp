#include <array>
#include <cmath>
#include <numbers>

#include "boxed_model.hpp"
#include "draft.hpp"
#include "ldgbm/support/text.hpp"
#include "rotation.hpp"
#include "terms.hpp"

namespace ldgbm::problems {
namespace classics {

using std::numbers::pi;
using support::Random;
using Function = double (*)(Point);

double rastrigin(Point x) {
  double sum = 0;
  for (const double t : x) sum += t * t + 10 * (1 - std::cos(2 * pi * t));
  return sum;
}

double ackley(Point x) {
  double squares = 0;
  double cosines = 0;
  for (const double t : x) {
    squares += t * t;
    cosines += std::cos(2 * pi * t);
  }
  const auto n = static_cast<double>(x.size());
  return 20 * (1 - std::exp(-0.2 * std::sqrt(squares / n))) + std::numbers::e - std::exp(cosines / n);
}

double griewank(Point x) {
  double sum = 1;
  double product = 1;
  for (std::size_t j = 0; j < x.size(); ++j) {
    sum += square(x[j]) / 4000;
    product *= std::cos(x[j] / std::sqrt(static_cast<double>(j + 1)));
  }
  return sum - product;
}

/// With its minimum moved to 0.
double levy(Point x) {
  double sum = square(std::sin(pi * (1 + x.front() / 4)));
  for (std::size_t j = 0; j < x.size(); ++j) {
    const double w = 1 + x[j] / 4;
    sum += square(w - 1) *
           (1 + (j + 1 < x.size() ? 10 * square(std::sin(pi * w + 1)) : square(std::sin(2 * pi * w))));
  }
  return sum;
}

/// Likewise.
double styblinski_tang(Point x) {
  constexpr double solution = -2.903534027771177;
  const auto term = [](double t) { return 0.5 * (square(t * t) - 16 * t * t + 5 * t); };
  double sum = 0;
  for (const double t : x) sum += term(t + solution) - term(solution);
  return sum;
}

double schwefel(Point x) {
  double sum = 0;
  for (const double t : x) sum -= t * std::sin(std::sqrt(std::abs(t)));
  return sum;
}

double michalewicz(Point x) {
  double sum = 0;
  for (std::size_t j = 0; j < x.size(); ++j)
    sum -= std::sin(x[j]) * std::pow(std::sin(static_cast<double>(j + 1) * square(x[j]) / pi), 20);
  return sum;
}

double shekel(Point x) {
  // The place of each well, and the inverse of its depth.
  constexpr std::array<std::array<double, 5>, 10> wells{{{4, 4, 4, 4, 0.1},
                                                         {1, 1, 1, 1, 0.2},
                                                         {8, 8, 8, 8, 0.2},
                                                         {6, 6, 6, 6, 0.4},
                                                         {3, 7, 3, 7, 0.4},
                                                         {2, 9, 2, 9, 0.6},
                                                         {5, 5, 3, 3, 0.3},
                                                         {8, 1, 8, 1, 0.7},
                                                         {6, 2, 6, 2, 0.5},
                                                         {7, 3.6, 7, 3.6, 0.5}}};
  double sum = 0;
  for (const auto& well : wells) {
    double denominator = well.back();
    for (std::size_t j = 0; j < x.size(); ++j) denominator += square(x[j] - well[j]);
    sum -= 1 / denominator;
  }
  return sum;
}

double hartmann(Point x) {
  using Table = std::array<std::array<double, 6>, 4>;
  constexpr std::array depths{1.0, 1.2, 3.0, 3.2};
  constexpr Table rates{{{10, 3, 17, 3.5, 1.7, 8},
                         {0.05, 10, 17, 0.1, 8, 14},
                         {3, 3.5, 1.7, 10, 17, 8},
                         {17, 8, 0.05, 10, 0.1, 14}}};
  constexpr Table places{{{0.1312, 0.1696, 0.5569, 0.0124, 0.8283, 0.5886},
                          {0.2329, 0.4135, 0.8307, 0.3736, 0.1004, 0.9991},
                          {0.2348, 0.1451, 0.3522, 0.2883, 0.3047, 0.6650},
                          {0.4047, 0.8828, 0.8732, 0.5743, 0.1091, 0.0381}}};
  double sum = 0;
  for (std::size_t i = 0; i < depths.size(); ++i) {
    double exponent = 0;
    for (std::size_t j = 0; j < x.size(); ++j) exponent += rates[i][j] * square(x[j] - places[i][j]);
    sum -= depths[i] * std::exp(-exponent);
  }
  return sum;
}

Model as_published(const char* name, Function f, std::size_t n, std::pair<double, double> bounds,
                   double optimum, Random& random) {
  return boxed_model({name, {}, [f](Point x) { return Numbers{f(x)}; }, {}, optimum}, {bounds}, n, random);
}

/// `f` has its minimum of 0 at 0. That is moved by up to half the radius of the box.
Model turned(const char* name, Function f, std::size_t n, double radius, Random& random) {
  const Rotation rotation(n, random);
  const auto value = [=, solution = draw_numbers(n, radius / 2, random)](Point x) {
    Numbers y(n);
    for (std::size_t j = 0; j < n; ++j) y[j] = x[j] - solution[j];
    rotation.apply(y);
    return Numbers{f(y)};
  };
  return boxed_model({support::concat("rotated ", name), {}, value, {}}, {{-radius, radius}}, n, random);
}

}  // namespace classics

std::vector<Model> multimodal_classics(std::uint64_t seed) {
  using namespace classics;
  Random random(seed, 0xc1a5);
  return {turned("rastrigin", rastrigin, 2, 5.12, random),
          turned("rastrigin", rastrigin, 5, 5.12, random),
          turned("ackley", ackley, 6, 32.768, random),
          turned("griewank", griewank, 10, 600, random),
          turned("levy", levy, 8, 10, random),
          turned("styblinski-tang", styblinski_tang, 6, 8, random),
          as_published("schwefel", schwefel, 5, {-500, 500}, -5 * 418.9828872724338, random),
          as_published("michalewicz", michalewicz, 5, {0, pi}, -4.687658, random),
          as_published("shekel", shekel, 4, {0, 10}, -10.53641, random),
          as_published("hartmann", hartmann, 6, {0, 1}, -3.32237, random)};
}

}  // namespace ldgbm::problems

// The residuals are those of More, Garbow and Hillstrom (ACM TOMS 7, 1981), with the measurements that they
// quote from Bard, Kowalik and Osborne, Meyer, and Osborne; the last four are from the CUTEr collection.
#include <array>
#include <boost/math/constants/constants.hpp>
#include <boost/math/special_functions/chebyshev.hpp>
#include <cmath>
#include <complex>
#include <numeric>
#include <utility>

#include "ldgbm/problems/models.hpp"
#include "ldgbm/support/text.hpp"
#include "terms.hpp"

namespace ldgbm::problems {
namespace residuals {

/// Residual i of m, counted from 0.
using Residual = double (*)(Point x, std::size_t i, std::size_t m);

double real(std::size_t i) { return static_cast<double>(i); }
double total(Point x) { return std::accumulate(x.begin(), x.end(), 0.0); }

double weighted_total(Point x, std::size_t begin, std::size_t end) {
  double sum = 0;
  for (std::size_t j = begin; j < end; ++j) sum += real(j + 1) * x[j];
  return sum;
}

double full_rank(Point x, std::size_t i, std::size_t m) {
  return (i < x.size() ? x[i] : 0) - 2 * total(x) / real(m) - 1;
}
double rank_one(Point x, std::size_t i, std::size_t /*m*/) {
  return real(i + 1) * weighted_total(x, 0, x.size()) - 1;
}
double with_zeros(Point x, std::size_t i, std::size_t m) {
  return i + 1 == m ? -1 : real(i) * weighted_total(x, 1, x.size() - 1) - 1;
}
double rosenbrock(Point x, std::size_t i, std::size_t /*m*/) {
  return i == 0 ? 10 * (x[1] - x[0] * x[0]) : 1 - x[0];
}

double helical_valley(Point x, std::size_t i, std::size_t /*m*/) {
  const double turns =
      x[0] == 0 ? 0.25
                : std::atan(x[1] / x[0]) / boost::math::double_constants::two_pi + (x[0] < 0 ? 0.5 : 0);
  return std::array{10 * (x[2] - 10 * turns), 10 * (std::hypot(x[0], x[1]) - 1), x[2]}[i];
}

double powell_singular(Point x, std::size_t i, std::size_t /*m*/) {
  return std::array{x[0] + 10 * x[1], std::sqrt(5.0) * (x[2] - x[3]), square(x[1] - 2 * x[2]),
                    std::sqrt(10.0) * square(x[0] - x[3])}[i];
}

double freudenstein_roth(Point x, std::size_t i, std::size_t /*m*/) {
  return i == 0 ? x[0] - 13 + ((5 - x[1]) * x[1] - 2) * x[1] : x[0] - 29 + ((1 + x[1]) * x[1] - 14) * x[1];
}

double bard(Point x, std::size_t i, std::size_t /*m*/) {
  static constexpr std::array y{0.14, 0.18, 0.22, 0.25, 0.29, 0.32, 0.35, 0.39,
                                0.37, 0.58, 0.73, 0.96, 1.34, 2.10, 4.39};
  const double u = real(i + 1);
  return y[i] - x[0] - u / ((16 - u) * x[1] + std::min(u, 16 - u) * x[2]);
}

double kowalik_osborne(Point x, std::size_t i, std::size_t /*m*/) {
  static constexpr std::array y{0.1957, 0.1947, 0.1735, 0.16,   0.0844, 0.0627,
                                0.0456, 0.0342, 0.0323, 0.0235, 0.0246};
  static constexpr std::array u{4.0, 2.0, 1.0, 0.5, 0.25, 0.167, 0.125, 0.1, 0.0833, 0.0714, 0.0625};
  return y[i] - x[0] * u[i] * (u[i] + x[1]) / (u[i] * (u[i] + x[2]) + x[3]);
}

double meyer(Point x, std::size_t i, std::size_t /*m*/) {
  static constexpr std::array y{34780, 28610, 23650, 19630, 16370, 13720, 11540, 9744,
                                8261,  7030,  6005,  5147,  4427,  3820,  3307,  2872};
  return x[0] * std::exp(x[1] / (50 + 5 * real(i) + x[2])) - y[i];
}

double watson(Point x, std::size_t i, std::size_t /*m*/) {
  if (i >= 29) return i == 29 ? x[0] : x[1] - x[0] * x[0] - 1;
  const double t = real(i + 1) / 29;
  double value = 0;
  double slope = 0;
  for (std::size_t j = x.size(); j-- > 0;) {
    slope = slope * t + value;
    value = value * t + x[j];
  }
  return slope - value * value - 1;
}

double box(Point x, std::size_t i, std::size_t /*m*/) {
  const double t = real(i + 1) / 10;
  return std::exp(-t * x[0]) - std::exp(-t * x[1]) - x[2] * (std::exp(-t) - std::exp(-10 * t));
}

double jennrich_sampson(Point x, std::size_t i, std::size_t /*m*/) {
  const double t = real(i + 1);
  return 2 + 2 * t - std::exp(t * x[0]) - std::exp(t * x[1]);
}

double brown_dennis(Point x, std::size_t i, std::size_t /*m*/) {
  const double t = real(i + 1) / 5;
  return square(x[0] + t * x[1] - std::exp(t)) + square(x[2] + x[3] * std::sin(t) - std::cos(t));
}

double chebyquad(Point x, std::size_t i, std::size_t /*m*/) {
  double sum = 0;
  for (const double entry : x) {
    double before = 1;
    double polynomial = 2 * entry - 1;
    for (std::size_t k = 0; k < i; ++k)
      before = std::exchange(polynomial, boost::math::chebyshev_next(2 * entry - 1, polynomial, before));
    sum += polynomial;
  }
  return sum / real(x.size()) + (i % 2 == 1 ? 1 / (square(real(i + 1)) - 1) : 0);
}

double almost_linear(Point x, std::size_t i, std::size_t m) {
  return i + 1 < m ? x[i] + total(x) - real(m + 1)
                   : std::accumulate(x.begin(), x.end(), 1.0, std::multiplies()) - 1;
}

double osborne_1(Point x, std::size_t i, std::size_t /*m*/) {
  static constexpr std::array thousandths{844, 908, 932, 936, 925, 908, 881, 850, 818, 784, 751,
                                          718, 685, 658, 628, 603, 580, 558, 538, 522, 506, 490,
                                          478, 467, 457, 448, 438, 431, 424, 420, 414, 411, 406};
  const double t = 10 * real(i);
  return thousandths[i] / 1000.0 - x[0] - x[1] * std::exp(-t * x[3]) - x[2] * std::exp(-t * x[4]);
}

double osborne_2(Point x, std::size_t i, std::size_t /*m*/) {
  static constexpr std::array thousandths{1366, 1191, 1112, 1013, 991, 885, 831, 847, 786, 725, 746, 679, 608,
                                          655,  616,  606,  602,  626, 651, 724, 649, 649, 694, 644, 624, 661,
                                          612,  558,  533,  495,  500, 423, 395, 375, 372, 391, 396, 405, 428,
                                          429,  523,  562,  607,  653, 672, 708, 633, 668, 645, 632, 591, 559,
                                          597,  625,  739,  710,  729, 720, 636, 581, 428, 292, 162, 98,  54};
  const double t = real(i) / 10;
  double left = thousandths[i] / 1000.0 - x[0] * std::exp(-t * x[4]);
  for (std::size_t peak = 1; peak < 4; ++peak)
    left -= x[peak] * std::exp(-x[4 + peak] * square(t - x[7 + peak]));
  return left;
}

double bdqrtic(Point x, std::size_t i, std::size_t m) {
  if (i < m / 2) return 3 - 4 * x[i];
  double sum = 5 * square(x.back());
  for (std::size_t k = 0; k < 4; ++k) sum += real(k + 1) * square(x[i - m / 2 + k]);
  return sum;
}

double cube(Point x, std::size_t i, std::size_t /*m*/) {
  return i == 0 ? x[0] - 1 : 10 * (x[i] - std::pow(x[i - 1], 3));
}

double mancino(Point x, std::size_t i, std::size_t m) {
  double sum = 1400 * x[i] + std::pow(real(i + 1) - 50, 3);
  for (std::size_t j = 1; j <= m; ++j) {
    const double v = std::sqrt(x[i] * x[i] + real(i + 1) / real(j));
    sum += v * (std::pow(std::sin(std::log(v)), 5) + std::pow(std::cos(std::log(v)), 5));
  }
  return sum;
}

/// The real and imaginary parts of four moments of two dipoles.
double heart(Point x, std::size_t i, std::size_t /*m*/) {
  static constexpr std::array measured{-0.69, -0.044, -1.57, -1.31, -2.65, 2.0, -12.6, 9.48};
  double sum = -measured[i];
  for (std::size_t k = 0; k < 2; ++k) {
    std::complex moment(x[k], x[2 + k]);
    for (std::size_t power = 0; power < i / 2; ++power) moment *= std::complex(x[4 + k], x[6 + k]);
    sum += i % 2 == 0 ? moment.real() : moment.imag();
  }
  return sum;
}

struct Function {
  std::string_view name;
  Residual residual;
  Numbers start;         ///< one entry stands for all; none for a formula
  bool clipped = false;  ///< under sum_of_abs it is taken at max(x, 0)
};

Numbers start_of(const Function& function, std::size_t n) {
  if (!function.start.empty())
    return function.start.size() == n ? function.start : Numbers(n, function.start[0]);
  Numbers start(n);
  for (std::size_t j = 0; j < n; ++j)
    start[j] =
        function.residual == chebyquad ? real(j + 1) / real(n + 1) : -8.710996e-4 * mancino(Numbers(n), j, n);
  return start;
}

const std::array<Function, 22>& functions() {
  static const std::array<Function, 22> all{
      {{"full-rank", full_rank, {1}},
       {"rank-one", rank_one, {1}},
       {"with-zeros", with_zeros, {1}},
       {"rosenbrock", rosenbrock, {-1.2, 1}},
       {"helical-valley", helical_valley, {-1, 0, 0}},
       {"powell-singular", powell_singular, {3, -1, 0, 1}},
       {"freudenstein-roth", freudenstein_roth, {0.5, -2}},
       {"bard", bard, {1}, true},
       {"kowalik-osborne", kowalik_osborne, {0.25, 0.39, 0.415, 0.39}, true},
       {"meyer", meyer, {0.02, 4000, 250}},
       {"watson", watson, {0.5}},
       {"box", box, {0, 10, 20}},
       {"jennrich-sampson", jennrich_sampson, {0.3, 0.4}, true},
       {"brown-dennis", brown_dennis, {25, 5, -5, -1}},
       {"chebyquad", chebyquad, {}},
       {"almost-linear", almost_linear, {0.5}, true},
       {"osborne-1", osborne_1, {0.5, 1.5, 1, 0.01, 0.02}, true},
       {"osborne-2", osborne_2, {1.3, 0.65, 0.65, 0.7, 0.6, 3, 5, 7, 2, 4.5, 5.5}, true},
       {"bdqrtic", bdqrtic, {1}},
       {"cube", cube, {0.5}},
       {"mancino", mancino, {}},
       {"heart", heart, {-0.3, -0.39, 0.3, -0.344, -1.2, 2.69, 1.59, -1.5}}}};
  return all;
}

struct Case {
  std::size_t function;  ///< from 1, as in the paper
  std::size_t n;
  std::size_t terms;
  int factor;  ///< on the start
  std::array<double, 3>
      least;  ///< that any solver is known to reach from there, under sum_of_squares, sum_of_abs and max_abs
};

constexpr std::array<Case, 53> cases{{{1, 9, 45, 1, {36, 22.5, 1}},
                                      {1, 9, 45, 10, {36, 22.5, 1}},
                                      {2, 7, 35, 1, {8.38028, 14.2, 0.944444}},
                                      {2, 7, 35, 10, {8.38028, 14.2, 0.944444}},
                                      {3, 7, 35, 1, {9.8806, 15.375, 1}},
                                      {3, 7, 35, 10, {9.8806, 15.375, 1}},
                                      {4, 2, 2, 1, {0, 0, 0}},
                                      {4, 2, 2, 10, {0, 0, 0}},
                                      {5, 3, 3, 1, {0, 0, 0}},
                                      {5, 3, 3, 10, {0, 0, 0}},
                                      {6, 4, 4, 1, {0, 0, 0}},
                                      {6, 4, 4, 10, {0, 0, 0}},
                                      {7, 2, 2, 1, {48.9843, 9.8979, 4.94895}},
                                      {7, 2, 2, 10, {0, 0, 0}},
                                      {8, 3, 15, 1, {0.00821488, 0.124338, 0.0508163}},
                                      {8, 3, 15, 10, {0.00821488, 0.124338, 0.0508163}},
                                      {9, 4, 11, 1, {0.000307506, 0.038768, 0.00808437}},
                                      {10, 3, 16, 1, {87.9459, 26.3374, 4.45503}},
                                      {11, 6, 31, 1, {0.00228767, 0.193579, 0.0127171}},
                                      {11, 6, 31, 10, {0.00228767, 0.193579, 0.0127171}},
                                      {11, 9, 31, 1, {1.39976e-06, 0.00510725, 0.000311437}},
                                      {11, 9, 31, 10, {1.39976e-06, 0.00510725, 0.000311437}},
                                      {11, 12, 31, 1, {4.72205e-10, 8.54545e-05, 5.50126e-06}},
                                      {11, 12, 31, 10, {4.72205e-10, 8.54545e-05, 5.50126e-06}},
                                      {12, 3, 10, 1, {0, 0, 0}},
                                      {13, 2, 10, 1, {124.362, 32.0919, 4.69338}},
                                      {14, 4, 20, 1, {85822.2, 903.234, 115.706}},
                                      {14, 4, 20, 10, {85822.2, 903.234, 115.706}},
                                      {15, 6, 6, 1, {0, 0, 0}},
                                      {15, 7, 7, 1, {0, 0, 0}},
                                      {15, 8, 8, 1, {0.00351687, 0.157643, 0.0242579}},
                                      {15, 9, 9, 1, {0, 0, 0}},
                                      {15, 10, 10, 1, {0.00477271, 0.139651, 0.0258036}},
                                      {15, 11, 11, 1, {0.00279976, 0.102693, 0.0192602}},
                                      {16, 10, 10, 1, {0, 0, 0}},
                                      {17, 5, 33, 1, {5.46489e-05, 0.866704, 0.00278179}},
                                      {18, 11, 65, 1, {0.0401377, 1.15525, 0.0480274}},
                                      {18, 11, 65, 10, {1.78981, 8.73433, 0.309673}},
                                      {19, 8, 8, 1, {10.239, 7.1625, 1.46762}},
                                      {19, 10, 12, 1, {18.2812, 12.3625, 1.46762}},
                                      {19, 11, 14, 1, {22.2606, 14.9625, 1.46762}},
                                      {19, 12, 16, 1, {26.2728, 17.5625, 1.46762}},
                                      {20, 5, 5, 1, {0, 0, 0}},
                                      {20, 6, 6, 1, {0, 0, 0}},
                                      {20, 8, 8, 1, {0, 0, 0}},
                                      {21, 5, 5, 1, {0, 0, 0}},
                                      {21, 5, 5, 10, {0, 0, 0}},
                                      {21, 8, 8, 1, {0, 0, 0}},
                                      {21, 10, 10, 1, {0, 0, 0}},
                                      {21, 12, 12, 1, {0, 0, 0}},
                                      {21, 12, 12, 10, {0, 0, 0}},
                                      {22, 8, 8, 1, {0, 0, 0}},
                                      {22, 8, 8, 10, {0, 0, 0}}}};

}  // namespace residuals

std::vector<Model> more_wild(Loss loss) {
  std::vector<Model> models;
  for (const auto& [number, n, terms, factor, least] : residuals::cases) {
    const residuals::Function& function = residuals::functions()[number - 1];
    const auto outputs = [residual = function.residual, m = terms,
                          clipped = function.clipped && loss == Loss::sum_of_abs](Point x) {
      Numbers at(x.begin(), x.end());
      for (double& entry : at) entry = clipped ? std::max(entry, 0.0) : entry;
      Numbers y(m);
      for (std::size_t i = 0; i < m; ++i) y[i] = residual(at, i, m);
      return y;
    };
    Numbers start = residuals::start_of(function, n);
    for (double& entry : start) entry *= factor;
    models.push_back({support::concat(function.name, factor > 1 ? "/far" : ""),
                      {loss, terms},
                      outputs,
                      start,
                      least[loss == Loss::sum_of_squares ? 0
                            : loss == Loss::sum_of_abs   ? 1
                                                         : 2]});
  }
  return models;
}

}  // namespace ldgbm::problems

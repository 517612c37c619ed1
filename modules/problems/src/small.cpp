#include <algorithm>
#include <array>
#include <boost/math/constants/constants.hpp>
#include <cmath>

#include "ldgbm/problems/problem.hpp"
#include "terms.hpp"

namespace ldgbm::problems {
namespace {

double rosenbrock(Point x) { return 100 * square(x[1] - square(x[0])) + square(1 - x[0]); }

double cb2(Point x) {
  return std::max({square(x[0]) + square(square(x[1])), cb_distance(x[0], x[1]), cb_exponential(x[0], x[1])});
}

double dem(Point x) { return std::max(5 * std::abs(x[0]) + x[1], square(x[0]) + square(x[1]) + 4 * x[1]); }

double ql(Point x) {
  return square(x[0]) + square(x[1]) + 10 * std::max({0.0, 4 - 4 * x[0] - x[1], 6 - x[0] - 2 * x[1]});
}

double mifflin1(Point x) { return -x[0] + 20 * std::max(0.0, circle(x[0], x[1])); }

double wolfe(Point x) {
  if (x[0] > std::abs(x[1])) return 5 * std::sqrt(9 * square(x[0]) + 16 * square(x[1]));
  return 9 * x[0] + 16 * std::abs(x[1]) - (x[0] <= 0 ? std::pow(x[0], 9) : 0);
}

double rosen_suzuki(Point x) {
  const double a = square(x[0]);
  const double b = square(x[1]);
  const double c = square(x[2]);
  const double d = square(x[3]);
  return a + b + 2 * c + d - 5 * x[0] - 5 * x[1] - 21 * x[2] + 7 * x[3] +
         10 * std::max({0.0, a + b + c + d + x[0] - x[1] + x[2] - x[3] - 8,
                        a + 2 * b + c + 2 * d - x[0] - x[3] - 10, a + b + c + 2 * x[0] - x[1] - x[3] - 5});
}

double shor(Point x) {
  static constexpr std::array<double, 10> weights{1, 5, 10, 2, 4, 3, 1.7, 2.5, 6, 3.5};
  static constexpr std::array<std::array<double, 5>, 10> centres{{{0, 0, 0, 0, 0},
                                                                  {2, 1, 1, 1, 3},
                                                                  {1, 2, 1, 1, 2},
                                                                  {1, 4, 1, 2, 2},
                                                                  {3, 2, 1, 0, 1},
                                                                  {0, 2, 1, 0, 1},
                                                                  {1, 1, 1, 1, 1},
                                                                  {1, 0, 1, 2, 1},
                                                                  {0, 0, 2, 1, 0},
                                                                  {1, 1, 2, 0, 0}}};
  double largest = 0;
  for (std::size_t i = 0; i < weights.size(); ++i) {
    double distance = 0;
    for (std::size_t j = 0; j < x.size(); ++j) distance += square(x[j] - centres[i][j]);
    largest = std::max(largest, weights[i] * distance);
  }
  return largest;
}

double el_attar(Point x) {
  double sum = 0;
  for (int i = 0; i <= 50; ++i) {
    const double t = 0.1 * i;
    const double y = 0.5 * std::exp(-t) - std::exp(-2 * t) + 0.5 * std::exp(-3 * t) +
                     1.5 * std::exp(-1.5 * t) * std::sin(7 * t) + std::exp(-2.5 * t) * std::sin(5 * t);
    sum += std::abs(x[0] * std::exp(-x[1] * t) * std::cos(x[2] * t + x[3]) + x[4] * std::exp(-x[5] * t) - y);
  }
  return sum;
}

double maxquad(Point x) {
  std::array<double, 5> pieces{};
  for (std::size_t row = 0; row < x.size(); ++row) {
    const auto i = static_cast<double>(row + 1);
    double signed_sum = 0;  // A_k is sin(k) off the diagonal, and |sin(k)| on it, times one matrix
    double diagonal = i / 10;
    for (std::size_t column = 0; column < x.size(); ++column) {
      if (column == row) continue;
      const auto j = static_cast<double>(column + 1);
      const double entry = std::exp(std::min(i, j) / std::max(i, j)) * std::cos(i * j);
      signed_sum += entry * x[column];
      diagonal += std::abs(entry);
    }
    for (std::size_t piece = 0; piece < pieces.size(); ++piece) {
      const auto k = static_cast<double>(piece + 1);
      pieces[piece] += x[row] * (std::sin(k) * signed_sum + std::abs(std::sin(k)) * diagonal * x[row] -
                                 std::exp(i / k) * std::sin(i * k));
    }
  }
  return std::ranges::max(pieces);
}

double gill(Point x) {
  double distance = 0;
  double length = 0;
  for (const double entry : x) {
    distance += square(entry - 1);
    length += square(entry);
  }
  double watson = square(x[0]) + square(x[1] - square(x[0]) - 1);
  for (int i = 1; i <= 29; ++i) {
    double value = 0;
    double derivative = 0;
    for (std::size_t j = x.size(); j-- > 0;) {
      derivative = derivative * i / 29 + value;
      value = value * i / 29 + x[j];
    }
    watson += square(derivative - square(value) - 1);
  }
  const double valley =
      chained(x, [](double a, double b) { return 100 * square(b - square(a)) + square(1 - b); });
  return std::max({distance + 0.001 * square(length - 0.25), watson, valley});
}

constexpr std::array<std::array<double, 6>, 2> steiner_sites{{{0, 2, 3, 4, 5, 6}, {2, 3, -1, -0.5, 2, 2}}};

double steiner2(Point x) {
  static constexpr std::array<double, 6> site_weights{2, 1, 1, 5, 1, 1};
  static constexpr std::array<double, 5> link_weights{1, 1, 2, 3, 2};
  double sum = std::hypot(x[0], x[6]) + std::hypot(x[5] - 5.5, x[11] + 1);
  for (std::size_t j = 0; j < 6; ++j)
    sum += site_weights[j] * std::hypot(x[j] - steiner_sites[0][j], x[j + 6] - steiner_sites[1][j]);
  for (std::size_t j = 0; j < 5; ++j)
    sum += link_weights[j] * std::hypot(x[j] - x[j + 1], x[j + 6] - x[j + 7]);
  return sum;
}

std::vector<double> steiner2_start() {
  std::vector<double> x;
  for (std::size_t axis = 0; axis < 2; ++axis) {
    x.push_back(axis == 0 ? 2.0 / 3 : 5.0 / 3);
    for (std::size_t j = 1; j < 5; ++j)
      x.push_back((x.back() + steiner_sites[axis][j] + steiner_sites[axis][j + 1]) / 3);
    x.push_back((x.back() + (axis == 0 ? 11.5 : 1)) / 3);
  }
  return x;
}

}  // namespace

std::vector<Problem> small_problems() {
  constexpr double root_two = boost::math::double_constants::root_two;
  return {
      {"3.1", "rosenbrock", rosenbrock, {-1.2, 1}, 0, false},
      {"3.2", "crescent", sum_of<crescent>, {-1.5, 2}, 0, false},
      {"3.3", "cb2", cb2, {1, -0.1}, 1.9522245, true, false},
      {"3.4", "cb3", sum_of<cb3>, {2, 2}, 2, true},
      {"3.5", "dem", dem, {1, 1}, -3, true},
      {"3.6", "ql", ql, {-1, 5}, 7.2, true},
      {"3.7", "lq", sum_of<lq>, {-0.5, -0.5}, -root_two, true},
      {"3.8", "mifflin1", mifflin1, {0.8, 0.6}, -1, true},
      {"3.9", "mifflin2", sum_of<mifflin2>, {-1, -1}, -1, true},
      {"3.10", "wolfe", wolfe, {3, 2}, -8, true},
      {"3.11", "rosen-suzuki", rosen_suzuki, {0, 0, 0, 0}, -44, true},
      {"3.12", "shor", shor, {0, 0, 0, 0, 1}, 22.600162, true, false},
      {"3.15", "el-attar", el_attar, {2, 2, 7, 0, -2, 1}, 0.5598131, false, false},
      {"3.16", "maxquad", maxquad, std::vector(10, 1.0), -0.8414083, true, false},
      {"3.17", "gill", gill, std::vector(10, -0.1), 9.7857721, false, false},
      {"3.18", "steiner2", steiner2, steiner2_start(), 16.703838, true, false},
      {"3.19", "maxq", maxq, signed_ramp(20), 0, true},
      {"3.20", "maxl", maxl, signed_ramp(20), 0, true},
  };
}

}  // namespace ldgbm::problems

#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "ldgbm/problems/problem.hpp"

// The pieces that the small problems share with their chained forms.
namespace ldgbm::problems {

inline double square(double a) { return a * a; }
inline double circle(double a, double b) { return a * a + b * b - 1; }
inline double lq(double a, double b) { return -a - b + std::max(0.0, circle(a, b)); }
inline double mifflin2(double a, double b) { return -a + 2 * circle(a, b) + 1.75 * std::abs(circle(a, b)); }
inline double crescent(double a, double b) { return b + std::abs(circle(a, b - 1)); }
inline double cb_quartic(double a, double b) { return square(a * a) + b * b; }
inline double cb_distance(double a, double b) { return square(2 - a) + square(2 - b); }
inline double cb_exponential(double a, double b) { return 2 * std::exp(b - a); }
inline double cb3(double a, double b) {
  return std::max({cb_quartic(a, b), cb_distance(a, b), cb_exponential(a, b)});
}

inline double brown2(double a, double b) {
  return std::pow(std::abs(a), b * b + 1) + std::pow(std::abs(b), a * a + 1);
}

/// The sum of term(x[i], x[i + 1]).
template <class Term>
double chained(Point x, Term term) {
  double sum = 0;
  for (std::size_t i = 0; i + 1 < x.size(); ++i) sum += term(x[i], x[i + 1]);
  return sum;
}

template <double (*Term)(double, double)>
double sum_of(Point x) {
  return chained(x, [](double a, double b) { return Term(a, b); });
}

inline double maxl(Point x) {
  double largest = 0;
  for (const double entry : x) largest = std::max(largest, std::abs(entry));
  return largest;
}

inline double maxq(Point x) { return square(maxl(x)); }

/// 1, 2, ..., n, with the second half negated.
inline std::vector<double> signed_ramp(std::size_t n) {
  std::vector<double> x(n);
  for (std::size_t i = 1; i <= n; ++i) x[i - 1] = static_cast<double>(i) * (i <= n / 2 ? 1 : -1);
  return x;
}

}  // namespace ldgbm::problems

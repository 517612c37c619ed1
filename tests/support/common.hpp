#pragma once

#include <algorithm>
#include <array>
#include <boost/test/unit_test.hpp>
#include <cmath>
#include <functional>
#include <ldgbm/ldgbm.hpp>
#include <ldgbm/support/random.hpp>
#include <ldgbm/support/text.hpp>
#include <limits>
#include <span>
#include <sstream>
#include <string>
#include <vector>

namespace ldgbm {

inline std::ostream& operator<<(std::ostream& stream, Status status) { return stream << to_string(status); }

namespace test {

using support::concat;
using support::Random;
using Numbers = std::vector<double>;
using Point = std::span<const double>;
using Function = std::function<double(Point)>;
using Simulator = std::function<Numbers(Point)>;

inline constexpr double infinity = std::numeric_limits<double>::infinity();
inline constexpr double not_a_number = std::numeric_limits<double>::quiet_NaN();
inline constexpr std::array all_methods{Method::ldgbm_plus, Method::ldgbm, Method::dgm, Method::lmbm,
                                        Method::r_algorithm};

inline double l1(Point x) {
  double sum = 0;
  for (const double entry : x) sum += std::abs(entry - 1);
  return sum;
}

inline double rosenbrock(Point x) {
  double sum = 0;
  for (std::size_t i = 1; i < x.size(); ++i)
    sum += 100 * std::pow(x[i] - x[i - 1] * x[i - 1], 2) + std::pow(1 - x[i - 1], 2);
  return sum;
}

/// Curved kinks that couple the variables, from arithmetic that every platform rounds alike.
inline double kinked(Point x) {
  double sum = 0;
  for (std::size_t i = 1; i < x.size(); ++i)
    sum += std::max(0.0, x[i] * x[i] + x[i - 1] * x[i - 1] - 1) - x[i] - x[i - 1];
  return sum;
}

/// Three residuals, a ball to stay in and a plane to stay on, for three variables. Likewise exact.
inline constexpr Outputs design_shape{Loss::sum_of_abs, 3, 1, 1};
inline Numbers design(Point x) {
  return {x[0] * x[1] - 2, x[1] - x[2] * x[2], x[2] - 3, x[0] * x[0] + x[1] * x[1] + x[2] * x[2] - 3,
          x[0] - 2 * x[1] + 1};
}

inline Numbers random_numbers(std::size_t n, Random& random) {
  Numbers numbers(n);
  for (double& number : numbers) number = random.uniform(-1, 1);
  return numbers;
}

inline Numbers numbers(Point x) { return {x.begin(), x.end()}; }

/// The points that a serial loop is asked, up to `most` of them.
inline std::vector<Numbers> drive(Solver& solver, const Function& f, std::size_t most = 1'000'000) {
  std::vector<Numbers> points;
  while (const auto request = points.size() < most ? solver.ask() : std::nullopt) {
    points.push_back(numbers(request->x));
    solver.tell(request->id, f(points.back()));
  }
  return points;
}

/// The same for outputs.
inline std::vector<Numbers> drive_outputs(Solver& solver, const Simulator& f, std::size_t most = 1'000'000) {
  std::vector<Numbers> points;
  while (const auto request = points.size() < most ? solver.ask() : std::nullopt) {
    points.push_back(numbers(request->x));
    solver.tell(request->id, f(points.back()));
  }
  return points;
}

inline bool same(const Result& a, const Result& b) {
  return numbers(a.x) == numbers(b.x) && numbers(a.outputs) == numbers(b.outputs) &&
         a.violation == b.violation && numbers(a.multipliers) == numbers(b.multipliers) &&
         a.value == b.value && a.evaluations == b.evaluations && a.status == b.status;
}

inline std::string saved(const Solver& solver) {
  std::ostringstream stream;
  solver.save(stream);
  return stream.str();
}

inline Solver loaded(const std::string& bytes) {
  std::istringstream stream(bytes);
  return Solver::load(stream);
}

inline boost::test_tools::predicate_result mentions(const std::string& text, const std::string& part) {
  boost::test_tools::predicate_result result(text.find(part) != std::string::npos);
  result.message() << "'" << text.substr(0, 2000) << "' lacks '" << part << "'";
  return result;
}

/// The message of the Error that `action` throws.
template <class Error = std::invalid_argument>
std::string refusal(const std::function<void()>& action) {
  try {
    action();
  } catch (const Error& error) {
    return error.what();
  }
  return "nothing was thrown";
}

}  // namespace test
}  // namespace ldgbm

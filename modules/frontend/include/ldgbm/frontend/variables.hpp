#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <optional>
#include <span>
#include <string>
#include <vector>

namespace ldgbm::frontend {

/// A variable as the user knows it. The solver sees the decimal logarithm of a logarithmic one.
struct Variable {
  std::string name;
  double start = 0;
  double lower = -std::numeric_limits<double>::infinity();
  double upper = std::numeric_limits<double>::infinity();
  bool logarithmic = false;
  std::optional<double> scale{};  ///< in the solver's terms

  [[nodiscard]] double to_solver(double value) const {
    return logarithmic ? std::log10(std::max(value, 0.0)) : value;
  }

  /// The start and the bounds come back exactly as they were given.
  [[nodiscard]] double from_solver(double coordinate) const {
    if (!logarithmic) return coordinate;
    for (const double given : {start, lower, upper})
      if (coordinate == to_solver(given)) return given;
    return std::clamp(std::pow(10.0, coordinate), lower, std::min(upper, std::numeric_limits<double>::max()));
  }
};

using Variables = std::vector<Variable>;

/// x1, x2, ...
[[nodiscard]] inline Variables numbered_variables(std::size_t n) {
  Variables variables(n);
  for (std::size_t j = 0; j < n; ++j) variables[j].name.append("x").append(std::to_string(j + 1));
  return variables;
}

[[nodiscard]] inline std::vector<double> from_solver(const Variables& variables, std::span<const double> x) {
  std::vector<double> values(x.size());
  for (std::size_t j = 0; j < x.size(); ++j) values[j] = variables[j].from_solver(x[j]);
  return values;
}

}  // namespace ldgbm::frontend

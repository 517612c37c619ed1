#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "ldgbm/domain.hpp"

namespace ldgbm::frontend {

/// A variable as the user knows it. The solver sees the decimal logarithm of a logarithmic one.
struct Variable {
  std::string name;
  double start = 0;
  double lower = -std::numeric_limits<double>::infinity();
  double upper = std::numeric_limits<double>::infinity();
  bool logarithmic = false;
  std::optional<double> scale{};  ///< in the solver's terms
  Domain domain{};                ///< real, if it is logarithmic

  /// Whether this value is written as an integer.
  [[nodiscard]] bool whole(double value) const;
  /// For the user's programs and files. It reads back exactly.
  [[nodiscard]] std::string text(double value) const;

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
[[nodiscard]] Variables numbered_variables(std::size_t n, const std::vector<Domain>& domains = {});

/// The texts of a point in the user's terms, with spaces between them.
[[nodiscard]] std::string point_text(const Variables& variables, std::span<const double> values);

[[nodiscard]] inline std::vector<double> from_solver(const Variables& variables, std::span<const double> x) {
  std::vector<double> values(x.size());
  for (std::size_t j = 0; j < x.size(); ++j) values[j] = variables[j].from_solver(x[j]);
  return values;
}

}  // namespace ldgbm::frontend

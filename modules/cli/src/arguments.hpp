#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "ldgbm/frontend/quantities.hpp"

namespace ldgbm::cli {

/// With `between` between each two.
[[nodiscard]] std::string joined(const std::vector<std::string>& words, std::string_view between);

/// The command line as text, by the name of each option. The readers accept the same numbers as the rest of
/// the program does, and throw std::invalid_argument naming the option.
struct Arguments {
  std::map<std::string, std::string> values;
  std::set<std::string> flags;
  std::vector<std::string> program;  ///< what follows `--`

  [[nodiscard]] bool has(const std::string& name) const {
    return values.contains(name) || flags.contains(name);
  }
  [[nodiscard]] std::string text(const std::string& name, const std::string& otherwise = "") const;
  [[nodiscard]] std::vector<std::string> list(const std::string& name) const;
  [[nodiscard]] std::optional<double> number(const std::string& name) const;
  [[nodiscard]] std::optional<double> positive(const std::string& name) const;
  [[nodiscard]] std::optional<std::uint64_t> count(const std::string& name, std::uint64_t least = 1) const;

  /// Numbers, or those in the file `@FILE`. Given `n`, one number stands for that many. Empty if not given.
  [[nodiscard]] Vector vector(const std::string& name, std::size_t n = 1,
                              std::size_t most = max_dimension) const;

  /// From --domains, for n variables. Empty if it is not given.
  [[nodiscard]] std::vector<Domain> domains(std::size_t n) const;

  /// From --outputs and --loss.
  [[nodiscard]] frontend::Quantities quantities() const;

  /// `options`, with those that were given changed.
  [[nodiscard]] Options solver_options(std::size_t n, Options options = {}) const;
};

}  // namespace ldgbm::cli

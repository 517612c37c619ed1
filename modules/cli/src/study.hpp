#pragma once

#include <filesystem>

#include "ldgbm/options.hpp"
#include "ldgbm/simulator/simulator.hpp"
#include "variables.hpp"

namespace ldgbm::cli {

/// A study file: docs/simulators.md describes its keys.
struct Study {
  std::filesystem::path folder;  ///< absolute; the file's paths are relative to it
  Variables variables;
  Vector start;     ///< in the solver's terms,
  Options options;  ///< as the bounds are
  simulator::Recipe recipe;
  std::size_t jobs = 1;
  std::filesystem::path history;

  /// What fills the placeholders at the point x, which is in the user's terms.
  [[nodiscard]] std::vector<std::string> placeholder_values(std::span<const double> x) const;
};

/// Throws std::invalid_argument, naming the file and the line.
[[nodiscard]] Study read_study(const std::filesystem::path& path);

}  // namespace ldgbm::cli

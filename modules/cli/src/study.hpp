#pragma once

#include <filesystem>
#include <memory>

#include "ldgbm/frontend/task.hpp"
#include "ldgbm/simulator/simulator.hpp"
#include "ldgbm/simulator/table.hpp"

namespace ldgbm::cli {

/// A million rows are held once.
using SharedRows = std::shared_ptr<const simulator::Table>;

/// A column that is compared with measured data.
struct Fit {
  std::string name;
  std::string key_heading;
  std::size_t first_number = 0;  ///< among the quantities
  SharedRows measured;
};

/// A study file: docs/studies.md describes its keys.
struct Study {
  std::filesystem::path folder;  ///< absolute; the file's paths are relative to it
  frontend::Variables variables;
  Vector start;     ///< in the solver's terms,
  Options options;  ///< as the bounds are
  simulator::Recipe recipe;
  frontend::Quantities quantities;
  std::vector<Fit> fits;
  frontend::Fingerprints model;  ///< but for the files that are copied, which may be large
  std::size_t jobs = 1;
  std::filesystem::path history;
  std::filesystem::path reuse;

  /// With the copied files among the fingerprints. It refers to the study.
  [[nodiscard]] frontend::Task task() const;

  /// What fills the placeholders at the point x, which is in the user's terms.
  [[nodiscard]] std::vector<std::string> placeholder_values(std::span<const double> x) const;
};

/// Throws std::invalid_argument, naming the file and the line.
[[nodiscard]] Study read_study(const std::filesystem::path& path);

}  // namespace ldgbm::cli

#pragma once

#include <cstdint>
#include <filesystem>
#include <mutex>
#include <ostream>
#include <span>
#include <stdexcept>
#include <string>
#include <vector>

#include "ldgbm/simulator/process.hpp"
#include "ldgbm/simulator/template.hpp"

/// External programs as objectives. `evaluate` may be called from several threads at once.
namespace ldgbm::simulator {

/// The evaluation was cut short through Command::stop. Its point has no value, not even a failed one.
class Stopped : public std::runtime_error {
 public:
  Stopped() : std::runtime_error("stopped") {}
};

/// A program that gets a file with the point as its last argument, and prints the value.
class PointProgram {
 public:
  PointProgram(Command command, ValueReader reader);
  [[nodiscard]] Reading evaluate(std::span<const double> x) const;

 private:
  Command command_;
  ValueReader reader_;
  std::filesystem::path scratch_;
};

/// How to set up, run and read a simulation in a folder of its own.
struct Recipe {
  struct Input {
    std::filesystem::path name;
    Template contents;
    std::filesystem::perms permissions;
  };
  std::vector<Input> templates;
  std::vector<std::filesystem::path> files;  ///< copied as they are
  Command command;                           ///< the program alone
  std::vector<Template> arguments;
  std::filesystem::path value_file;  ///< empty for the standard output
  ValueReader reader;
  std::filesystem::path work_folder;
  std::size_t kept_failures = 10;
};

class TemplateProgram {
 public:
  explicit TemplateProgram(Recipe recipe) : recipe_(std::move(recipe)) {}

  /// `values` fill the placeholders. If given, `report` is told what was written, run and read.
  [[nodiscard]] Reading evaluate(std::uint64_t id, std::span<const std::string> values,
                                 std::ostream* report = nullptr) const;

  /// Removes the folders of evaluations that a killed run left behind.
  void clean_up() const;

 private:
  [[nodiscard]] Reading attempt(std::uint64_t id, std::span<const std::string> values, std::ostream* report,
                                bool& vanished) const;
  [[nodiscard]] std::string keep(const std::filesystem::path& folder, const Exit& exit) const;

  Recipe recipe_;
  mutable std::mutex keeping_;
};

}  // namespace ldgbm::simulator

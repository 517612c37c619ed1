#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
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

/// Reads the numbers of an evaluation from what the program printed, and from the files in its folder.
using Harvest = std::function<Readings(const Capture& output, const std::filesystem::path& folder)>;

/// One value, from the file of that name in the folder, or from the output if the name is empty.
[[nodiscard]] Harvest harvest_value(ValueReader reader, std::filesystem::path file = {});

/// A program that gets a file with the point as its last argument, and prints the value.
class PointProgram {
 public:
  PointProgram(Command command, Harvest harvest);
  /// `point` is the file's one line.
  [[nodiscard]] Readings evaluate(const std::string& point) const;

 private:
  Command command_;
  Harvest harvest_;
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
  Harvest harvest = harvest_value({});
  std::filesystem::path work_folder;
  std::size_t kept_failures = 10;
  bool prints_tables = false;  ///< so that a report shows only both ends of what it prints
};

/// In the folder of an evaluation that has ended, these files hold what the program printed.
inline constexpr const char* output_file = "ldgbm-stdout.txt";
inline constexpr const char* errors_file = "ldgbm-stderr.txt";

class TemplateProgram {
 public:
  explicit TemplateProgram(Recipe recipe) : recipe_(std::move(recipe)) {}

  /// `values` fill the placeholders. If given, `report` is told what was written, run and read. The
  /// evaluation's folder lasts as long as the readings.
  [[nodiscard]] Readings evaluate(std::uint64_t id, std::span<const std::string> values,
                                  std::ostream* report = nullptr) const;

  /// The folders of this evaluation that a killed run left behind.
  [[nodiscard]] std::vector<std::filesystem::path> left_behind(std::uint64_t id) const;
  /// Removes those of all evaluations.
  void clean_up() const;

 private:
  [[nodiscard]] Readings attempt(std::uint64_t id, std::span<const std::string> values, std::ostream* report,
                                 bool& vanished) const;
  [[nodiscard]] std::string keep(const std::filesystem::path& folder, const Exit& exit) const;

  Recipe recipe_;
  mutable std::mutex keeping_;
};

}  // namespace ldgbm::simulator

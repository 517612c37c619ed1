#pragma once

#include <filesystem>
#include <ldgbm/simulator/scratch.hpp>
#include <string>

namespace ldgbm::test {

struct Outcome {
  int code;
  std::string output;
  std::string errors;

  /// The number under `key` in the JSON output, or the first of its list.
  [[nodiscard]] double number(const std::string& key) const;
};

/// A fixture with a folder of its own, in which scripts run with our programs on PATH and $SOURCE set.
class Sandbox {
 public:
  [[nodiscard]] std::filesystem::path path(const std::string& name) const { return folder_ / name; }
  void write(const std::string& name, const std::string& bytes) const;
  [[nodiscard]] std::string read(const std::string& name) const;

  /// Writes an executable shell script.
  void script(const std::string& name, const std::string& body) const;

  /// Runs bash. It has `await COMMAND`, which waits until that succeeds.
  Outcome shell(const std::string& commands) const;  // NOLINT(modernize-use-nodiscard)

 private:
  simulator::Scratch folder_;
};

}  // namespace ldgbm::test

#pragma once

#include <filesystem>
#include <string_view>

namespace ldgbm::simulator {

/// A new private folder that is removed, with its contents, on destruction.
class Scratch {
 public:
  /// In the system's folder for temporary files.
  Scratch();
  /// In `parent`, which is made if need be, under a name that starts with `prefix`.
  Scratch(const std::filesystem::path& parent, std::string_view prefix);
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;
  ~Scratch();

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }
  [[nodiscard]] std::filesystem::path operator/(const std::filesystem::path& name) const {
    return path_ / name;
  }

 private:
  std::filesystem::path path_;
};

}  // namespace ldgbm::simulator

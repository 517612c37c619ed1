#include "ldgbm/simulator/scratch.hpp"

#include <cstdlib>
#include <string>

#include "ldgbm/support/file.hpp"

namespace ldgbm::simulator {

namespace fs = std::filesystem;

Scratch::Scratch() : Scratch(fs::temp_directory_path(), "ldgbm-") {}

Scratch::Scratch(const fs::path& parent, std::string_view prefix) {
  fs::create_directories(parent);
  std::string name = (fs::absolute(parent) / prefix).string() + "XXXXXX";
  if (::mkdtemp(name.data()) == nullptr) support::throw_errno("make a folder in", parent);
  path_ = name;
}

Scratch::~Scratch() {
  std::error_code ignored;
  fs::remove_all(path_, ignored);
}

}  // namespace ldgbm::simulator

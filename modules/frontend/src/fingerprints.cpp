#include "ldgbm/frontend/fingerprints.hpp"

#include <array>
#include <fstream>
#include <set>

#include "ldgbm/support/text.hpp"

namespace ldgbm::frontend {

std::string digest_of_files(const std::filesystem::path& path) {
  namespace fs = std::filesystem;
  Digest digest;
  if (fs::is_directory(path)) {
    for (const fs::path& entry : std::set<fs::path>(fs::directory_iterator(path), {}))
      if (entry.filename() != "__pycache__")
        digest.add(support::concat(entry.filename().string(), "/", digest_of_files(entry), "/"));
    return digest.text();
  }
  if (!fs::is_regular_file(path)) return "";
  std::ifstream file(path, std::ios::binary);
  std::array<char, 16384> block{};
  while (const std::streamsize count = file.rdbuf()->sgetn(block.data(), block.size()))
    digest.add({block.data(), static_cast<std::size_t>(count)});
  return digest.text();
}

}  // namespace ldgbm::frontend

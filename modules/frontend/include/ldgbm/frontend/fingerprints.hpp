#pragma once

#include <boost/crc.hpp>
#include <filesystem>
#include <map>
#include <string>
#include <string_view>

namespace ldgbm::frontend {

/// A digest of each part of a model, under the words for it, such as "the command".
using Fingerprints = std::map<std::string, std::string>;

/// Of bytes that come in pieces.
class Digest {
 public:
  Digest& add(std::string_view bytes) {
    crc_.process_bytes(bytes.data(), bytes.size());
    return *this;
  }
  [[nodiscard]] std::string text() const { return std::to_string(crc_.checksum()); }

 private:
  // Digests are stored, so this must never change: CRC-64/XZ.
  boost::crc_optimal<64, 0x42F0E1EBA9EA3693, ~0ULL, ~0ULL, true, true> crc_;
};

[[nodiscard]] inline std::string digest_of(std::string_view bytes) { return Digest().add(bytes).text(); }

/// Of a file, or of a folder with all that is in it.
[[nodiscard]] std::string digest_of_files(const std::filesystem::path& path);

}  // namespace ldgbm::frontend

#pragma once

#include <ldgbm/checkpoint/archive.hpp>
#include <ldgbm/checkpoint/records.hpp>
#include <ldgbm/support/file.hpp>

#include "support/common.hpp"

namespace ldgbm::test {

/// A file under tests/checkpoint, such as "format-1/dgm.ldgbm".
inline std::string fixture(const std::string& name) {
  return support::read_file(concat(SOURCE_FOLDER, "/tests/checkpoint/", name), std::size_t{1} << 20U);
}

/// A checkpoint with one section of its snapshot edited, or added, and with right checksums.
inline std::string with_section(const std::string& file, std::string_view name,
                                const std::function<void(std::string&)>& edit) {
  const checkpoint::Records records = checkpoint::split_records(file);
  std::map<std::string_view, std::string> sections;
  for (checkpoint::Archive in(records.payloads.front()); !in.exhausted();) {
    std::string_view key;
    in.block(key);
    in(sections[key]);
  }
  edit(sections[name]);
  checkpoint::Archive out;
  for (auto& [key, bytes] : sections) out(std::string(key), bytes);
  return checkpoint::header() + checkpoint::record(out.bytes()) + file.substr(records.snapshot_bytes);
}

/// As a later release might write it: a revision that we do not know, and a state that we cannot read.
inline std::string of_unknown_revision(const std::string& file) {
  return with_section(file, "method", [](std::string& bytes) {
    bytes = std::string("\x39\x30\0\0\0\0\0\0", 8) + std::string(1000, '\xa7');
  });
}

}  // namespace ldgbm::test

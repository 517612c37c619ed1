#pragma once

#include "study.hpp"
#include "toml_section.hpp"

namespace ldgbm::cli {

/// Reads [value], or the loss and the [[output]] tables: what is read from an evaluation, and what is asked
/// of it.
void read_outputs(const Section& top, Study& study);

/// The key `file` of an output.
[[nodiscard]] std::filesystem::path file_in(const Section& section);

[[nodiscard]] inline bool stays_inside(const std::filesystem::path& name) {
  return name.is_relative() && name.has_filename() && std::ranges::find(name, "..") == name.end();
}

}  // namespace ldgbm::cli

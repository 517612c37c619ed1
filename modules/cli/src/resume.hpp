#pragma once

#include <map>
#include <string>

#include "arguments.hpp"
#include "quantities.hpp"
#include "variables.hpp"

namespace ldgbm::cli {

/// A digest of each part of a model, under the words for it, such as "the command".
using Fingerprints = std::map<std::string, std::string>;

[[nodiscard]] std::string digest_of(std::string_view bytes);

/// Of a file, or of a folder with all that is in it.
[[nodiscard]] std::string digest_of_files(const std::filesystem::path& path);

/// What the user now asks to be minimised.
struct Task {
  const Variables& variables;
  const Quantities& quantities;
  const Vector& start;
  Options options;  ///< but for the outputs
  Fingerprints model{};
};

/// Starts the run, or resumes it from its checkpoint. If that is of another task, `--if-changed` says what to
/// do. Without it this throws std::invalid_argument, naming the changes.
[[nodiscard]] Solver open_run(Task task, const Arguments& arguments);

/// `path` with the first number after it that no file has.
[[nodiscard]] std::filesystem::path name_aside(const std::filesystem::path& path);

}  // namespace ldgbm::cli

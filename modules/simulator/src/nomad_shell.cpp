// NOMAD's BB_EXE as a command.
#include <algorithm>

#include "ldgbm/simulator/nomad.hpp"

namespace ldgbm::simulator {
namespace {

bool needs_a_shell(const std::vector<std::string>& words) {
  const auto has_syntax = [](const std::string& word) {
    return word.starts_with('$') && word.find_first_of("<>|&;()$`\\\"'*?[~", 1) != std::string::npos;
  };
  const bool assigns = words.front().starts_with('$') && words.front().find('=') != std::string::npos;
  return assigns || std::ranges::any_of(words, has_syntax);
}

std::string quoted_for_shell(const std::string& word) {
  std::string quoted = "'";
  for (const char letter : word) quoted += letter == '\'' ? std::string("'\\''") : std::string(1, letter);
  return quoted + "'";
}

}  // namespace

std::vector<std::string> command_line(const NomadProblem& problem, const std::filesystem::path& folder) {
  std::vector<std::string> words;
  std::string line;
  for (const std::string& word : problem.command) {
    const bool is_path = !word.starts_with('$');
    words.push_back(is_path ? (folder / word).string() : word.substr(1));
    line += (is_path ? quoted_for_shell(words.back()) : words.back()) + " ";
  }
  if (!needs_a_shell(problem.command)) return words;
  return {"sh", "-c", line + "\"$1\"", "sh"};
}

}  // namespace ldgbm::simulator

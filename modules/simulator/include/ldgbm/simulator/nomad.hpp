#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "ldgbm/domain.hpp"

/// The parameter files of NOMAD 3 and 4 (Audet, Le Digabel, Rochon Montplaisir and Tribes).
namespace ldgbm::simulator {

inline constexpr std::size_t max_nomad_bytes = std::size_t{16} << 20U;

struct NomadProblem {
  /// What a printed number is.
  enum class Output {
    objective,
    inequality,
    barrier,  ///< an inequality whose violation may leave the other numbers meaningless
    equality,
    counted,  ///< 0 if the call is not to count
    extra,
  };

  std::vector<double> start;
  std::vector<std::vector<double>> further_starts;
  std::vector<double> lower;
  std::vector<double> upper;
  std::vector<Domain> domains;
  std::vector<std::string> command;  ///< the words of BB_EXE, each with its `$` if it has one
  std::vector<Output> outputs;
  std::optional<std::uint64_t> max_evaluations;
  std::optional<std::uint64_t> seed;
  std::optional<std::uint64_t> jobs;
  std::optional<double> max_seconds;
  std::optional<double> target_value;
  std::optional<double> feasibility;
  std::string solution_file;
  std::vector<std::string> ignored;  ///< settings that do not change the problem
};

/// The program and its arguments, which the path of the point will follow. NOMAD hands its line to a shell,
/// so one that needs a shell gets one here. The file is in `folder`.
[[nodiscard]] std::vector<std::string> command_line(const NomadProblem& problem,
                                                    const std::filesystem::path& folder);

/// Gives the bytes of a file that the parameters name.
using FileSource = std::function<std::string(const std::string& name)>;

/// Throws std::invalid_argument, naming the line, for a mistake and for what would change the problem but is
/// not supported.
[[nodiscard]] NomadProblem read_nomad(std::string_view bytes, const FileSource& files);

}  // namespace ldgbm::simulator

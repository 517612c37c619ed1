#pragma once

#include <ldgbm/checkpoint/archive.hpp>
#include <ldgbm/checkpoint/records.hpp>
#include <ldgbm/ldgbm.hpp>
#include <ldgbm/parsing/numbers.hpp>
#include <ldgbm/simulator/nomad.hpp>
#include <ldgbm/simulator/output.hpp>
#include <ldgbm/simulator/table.hpp>
#include <ldgbm/simulator/template.hpp>
#include <sstream>

// What libFuzzer and the quick seeded tests both run. Any input may be refused; none may crash or hang.
namespace ldgbm::test {

/// The same file with a right checksum on each record, so that a mutation reaches the readers.
inline std::string with_right_checksums(std::string_view bytes) {
  constexpr std::size_t word = checkpoint::word_size;
  std::string file(bytes.substr(0, 2 * word));
  for (bytes.remove_prefix(file.size()); bytes.size() >= 2 * word;) {
    std::size_t length = 0;
    checkpoint::Archive{bytes}(length);
    length = std::min(length, bytes.size() - 2 * word);
    file += checkpoint::record(bytes.substr(word, length));
    bytes.remove_prefix(length + 2 * word);
  }
  return file;
}

/// Tries the bytes as a file of either format, as they are and with right checksums. Returns whether they
/// loaded.
inline bool exercise_checkpoint(std::string_view bytes) {
  bool any = false;
  for (const std::string& file : {std::string(bytes), with_right_checksums(bytes)}) {
    try {
      std::istringstream stream(file);
      Solver solver = Solver::load(stream);
      const std::vector<std::uint64_t> late = solver.outstanding();
      if (!late.empty()) solver.tell(late.front(), std::numeric_limits<double>::quiet_NaN());
      for (int k = 0; k < 30; ++k) {
        const auto request = solver.ask();
        if (!request) break;
        if (solver.options().subgradients)
          solver.tell(request->id, std::abs(request->x[0]), request->x);
        else
          solver.tell(request->id, std::vector(solver.options().outputs.size(), std::abs(request->x[0])));
      }
      (void)solver.result();
      std::ostringstream out;
      solver.save(out);
      any = true;
    } catch (const CheckpointError&) {
    }
  }
  return any;
}

/// Returns whether the text was a vector. Throws std::logic_error if a number does not survive printing.
inline bool exercise_text(std::string_view text) {
  simulator::Capture capture;
  capture.append(text);
  static const std::array<simulator::ValueReader, 4> readers{{{}, {"", 2}, {"f *=", 0}, {"([-+.0-9e]*)", 0}}};
  for (const auto& reader : readers) (void)reader.read(capture);
  const std::vector<std::string> names{"a", "b1"};
  try {
    (void)simulator::Template(text, names).fill(names);
  } catch (const std::invalid_argument&) {
  }
  try {
    const std::string printed = parsing::format_point(parsing::parse_vector(text));
    if (parsing::format_point(parsing::parse_vector(printed)) != printed) throw std::logic_error(printed);
    return true;
  } catch (const std::invalid_argument&) {
    return false;
  }
}

/// Returns whether the text was a table.
inline bool exercise_table(std::string_view text) {
  bool any = false;
  using Keys = std::vector<simulator::Column>;
  for (const Keys& keys : {Keys(), Keys{{"t"}}, Keys{{.number = 1}}, Keys{{.number = 3}, {.number = 1}}}) {
    try {
      const bool headed = !keys.empty() && !keys.front().heading.empty();
      const auto rows = simulator::read_table(text, {headed ? "y" : "", 2}, keys, {.gaps = keys.size() > 1});
      (void)simulator::match_rows(
          rows, rows, keys.empty() ? simulator::Matching::by_place : simulator::Matching::interpolated);
      any = true;
    } catch (const std::invalid_argument&) {
    }
  }
  return any;
}

/// Returns whether the text was a parameter file. Throws std::logic_error if its start is out of bounds.
inline bool exercise_nomad(std::string_view text) try {
  const simulator::NomadProblem problem =
      simulator::read_nomad(text, [](const std::string&) { return "1 2 3"; });
  for (std::size_t j = 0; j < problem.start.size(); ++j)
    if (!(problem.lower[j] <= problem.start[j] && problem.start[j] <= problem.upper[j]))
      throw std::logic_error("start");
  return true;
} catch (const std::invalid_argument&) {
  return false;
}

}  // namespace ldgbm::test

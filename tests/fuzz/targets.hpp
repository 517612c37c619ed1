#pragma once

#include <ldgbm/checkpoint/records.hpp>
#include <ldgbm/ldgbm.hpp>
#include <ldgbm/simulator/numbers.hpp>
#include <ldgbm/simulator/output.hpp>
#include <ldgbm/simulator/template.hpp>
#include <sstream>

// What libFuzzer and the quick seeded tests both run. Any input may be refused; none may crash or hang.
namespace ldgbm::test {

/// Tries the bytes as a file, and as a snapshot with a right checksum. Returns whether either loaded.
inline bool exercise_checkpoint(std::string_view bytes) {
  bool any = false;
  const std::string_view snapshot = bytes.size() > 32 ? bytes.substr(24, bytes.size() - 32) : bytes;
  for (const std::string& file : {std::string(bytes), checkpoint::header() + checkpoint::record(snapshot)}) {
    try {
      std::istringstream stream(file);
      Solver solver = Solver::load(stream);
      for (int k = 0; k < 30; ++k)
        if (const auto request = solver.ask())
          solver.tell(request->id, std::abs(request->x[0]),
                      solver.options().subgradients ? request->x : std::span<const double>());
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
    const std::string printed = simulator::format_point(simulator::parse_vector(text));
    if (simulator::format_point(simulator::parse_vector(printed)) != printed) throw std::logic_error(printed);
    return true;
  } catch (const std::invalid_argument&) {
    return false;
  }
}

}  // namespace ldgbm::test

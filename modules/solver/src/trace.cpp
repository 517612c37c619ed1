#include "trace.hpp"

#include <charconv>
#include <cmath>
#include <fstream>
#include <stdexcept>

#include "ldgbm/support/text.hpp"

namespace ldgbm::solver {
namespace {

namespace fs = std::filesystem;
using support::concat;

constexpr std::string_view trace_header =
    "iteration,evaluations,phase,value,violation,step,predicted,ftol,noise,stationarity";

// All figures but the value are estimates.
constexpr int estimate_digits = 4;

/// The part of an existing trace that is kept.
struct KeptRows {
  std::uintmax_t bytes = 0;
  std::uint64_t last = 0;
};

KeptRows rows_up_to(const fs::path& path, std::uint64_t iterations) {
  std::ifstream file(path, std::ios::binary);
  std::string line(trace_header.size(), '\0');
  line.resize(static_cast<std::size_t>(file.rdbuf()->sgetn(line.data(), std::ssize(line))));
  if (!trace_header.starts_with(line))
    throw std::invalid_argument(concat("trace is '", path.string(),
                                       "', but that file holds something else: name another, or remove it"));
  if (!std::getline(file, line) || file.eof()) return {};
  KeptRows kept{trace_header.size() + line.size() + 1};
  // A last row without its newline was cut short.
  while (std::getline(file, line) && !file.eof()) {
    std::uint64_t iteration = 0;
    std::from_chars(line.data(), line.data() + line.size(), iteration);
    if (iteration <= kept.last || iteration > iterations) break;
    kept = {kept.bytes + line.size() + 1, iteration};
  }
  return kept;
}

}  // namespace

TraceRow::TraceRow(std::uint64_t number, std::uint64_t evaluations, std::string_view phase,
                   const methods::Report& after)
    : iteration(number), text(concat(number, ",", evaluations, ",", phase, ",")) {
  if (std::isfinite(after.value)) text += concat(after.value);
  for (const double estimate :
       {after.violation, after.step, after.predicted, after.ftol, after.noise, after.evidence.stationarity})
    text += concat(",", std::isfinite(estimate) ? support::rounded(estimate, estimate_digits) : "");
  text += '\n';
}

TraceFile::TraceFile(fs::path path, std::uint64_t iterations) try : path_(std::move(path)) {
  KeptRows kept;
  if (fs::is_regular_file(path_)) {  // and not a terminal or a pipe
    kept = rows_up_to(path_, iterations);
    fs::resize_file(path_, kept.bytes);
  }
  last_ = kept.last;
  file_ = support::Descriptor(path_, support::Access::append);
  if (kept.bytes == 0) support::write_all(file_, concat(trace_header, "\n"), path_);
} catch (const std::system_error& error) {
  throw std::invalid_argument(concat("the trace cannot be written: ", error.what()));
}

void TraceFile::append(std::span<const TraceRow> rows) {
  std::string text;
  for (const TraceRow& row : rows) {
    if (row.iteration <= last_) continue;
    text += row.text;
    last_ = row.iteration;
  }
  if (!text.empty()) support::write_all(file_, text, path_);
}

}  // namespace ldgbm::solver

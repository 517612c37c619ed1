#include "ldgbm/history/file.hpp"

#include <algorithm>
#include <charconv>
#include <fstream>
#include <stdexcept>

#include "ldgbm/history/reader.hpp"
#include "ldgbm/parsing/numbers.hpp"
#include "ldgbm/support/text.hpp"

namespace ldgbm::history {
namespace {

namespace fs = std::filesystem;
using parsing::quote;
using support::concat;

/// The part of a file that belongs to the run.
struct Extent {
  std::uintmax_t length = 0;  ///< of its whole lines
  std::uint64_t last = 0;     ///< the highest evaluation in them
  std::string unended{};      ///< a row with all its cells after those, but without a newline
};

std::uint64_t number_of(std::string_view row) {
  std::uint64_t number = 0;
  std::from_chars(row.data(), row.data() + row.size(), number);
  return number;
}

[[noreturn]] void refuse_foreign(const fs::path& path, const std::string& line) {
  throw std::invalid_argument(concat("the history ", quote(path.string()), " starts with ", quote(line, 60),
                                     ", so it is not this run's: name another file"));
}

/// Writes the rows again under `header`, which has the same columns and perhaps more. That undoes what a
/// spreadsheet has made of the separators, decimal marks, line ends and encoding, so that rows can be added.
void write_again(const fs::path& path, const std::string& header) {
  support::replace_file(fs::canonical(path), [&](const support::Sink& sink) {
    Reader reader(path);
    // Columns are added at the end, or else before the number of the start.
    const std::optional<std::size_t> start = reader.find(start_column);
    const std::size_t kept = start.value_or(reader.headings().size());
    const bool with_start = header.ends_with(start_column);
    const auto width = static_cast<std::size_t>(std::ranges::count(header, ',')) + (with_start ? 0 : 1);
    const bool newly_constrained =
        !reader.find(violation_column) && header.find(violation_column) != header.npos;

    sink(header + "\n");
    while (reader.next()) {
      std::string row = support::rounded(reader.number(0), 17);
      for (std::size_t k = 1; k < width; ++k)
        row += concat(",", k < kept ? reader.text(k) : k == kept && newly_constrained ? "nan" : "");
      if (with_start) row += concat(",", start ? reader.text(*start) : "1");
      sink(row + "\n");
    }
  });
}

/// The header as we would write it, whatever a spreadsheet has made of it. `line` is the file's first.
std::string plain_header(const fs::path& path, const std::string& line) try {
  const Reader reader(path);
  std::string header;
  for (const std::string& heading : reader.headings()) header += concat(header.empty() ? "" : ",", heading);
  return header;
} catch (const std::invalid_argument&) {
  refuse_foreign(path, line);
}

/// The header that the file now starts with, if this run may have written that. If not, there is nothing in
/// it to keep.
std::optional<std::string> claim(const fs::path& path, Columns columns, std::uint64_t evaluations,
                                 const Notify& notify) {
  std::ifstream file(path, std::ios::binary);
  std::string line;
  if (!std::getline(file, line) || (file.eof() && columns.header().starts_with(line))) return std::nullopt;
  const bool whole_line = !file.eof();
  std::string row;
  const bool several_rows = std::getline(file, row) && file.peek() != std::ifstream::traits_type::eof();
  file.close();  // Windows renames no open file

  const auto is_ours = [&](const std::string& header) {
    columns.starts = header.ends_with(start_column);
    return header == columns.header() || header == columns.header(false);
  };
  const bool decimal_commas = std::ranges::count(row, ',') > std::ranges::count(line, ',');
  if (evaluations > 0 && whole_line && is_ours(line) && !decimal_commas) return line;

  std::string header = plain_header(path, line);
  if (evaluations == 0) {
    // One row alone is that of a run which failed, or was killed, at its start.
    const bool as_written = line.starts_with("evaluation,id,") && line.find('\r') == std::string::npos;
    if (!as_written || several_rows) put_aside(path, "the history of an earlier run", notify);
    return std::nullopt;
  }
  if (!is_ours(header)) refuse_foreign(path, line);
  write_again(path, header);
  return header;
}

Extent extent_of(const fs::path& path, std::uint64_t evaluations) {
  std::ifstream file(path, std::ios::binary);
  std::string line;
  std::getline(file, line);
  const auto separators = std::ranges::count(line, ',');
  Extent extent{line.size() + 1};
  while (std::getline(file, line) && number_of(line) <= evaluations) {
    if (file.eof()) {
      if (std::ranges::count(line, ',') >= separators) extent.unended = line;
      break;
    }
    extent.length += line.size() + 1;
    extent.last = std::max(extent.last, number_of(line));
  }
  return extent;
}

}  // namespace

File::File(fs::path path, Columns columns, std::uint64_t evaluations, const Notify& notify,
           const Restore& restore)
    : path_(std::move(path)), columns_(std::move(columns)) {
  const auto header = fs::is_regular_file(path_) ? claim(path_, columns_, evaluations, notify) : std::nullopt;
  if (header) columns_.starts = header->ends_with(start_column);
  Extent extent = header ? extent_of(path_, evaluations) : Extent();
  file_ = support::Descriptor(path_, support::Access::append);
  const bool behind = restore && extent.last < evaluations && fs::is_regular_file(path_);
  const std::vector<Row> logged = behind ? restore(extent.last) : std::vector<Row>();

  // A row without its newline may have lost digits too, which only the log can show.
  if (!extent.unended.empty() &&
      (logged.empty() || !columns_.text(logged.front()).starts_with(extent.unended))) {
    extent.last = std::max(extent.last, number_of(extent.unended));
    write("\n");
  } else if (fs::is_regular_file(path_)) {
    fs::resize_file(path_, extent.length);
  }
  if (!header) write(columns_.header() + "\n");

  const std::uint64_t last_lost = logged.empty() ? evaluations : logged.front().number - 1;
  if (behind && last_lost > extent.last)
    notify(concat("warning: the history ", path_.string(), " lacks the evaluations ", extent.last + 1, " to ",
                  last_lost, ", and the checkpoint no longer holds them. The run itself has lost nothing"));
  for (const Row& row : logged)
    if (row.number > extent.last) add(row);
}

void File::add(const Row& row) {
  if (row.start > 1 && !columns_.starts && fs::is_regular_file(path_)) {
    columns_.starts = true;
    widen();
  }
  write(columns_.text(row) + "\n");
}

void File::set_columns(Columns columns) {
  columns.starts = columns_.starts;
  columns_ = std::move(columns);
  if (fs::is_regular_file(path_)) return widen();
  write(columns_.header() + "\n");
}

void File::widen() {
  if (failure_) std::rethrow_exception(failure_);
  try {
    file_ = {};
    write_again(path_, columns_.header());
    file_ = support::Descriptor(path_, support::Access::extend);
  } catch (const std::exception& error) {  // the file may have been edited meanwhile
    failure_ = std::make_exception_ptr(
        std::system_error(std::make_error_code(std::errc::io_error),
                          concat("cannot add a column to the history: ", error.what())));
    std::rethrow_exception(failure_);
  }
}

void File::write(const std::string& text) {
  if (failure_) std::rethrow_exception(failure_);
  const std::int64_t length = support::platform::size(file_.number());
  try {
    support::write_all(file_, text, path_);
  } catch (const std::system_error&) {
    failure_ = std::current_exception();
    support::platform::truncate(file_.number(), length);  // a part of a row could pass for a whole one
    throw;
  }
}

void put_aside(const fs::path& path, const char* what, const Notify& notify) {
  fs::path aside;
  for (int copy = 1; aside.empty() || fs::exists(aside); ++copy) aside = fs::path(path) += concat(".", copy);
  fs::rename(path, aside);
  notify(concat(what, " is now ", aside.string()));
}

}  // namespace ldgbm::history

#include "ldgbm/frontend/history.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <boost/algorithm/string/join.hpp>
#include <charconv>
#include <fstream>
#include <stdexcept>

#include "history_text.hpp"
#include "ldgbm/frontend/history_reader.hpp"
#include "ldgbm/parsing/numbers.hpp"
#include "ldgbm/support/text.hpp"

namespace ldgbm::frontend {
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

/// Undoes what a spreadsheet has made of the separators, decimal marks, line ends and encoding, so that rows
/// can be added.
void restore_form(HistoryReader& reader, const fs::path& path, const std::string& header) {
  const fs::path target = fs::canonical(path);
  const fs::path draft = target.native() + ".new";
  try {
    const support::Descriptor file(draft, O_WRONLY | O_CREAT | O_TRUNC);
    support::write_all(file, header + "\n", draft);
    while (reader.next()) {
      std::string row = support::rounded(reader.number(0), 17);
      for (std::size_t k = 1; k < reader.headings().size(); ++k) row += concat(",", reader.text(k));
      support::write_all(file, row + "\n", draft);
    }
    if (::fsync(file.number()) != 0) support::throw_errno("sync", draft);
    fs::permissions(draft, fs::status(target).permissions());
    fs::rename(draft, target);
  } catch (...) {
    ::unlink(draft.c_str());
    throw;
  }
}

/// Returns whether the file now starts with a header that this run may have written. If not, there is nothing
/// in it to keep.
bool claim(const fs::path& path, const Variables& variables, const Quantities& quantities,
           std::uint64_t evaluations, const Notify& notify) {
  const auto is_ours = [&](const std::string& header) {
    return header == history_header(variables, quantities) ||
           header == history_header(variables, quantities, false);
  };
  std::ifstream file(path, std::ios::binary);
  std::string line;
  if (!std::getline(file, line) || (file.eof() && history_header(variables, quantities).starts_with(line)))
    return false;
  if (evaluations > 0 && !file.eof() && is_ours(line)) {
    std::string row;
    std::getline(file, row);
    if (std::ranges::count(row, ',') <= std::ranges::count(line, ',')) return true;  // no decimal commas
  }

  std::optional<HistoryReader> reader;
  try {
    reader.emplace(path);
  } catch (const std::invalid_argument&) {
    refuse_foreign(path, line);
  }
  if (evaluations == 0) {
    // One row alone is that of a run which failed, or was killed, at its start.
    const bool as_written = line.starts_with("evaluation,id,") && line.find('\r') == std::string::npos;
    if (!as_written || (std::getline(file, line) && std::getline(file, line)))
      put_aside(path, "the history of an earlier run", notify);
    return false;
  }
  const std::string header = boost::join(reader->headings(), ",");
  if (!is_ours(header)) refuse_foreign(path, line);
  restore_form(*reader, path, header);
  return true;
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

History::History(fs::path path, const Variables& variables, const Quantities& quantities,
                 std::uint64_t evaluations, const Notify& notify, const fs::path& checkpoint)
    : path_(std::move(path)), variables_(variables), quantities_(quantities) {
  const bool kept = fs::is_regular_file(path_) && claim(path_, variables, quantities, evaluations, notify);
  Extent extent = kept ? extent_of(path_, evaluations) : Extent();
  file_ = support::Descriptor(path_, O_WRONLY | O_CREAT | O_APPEND);
  const bool behind = !checkpoint.empty() && extent.last < evaluations && fs::is_regular_file(path_);
  const auto logged = behind ? solver::logged_after(checkpoint, extent.last) : std::vector<solver::Logged>();

  // A row without its newline may have lost digits too, which only the log can show.
  if (!extent.unended.empty() &&
      (logged.empty() || !history_row(variables, quantities, logged.front()).starts_with(extent.unended))) {
    extent.last = std::max(extent.last, number_of(extent.unended));
    write("\n");
  } else if (fs::is_regular_file(path_)) {
    fs::resize_file(path_, extent.length);
  }
  if (!kept) write(history_header(variables, quantities) + "\n");

  const std::uint64_t last_lost = logged.empty() ? evaluations : logged.front().number - 1;
  if (behind && last_lost > extent.last)
    notify(concat("warning: the history ", path_.string(), " lacks the evaluations ", extent.last + 1, " to ",
                  last_lost, ", and the checkpoint no longer holds them. The run itself has lost nothing"));
  for (const solver::Logged& each : logged)
    if (each.number > extent.last) write(history_row(variables, quantities, each) + "\n");
}

void History::add(const Solver& before, std::uint64_t id, std::span<const double> numbers,
                  std::span<const double> x) {
  write(history_row(variables_, quantities_, before, id, numbers, x) + "\n");
}

void History::write(const std::string& text) {
  if (failure_) std::rethrow_exception(failure_);
  const off_t length = ::lseek(file_.number(), 0, SEEK_END);
  try {
    support::write_all(file_, text, path_);
  } catch (const std::system_error&) {
    failure_ = std::current_exception();
    std::ignore = ::ftruncate(file_.number(), length);  // a part of a row could pass for a whole one
    throw;
  }
}

void complete_history(const fs::path& path, const Variables& variables, const Quantities& quantities,
                      const fs::path& checkpoint, std::uint64_t evaluations, const Notify& notify) {
  if (!path.empty() && evaluations > 0 && (fs::is_regular_file(path) || !fs::exists(path)))
    std::ignore = History(path, variables, quantities, evaluations, notify, checkpoint);
}

void put_aside(const fs::path& path, const char* what, const Notify& notify) {
  fs::path aside;
  for (int copy = 1; aside.empty() || fs::exists(aside); ++copy) aside = concat(path.string(), ".", copy);
  fs::rename(path, aside);
  notify(concat(what, " is now ", aside.string()));
}

}  // namespace ldgbm::frontend

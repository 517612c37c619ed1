#include "history.hpp"

#include <fcntl.h>

#include <array>
#include <boost/algorithm/string/predicate.hpp>
#include <boost/algorithm/string/trim.hpp>
#include <charconv>
#include <fstream>
#include <iostream>
#include <sstream>
#include <stdexcept>

#include "ldgbm/simulator/numbers.hpp"
#include "ldgbm/support/text.hpp"
#include "resume.hpp"

namespace ldgbm::cli {
namespace {

namespace fs = std::filesystem;
using simulator::quote;
using support::concat;

constexpr std::string_view fixed_columns = "evaluation,id,value,best";
constexpr const char* violation_column = "constraint violation";  // no name has a blank

/// The length of the part of an existing history that belongs to a run of `evaluations`.
std::uintmax_t length_to_keep(const fs::path& path, const std::string& header, std::uint64_t evaluations) {
  std::ifstream file(path, std::ios::binary);
  std::string line;
  if (!std::getline(file, line) || (file.eof() && header.starts_with(line))) return 0;
  if (!line.starts_with(fixed_columns) || (evaluations > 0 && line != header))
    throw std::invalid_argument(concat("the history ", quote(path.string()), " starts with ", quote(line, 60),
                                       ", so it is not this run's: name another file"));
  std::uintmax_t length = line.size() + 1;
  while (std::getline(file, line) && !file.eof()) {
    std::uint64_t number = 0;
    std::from_chars(line.data(), line.data() + line.size(), number);
    if (number > evaluations) break;
    length += line.size() + 1;
  }
  if (evaluations > 0) return length;
  if (std::getline(file, line)) {
    const fs::path aside = name_aside(path);
    fs::rename(path, aside);
    std::cerr << "ldgbm: the history of an earlier run is now " << aside.string() << '\n';
  }
  return 0;
}

/// The first cells of a row, also after a spreadsheet has saved the file with other separators or quotes.
std::vector<std::string> cells_of(const std::string& line, char separator, std::size_t most) {
  std::vector<std::string> cells;
  std::istringstream row(line);
  for (std::string cell; cells.size() < most && std::getline(row, cell, separator);) {
    boost::trim(cell);
    const bool quoted = cell.size() > 1 && cell.front() == '"' && cell.back() == '"';
    cells.push_back(quoted ? cell.substr(1, cell.size() - 2) : cell);
  }
  return cells;
}

std::vector<HistoryRow> read_rows(std::istream& file, const fs::path& path) {
  std::string line;
  std::getline(file, line);
  const char separator = line[std::min(line.find_first_of(",;\t"), line.size())];
  const auto separators = std::ranges::count(line, separator);
  const std::vector<std::string> names = cells_of(line, separator, line.size());
  const auto column = [&](const char* name) {
    const auto found =
        std::ranges::find_if(names, [name](const std::string& each) { return boost::iequals(each, name); });
    if (found == names.end())
      throw std::invalid_argument(concat(path.string(), ", line 1: a history has a column '", name, "', but ",
                                         quote(line, 60), " has none"));
    return static_cast<std::size_t>(found - names.begin());
  };
  const std::array columns{column("evaluation"), column("value"), column("best")};
  const bool constrained = std::ranges::count(names, violation_column) > 0;
  const std::size_t of_violation = constrained ? column(violation_column) : 0;

  std::vector<HistoryRow> rows;
  for (std::size_t number = 2; std::getline(file, line); ++number) {
    const std::vector<std::string> cells =
        cells_of(line, separator, std::max(std::ranges::max(columns), of_violation) + 1);
    const bool being_written = file.eof() && std::ranges::count(line, separator) < separators;
    if (being_written || std::ranges::all_of(cells, &std::string::empty)) continue;
    const auto read = [&](std::size_t k) {
      const auto value = k < cells.size() ? simulator::parse_number(cells[k]) : std::nullopt;
      if (!value)
        throw std::invalid_argument(concat(path.string(), ", line ", number, ": column ", k + 1, " of ",
                                           quote(line, 60), " is not a number"));
      return *value;
    };
    rows.push_back(
        {read(columns[0]), read(columns[1]), read(columns[2]), constrained ? read(of_violation) : 0});
  }
  return rows;
}

}  // namespace

History::History(fs::path path, const Variables& variables, Quantities quantities, std::uint64_t evaluations)
    : path_(std::move(path)), variables_(variables.size()), quantities_(std::move(quantities)) {
  std::string header(fixed_columns);
  for (const Variable& variable : variables) header += concat(",", variable.name);
  if (quantities_.shape().constraints() > 0) header += concat(",", violation_column);
  for (const std::string& name : quantities_.names()) header += concat(",", name);
  const std::uintmax_t length = fs::is_regular_file(path_) ? length_to_keep(path_, header, evaluations) : 0;
  file_ = support::Descriptor(path_, O_WRONLY | O_CREAT | O_APPEND);
  if (fs::is_regular_file(path_)) fs::resize_file(path_, length);
  if (length == 0) support::write_all(file_, header + "\n", path_);
}

void History::add(const Solver& before, std::uint64_t id, std::span<const double> numbers,
                  std::span<const double> x) {
  constexpr double infinity = std::numeric_limits<double>::infinity();
  const auto cell = [](double number) { return number < infinity ? support::to_text(number) : "nan"; };
  const auto rank = [&](const Progress& point) {
    return std::pair(point.violation <= before.options().feasibility ? 0 : point.violation, point.value);
  };
  const Progress so_far = before.progress();
  const Progress told = quantities_.judge(numbers);
  const bool better = !x.empty() && told.value < infinity && rank(told) < rank(so_far);
  std::string row = concat(so_far.evaluations + 1, ",", id, ",", cell(told.value), ",",
                           cell((better ? told : so_far).value));
  for (const double entry : x) row += concat(",", entry);
  if (x.empty()) row.append(variables_, ',');
  if (quantities_.shape().constraints() > 0) row += concat(",", cell(rank(told).first));
  for (std::size_t k = 0; k < quantities_.names().size(); ++k)
    row += concat(",", numbers.empty() ? "" : cell(numbers[k]));
  support::write_all(file_, row + "\n", path_);
}

std::vector<HistoryRow> read_history(const fs::path& path) {
  if (!fs::is_regular_file(path))
    throw std::invalid_argument(concat("there is no history ", quote(path.string())));
  // A file that a spreadsheet could have saved may be in any encoding. A larger one is ours, and is streamed.
  constexpr std::size_t spreadsheet_bytes = std::size_t{64} << 20U;
  if (fs::file_size(path) > spreadsheet_bytes / 2) {
    std::ifstream file(path, std::ios::binary);
    return read_rows(file, path);
  }
  std::istringstream text(simulator::decode_text(support::read_file(path, spreadsheet_bytes)));
  return read_rows(text, path);
}

}  // namespace ldgbm::cli

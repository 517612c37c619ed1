#include <algorithm>
#include <array>
#include <stdexcept>
#include <utility>

#include "ldgbm/parsing/numbers.hpp"
#include "ldgbm/support/text.hpp"

namespace ldgbm::parsing {
namespace {

using support::concat;

bool is_figure(char letter) { return letter >= '0' && letter <= '9'; }

/// Whether the text begins with a full-width, Arabic-Indic, Persian or Devanagari digit, in UTF-8.
bool starts_with_other_figure(std::string_view text) {
  constexpr std::array<std::string_view, 4> zeros{"\uff10", "\u0660", "\u06f0", "\u0966"};
  return std::ranges::any_of(zeros, [text](std::string_view zero) {
    const std::size_t last = zero.size() - 1;
    return text.size() > last && text.starts_with(zero.substr(0, last)) && text[last] >= zero[last] &&
           text[last] <= zero[last] + 9;
  });
}

/// Every cell must start as a name does, so that no mistyped or missing number passes for one.
bool is_header(std::string_view line) {
  constexpr std::array<std::string_view, 6> missing{"NA", "N/A", "n/a", "None", "null", "NULL"};
  for (std::size_t begin = 0; begin < line.size();) {
    const std::size_t end = std::min(line.find_first_of(",;\t", begin), line.size());
    const std::string_view cell = trimmed(line.substr(begin, end - begin), " \"");
    begin = end + 1;
    const bool number =
        parse_number(cell.substr(0, cell.find(' '))) || parse_number(cell.substr(cell.rfind(' ') + 1));
    if (cell.empty() || cell.front() == '-' || cell.front() == '+' || cell.front() == '.' ||
        is_figure(cell.front()) || starts_with_other_figure(cell) || number ||
        std::ranges::count(missing, cell) > 0)
      return false;
  }
  return true;
}

/// Reads a vector line by line, keeping track of how its numbers are separated.
class VectorReader {
 public:
  explicit VectorReader(std::size_t most) : most_(most) {}

  void read_line(std::string_view line) {
    ++line_;
    const std::size_t mark = std::min(line.find('#'), line.size());
    if (starts_with_cell_error(line.substr(mark)))
      throw std::invalid_argument(concat("line ", line_, ": the cell ",
                                         quote(line.substr(mark, line.find_first_of(",; \t", mark) - mark)),
                                         " is not a number"));
    line = trimmed(line.substr(0, mark), " \t\f\v[");
    line = line.substr(0, line.find_last_not_of(" \t\f\v],;") + 1);
    if (line.empty() || (std::exchange(may_be_header_, false) && is_header(line))) return;
    other_separator_ = other_separator_ || !numbers_.empty();
    for (std::size_t begin = 0; begin <= line.size();) {
      const std::size_t end = std::min(line.find_first_of(",;", begin), line.size());
      read_cell(line.substr(begin, end - begin));
      if (end < line.size()) note_separator(line, end);
      begin = end + 1;
    }
    if (other_separator_ && !tight_comma_.empty())
      throw std::invalid_argument(tight_comma_ +
                                  " has a comma that may be a decimal comma, since other separators occur "
                                  "too: write decimals with a point, and use one kind of separator");
  }

  std::vector<double> take() { return std::move(numbers_); }

 private:
  void read_cell(std::string_view cell) {
    cell = trimmed(cell);
    if (cell.empty())
      throw std::invalid_argument(concat("line ", line_, ": a number is missing before a separator"));
    while (!cell.empty()) {
      std::string_view word = cell.substr(0, cell.find_first_of(" \t\f\v"));
      cell = trimmed(cell.substr(word.size()));
      other_separator_ = other_separator_ || !cell.empty();
      if (numbers_.size() == most_)
        throw std::invalid_argument(concat("it has more than the limit of ", most_, " numbers"));
      if (word.size() > 2 && word.front() == '"' && word.back() == '"') word = trimmed(word, "\"");
      const auto number = parse_number(word);
      if (!number) throw std::invalid_argument(concat("line ", line_, ": ", quote(word), " is not a number"));
      numbers_.push_back(*number);
    }
  }

  void note_separator(std::string_view line, std::size_t at) {
    const bool tight = line[at] == ',' && is_figure(line[at - 1]) && is_figure(line[at + 1]);
    if (tight && tight_comma_.empty()) tight_comma_ = concat("line ", line_, ": ", quote(line, 60));
    other_separator_ = other_separator_ || line[at] == ';';
  }

  std::size_t most_;
  bool may_be_header_ = true;
  std::vector<double> numbers_;
  std::size_t line_ = 0;
  std::string tight_comma_;  // where a comma first stood between two digits
  bool other_separator_ = false;
};

}  // namespace

std::vector<double> parse_vector(std::string_view bytes, std::size_t most) {
  const std::string text = decode_text(bytes);
  VectorReader reader(most);
  for (std::string_view rest = text; !rest.empty();) reader.read_line(take_line(rest));
  std::vector<double> numbers = reader.take();
  if (numbers.empty() && text.find('\n') == std::string::npos && !trimmed(text).empty())
    throw std::invalid_argument(concat(quote(text, 60), " is not a number"));
  if (numbers.empty()) throw std::invalid_argument("there is no number in it");
  return numbers;
}

}  // namespace ldgbm::parsing

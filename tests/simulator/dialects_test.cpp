// A known table, written as each program writes one, must come back as it was.
#include <boost/algorithm/string/replace.hpp>
#include <ldgbm/simulator/table.hpp>

#include "support/common.hpp"

namespace ldgbm::test {
BOOST_AUTO_TEST_SUITE(dialects_suite)

using Texts = std::vector<std::string>;

struct Field {
  std::string heading;
  std::string unit;
  bool numeric;
  Texts cells;  ///< numbers have a decimal point
};
using Sheet = std::vector<Field>;

/// How a program writes a sheet.
struct Habits {
  std::string name;
  std::string separator;
  char decimal = '.';
  std::string newline = "\n";
  std::string preamble{};
  std::string before_header{};
  bool quotes_all_text = false;
  std::optional<std::size_t> first_row_name{};
  bool heads_row_names = false;
  bool aligns = false;
  bool units_in_headings = false;
  bool units_row = false;
  std::string after_header{};
  std::string row_end{};

  [[nodiscard]] bool can_quote() const {
    return !aligns && before_header.empty() && (separator != " " || quotes_all_text);
  }
};

std::vector<Habits> programs() {
  return {
      {.name = "Excel",
       .separator = ",",
       .newline = "\r\n",
       .preamble = "\xef\xbb\xbf",
       .units_in_headings = true},
      {.name = "Excel in German",
       .separator = ";",
       .decimal = ',',
       .newline = "\r\n",
       .preamble = "Messung 7, März;;\r\n;;\r\n"},
      {.name = "Excel as text",
       .separator = "\t",
       .decimal = ',',
       .newline = "\r\n",
       .units_in_headings = true},
      {.name = "Calc in French", .separator = ",", .decimal = ',', .quotes_all_text = true},
      {.name = "write.csv",
       .separator = ",",
       .quotes_all_text = true,
       .first_row_name = 1,
       .heads_row_names = true},
      {.name = "write.csv2",
       .separator = ";",
       .decimal = ',',
       .quotes_all_text = true,
       .first_row_name = 1,
       .heads_row_names = true},
      {.name = "write.table",
       .separator = " ",
       .quotes_all_text = true,
       .first_row_name = 1,
       .units_in_headings = true},
      {.name = "write.table with tabs", .separator = "\t", .quotes_all_text = true, .first_row_name = 1},
      {.name = "to_csv", .separator = ",", .first_row_name = 0, .heads_row_names = true},
      {.name = "to_string",
       .separator = "  ",
       .first_row_name = 0,
       .heads_row_names = true,
       .aligns = true,
       .units_in_headings = true},
      {.name = "to_string without an index", .separator = " ", .aligns = true, .units_in_headings = true},
      {.name = "gnuplot",
       .separator = "  ",
       .preamble = "\n# Curve 0 of 1, 12 points\n# Curve title: \"level against time\"\n",
       .before_header = "# ",
       .row_end = " "},
      {.name = "savetxt", .separator = " ", .before_header = "# ", .units_in_headings = true},
      {.name = "Fortran",
       .separator = "   ",
       .preamble = " RESULTS OF RUN 7 FOLLOW IN SI UNITS\n\n",
       .aligns = true,
       .after_header = " ----------\n"},
      {.name = "an oscilloscope",
       .separator = ",",
       .newline = "\r\n",
       .preamble = "Model,\"5\"\" display\"\r\nRecord length,1000\r\nProbe \"A\r\n",
       .units_row = true,
       .row_end = ","},
      {.name = "a logger",
       .separator = "\t",
       .newline = "\r",
       .preamble = "Logger 12; site 4, east\r",
       .after_header = "Start of data\r"},
  };
}

Sheet random_sheet(Random& random, const Habits& habits) {
  const std::size_t rows = 2 + random.below(10);
  const auto numbers = [&](const char* heading, const char* unit, double least, double most) {
    const double size = std::pow(10.0, static_cast<double>(random.below(12)) - 5);
    const bool whole = size > 1 && random.below(2) == 0;
    Field field{heading, unit, true, {}};
    for (std::size_t i = 0; i < rows; ++i) {
      const double number = size * random.uniform(least, most);
      field.cells.push_back(whole ? concat(std::lround(number)) : support::rounded(number, 9));
    }
    return field;
  };
  const Texts plain{"ok", "a;b", "5\"", "level", "x|y"};
  const Texts awkward{"", "ok", "a, b; 5", "say \"when\"", "two\nlines", "see\n4,40,x", "tab\there", "# 7"};
  const Texts& remarks = habits.can_quote() ? awkward : plain;
  Field notes{"note", "", false, {}};
  for (std::size_t i = 0; i < rows; ++i) notes.cells.push_back(remarks[random.below(remarks.size())]);

  Sheet sheet{numbers("time", "s", 0, 1), numbers("level", "m", -1, 1)};
  for (const Field& other : {numbers("flow", "m3/s", -1, 1), numbers("T", "°C", 0, 1), notes})
    if (random.below(2) == 0)
      sheet.insert(sheet.begin() + 1 + std::ptrdiff_t(random.below(sheet.size())), other);
  return sheet;
}

std::string spelt(std::string cell, bool numeric, const Habits& habits) {
  if (numeric) std::ranges::replace(cell, '.', habits.decimal);
  const bool needed = cell.find_first_of(habits.separator + "\"\n") != std::string::npos;
  if (!habits.can_quote() || !(needed || (habits.quotes_all_text && !numeric))) return cell;
  return '"' + boost::replace_all_copy(cell, "\"", habits.separator == " " ? "\\\"" : "\"\"") + '"';
}

void align(std::vector<Texts>& lines) {
  const auto letters = [](const std::string& cell) {
    return cell.size() - (cell.find("°") != std::string::npos);
  };
  for (std::size_t k = 0; k < lines.front().size(); ++k) {
    std::size_t widest = 0;
    for (const Texts& line : lines) widest = std::max(widest, letters(line[k]));
    for (Texts& line : lines) line[k].insert(0, widest - letters(line[k]), ' ');
  }
}

std::string written(const Sheet& sheet, const Habits& habits) {
  const std::size_t above = habits.units_row ? 2 : 1;
  std::vector<Texts> lines(above + sheet.front().cells.size());
  if (habits.heads_row_names) lines[0].push_back(spelt("", false, habits));
  for (std::size_t i = above; i < lines.size() && habits.first_row_name; ++i)
    lines[i].push_back(spelt(concat(i - above + *habits.first_row_name), false, habits));
  for (const Field& field : sheet) {
    const bool with_unit = habits.units_in_headings && field.numeric;
    lines[0].push_back(
        spelt(with_unit ? concat(field.heading, " (", field.unit, ")") : field.heading, false, habits));
    if (habits.units_row) lines[1].push_back(field.unit);
    for (std::size_t i = above; i < lines.size(); ++i)
      lines[i].push_back(spelt(field.cells[i - above], field.numeric, habits));
  }
  if (habits.aligns) align(lines);
  std::string text = habits.preamble + habits.before_header;
  for (std::size_t i = 0; i < lines.size(); ++i) {
    for (const std::string& cell : lines[i])
      text += (&cell == lines[i].data() ? "" : habits.separator) + cell;
    text += (i >= above ? habits.row_end : "") + habits.newline + (i + 1 == above ? habits.after_header : "");
  }
  return text;
}

const Field& level_in(const Sheet& sheet) { return *std::ranges::find(sheet, "level", &Field::heading); }

/// Empty if the column comes back as it was written, and else the refusal or "misread".
std::string trouble_with(const std::string& text, const Sheet& sheet, const Habits& habits,
                         bool by_number) try {
  const std::size_t first = habits.first_row_name ? 2 : 1;
  const Field& level = level_in(sheet);
  const auto rows = by_number
                        ? simulator::read_table(text, {.number = first + std::size_t(&level - sheet.data())},
                                                {{.number = first}})
                        : simulator::read_table(text, {"level"}, {{"time"}});
  bool right = rows.size() == level.cells.size();
  for (std::size_t i = 0; right && i < rows.size(); ++i)
    right = rows[i].key == sheet.front().cells[i] && rows[i].value == std::stod(level.cells[i]);
  return right ? "" : "misread";
} catch (const std::invalid_argument& error) {
  return error.what();
}

constexpr int rounds = 60;

BOOST_AUTO_TEST_CASE(every_program_is_read_by_heading_and_by_number) {
  Random random(1);
  for (const Habits& habits : programs()) {
    for (int round = 0; round < rounds; ++round) {
      const Sheet sheet = random_sheet(random, habits);
      const std::string text = written(sheet, habits);
      for (const bool by_number : {false, true}) {
        const std::string trouble = trouble_with(text, sheet, habits, by_number);
        BOOST_REQUIRE_MESSAGE(trouble.empty(), habits.name << ", " << by_number << ": " << trouble << "\n"
                                                           << text);
      }
    }
  }
}

BOOST_AUTO_TEST_CASE(a_gap_in_any_row_is_refused_with_a_line) {
  Random random(2);
  const Texts gaps{"", "NA", "#N/A", "-", "failed", "<0.5"};
  for (const Habits& habits : programs()) {
    for (int round = 0; round < rounds; ++round) {
      Sheet sheet = random_sheet(random, habits);
      Sheet spoilt = sheet;
      Texts& cells = spoilt[std::size_t(&level_in(sheet) - sheet.data())].cells;
      const std::size_t row = random.below(cells.size());
      cells[row] = gaps[random.below(gaps.size())];
      const std::string text = written(spoilt, habits);
      for (const bool by_number : {false, true}) {
        const std::string trouble = trouble_with(text, sheet, habits, by_number);
        BOOST_REQUIRE_MESSAGE(trouble.starts_with("line "), habits.name << ", " << by_number << ": "
                                                                        << trouble << "\n"
                                                                        << text);
      }
    }
  }
}

BOOST_AUTO_TEST_SUITE_END()
}  // namespace ldgbm::test

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <map>
#include <set>
#include <stdexcept>

#include "ldgbm/options.hpp"
#include "ldgbm/parsing/numbers.hpp"
#include "ldgbm/support/text.hpp"
#include "nomad_entries.hpp"

namespace ldgbm::simulator {
using parsing::parse_number;
using parsing::quote;
using parsing::split_words;

namespace nomad {
namespace {

using support::concat;
using Output = NomadProblem::Output;

constexpr double no_bound = std::numeric_limits<double>::infinity();
constexpr double not_given = std::numeric_limits<double>::quiet_NaN();

// Stretches may overlap, so their work is limited apart from the file's length.
constexpr std::size_t max_assignments = 100 * max_dimension;

// These change the problem, or how its program is called, if they have this value.
constexpr std::array<std::pair<std::string_view, bool>, 6> unsupported_flags{
    {{"BB_REDIRECTION", false},
     {"BB_INPUT_INCLUDE_SEED", true},
     {"BB_INPUT_INCLUDE_TAG", true},
     {"EVAL_SURROGATE_OPTIMIZATION", true},
     {"OPT_ONLY_SGTE", true},
     {"DISCO_MADS_OPTIMIZATION", true}}};
constexpr std::array<std::string_view, 2> unsupported_keywords{"PERIODIC_VARIABLE", "NEIGHBORS_EXE"};

// Any other keyword is ignored, unless it is within two letters of one of these.
constexpr std::array<std::string_view, 7> misspelt_keywords{
    "LOWER_BOUND",    "UPPER_BOUND", "BB_INPUT_TYPE", "GRANULARITY",
    "FIXED_VARIABLE", "MAX_BB_EVAL", "BB_OUTPUT_TYPE"};

bool within_edits(std::string_view a, std::string_view b, int edits) {
  const auto same = static_cast<std::size_t>(std::ranges::mismatch(a, b).in1 - a.begin());
  a.remove_prefix(same);
  b.remove_prefix(same);
  if (a.empty() || b.empty()) return a.size() + b.size() <= static_cast<std::size_t>(edits);
  return edits > 0 && (within_edits(a.substr(1), b, edits - 1) || within_edits(a, b.substr(1), edits - 1) ||
                       within_edits(a.substr(1), b.substr(1), edits - 1));
}

Output output_of(const Entry& entry, const std::string& word) {
  static const std::map<std::string, Output> types{
      {"OBJ", Output::objective},  {"PB", Output::inequality},    {"CSTR", Output::inequality},
      {"PEB", Output::inequality}, {"F", Output::inequality},     {"EB", Output::barrier},
      {"EQPB", Output::equality},  {"CNT_EVAL", Output::counted}, {"EXTRA_O", Output::extra},
      {"NOTHING", Output::extra},  {"-", Output::extra},          {"BBO_UNDEFINED", Output::extra},
      {"STAT_AVG", Output::extra}, {"STAT_SUM", Output::extra}};
  const auto found = types.find(capitals(word));
  if (found == types.end()) entry.refuse(concat("the type ", quote(word, 60), " is not supported"));
  return found->second;
}

class Reader {
 public:
  Reader(std::string_view bytes, const FileSource& files) : entries_(entries_of(bytes)), files_(files) {}

  NomadProblem read() {
    const Entry& dimension = only("DIMENSION");
    n_ = dimension.count(1).value_or(0);
    if (n_ == 0 || n_ > max_dimension) dimension.refuse(concat("it must be from 1 to ", max_dimension));
    problem_.start.assign(n_, not_given);
    problem_.lower.assign(n_, -no_bound);
    problem_.upper.assign(n_, no_bound);
    read_command(only("BB_EXE"));
    read_outputs(only("BB_OUTPUT_TYPE"));
    for (const Entry& entry : entries_)
      if (!read_vector(entry) && !read_setting(entry)) pass_over(entry);
    for (const Entry& entry : entries_)
      if (entry.keyword == "FIXED_VARIABLE") fix(entry);
    complete_start();
    problem_.ignored.assign(ignored_.begin(), ignored_.end());
    return problem_;
  }

 private:
  [[nodiscard]] const Entry& only(const std::string& keyword) const {
    const auto first = std::ranges::find(entries_, keyword, &Entry::keyword);
    if (first == entries_.end()) throw std::invalid_argument(concat("there is no ", keyword));
    const auto second = std::ranges::find(first + 1, entries_.end(), keyword, &Entry::keyword);
    if (second != entries_.end()) second->refuse(concat("it is given on line ", first->line, " too"));
    return *first;
  }

  void read_command(const Entry& entry) {
    for (const std::string& part : entry.words)
      for (const std::string_view word : split_words(part)) problem_.command.emplace_back(word);
    if (problem_.command.empty() || problem_.command.front() == "$") entry.refuse("no program is given");
  }

  void read_outputs(const Entry& entry) {
    for (const std::string& word : entry.words)
      if (word != "(" && word != ")") problem_.outputs.push_back(output_of(entry, word));
    const auto objectives = std::ranges::count(problem_.outputs, Output::objective);
    if (objectives != 1)
      entry.refuse(objectives == 0 ? "one output must be OBJ" : "several objectives are not supported");
  }

  bool assign(const Entry& entry, const std::function<void(std::size_t, const std::string&)>& each) {
    return assign_words(entry, n_, files_, [&](Stretch stretch, const std::string& word) {
      assignments_ += stretch.end - stretch.begin;
      if (assignments_ > max_assignments) entry.refuse("the variables are set too many times");
      for (std::size_t j = stretch.begin; j < stretch.end; ++j) each(j, word);
    });
  }

  void read_bounds(const Entry& entry, std::vector<double>& bounds, double none) {
    assign(entry, [&](std::size_t j, const std::string& word) {
      const double bound = word == "-" ? none : entry.number(word);
      bounds[j] = std::isinf(bound) ? none : bound;
    });
  }

  void read_start(const Entry& entry) {
    const bool complete =
        std::ranges::none_of(problem_.start, [](double entry_of_x) { return std::isnan(entry_of_x); });
    const bool another = complete && entry.words.size() != 2;
    if (start_line_ == 0) start_line_ = entry.line;
    const bool more = assign(entry, [&](std::size_t j, const std::string& word) {
      if (word != "-" && !another) problem_.start[j] = entry.number(word);
    });
    if (another || more) ignored_.insert("every X0 but the first");
  }

  bool read_vector(const Entry& entry) {
    if (entry.keyword == "X0") {
      read_start(entry);
    } else if (entry.keyword == "LOWER_BOUND") {
      read_bounds(entry, problem_.lower, -no_bound);
    } else if (entry.keyword == "UPPER_BOUND") {
      read_bounds(entry, problem_.upper, no_bound);
    } else if (entry.keyword == "BB_INPUT_TYPE") {
      assign(entry, [&](std::size_t j, const std::string& word) {
        if (capitals(word) != "R" && capitals(word) != "REAL")
          entry.refuse(concat("variable ", j, " is of type ", quote(word, 60),
                              ", but integer, binary and categorical variables are not supported"));
      });
    } else if (entry.keyword == "GRANULARITY") {
      assign(entry, [&](std::size_t j, const std::string& word) {
        if (word != "-" && entry.number(word) != 0)
          entry.refuse(concat("variable ", j, " has one, which is not supported"));
      });
    } else {
      return false;
    }
    return true;
  }

  bool read_setting(const Entry& entry) {
    const std::string& keyword = entry.keyword;
    if (keyword == "MAX_BB_EVAL" || keyword == "MAX_EVAL") {
      if (const auto most = entry.count(1))
        problem_.max_evaluations = std::min(*most, problem_.max_evaluations.value_or(*most));
    } else if (keyword == "SEED") {
      if (parse_number(entry.word())) problem_.seed = entry.count(0);
    } else if (keyword == "NB_THREADS_PARALLEL_EVAL") {
      problem_.jobs = entry.count(1);
    } else if (keyword == "MAX_TIME") {
      if (const auto seconds = entry.count(1)) problem_.max_seconds = static_cast<double>(*seconds);
    } else if (keyword == "F_TARGET") {
      problem_.target_value = entry.number(entry.word());
    } else if (keyword == "SOLUTION_FILE") {
      problem_.solution_file = entry.word();
    } else {
      return keyword == "DIMENSION" || keyword == "BB_EXE" || keyword == "BB_OUTPUT_TYPE" ||
             keyword == "FIXED_VARIABLE";
    }
    return true;
  }

  void pass_over(const Entry& entry) {
    for (const auto& [keyword, value] : unsupported_flags)
      if (entry.keyword == keyword && entry.flag() == value)
        entry.refuse(concat(quote(entry.word()), " is not supported"));
    if (std::ranges::count(unsupported_keywords, entry.keyword) > 0) entry.refuse("it is not supported");
    for (const std::string_view keyword : misspelt_keywords)
      if (within_edits(entry.keyword, keyword, 2))
        entry.refuse(concat("there is no such keyword: is it ", keyword, "?"));
    ignored_.insert(entry.keyword);
  }

  /// A stretch without a value is fixed at its start.
  void fix(const Entry& entry) {
    Entry valued = entry;
    const bool at_start =
        entry.words.size() == 1 && entry.word().find_first_not_of("0123456789-*") == std::string::npos;
    if (at_start) valued.words.emplace_back("-");
    assign(valued, [&](std::size_t j, const std::string& word) {
      if (word == "-" && !at_start) return;
      const double value = at_start ? problem_.start[j] : entry.number(word);
      if (!std::isfinite(value) || value < problem_.lower[j] || value > problem_.upper[j])
        entry.refuse(concat("variable ", j, " has no value within its bounds"));
      problem_.start[j] = problem_.lower[j] = problem_.upper[j] = value;
    });
  }

  /// Without X0, NOMAD samples the box. We start at its centre.
  void complete_start() {
    for (std::size_t j = 0; j < n_; ++j) {
      double& start = problem_.start[j];
      if (start_line_ == 0 && std::isnan(start)) start = 0.5 * problem_.lower[j] + 0.5 * problem_.upper[j];
      if (std::isfinite(start) && start >= problem_.lower[j] && start <= problem_.upper[j]) continue;
      if (start_line_ == 0)
        throw std::invalid_argument(concat("there is no X0, and variable ", j, " has no box to start in"));
      Entry{start_line_, "X0", {}}.refuse(
          concat("variable ", j,
                 std::isnan(start) ? " has no start"
                                   : concat(" starts at ", start, ", outside its bounds ", problem_.lower[j],
                                            " and ", problem_.upper[j])));
    }
  }

  std::vector<Entry> entries_;
  const FileSource& files_;
  NomadProblem problem_;
  std::size_t n_ = 0;
  std::size_t start_line_ = 0;
  std::size_t assignments_ = 0;
  std::set<std::string> ignored_;
};

}  // namespace
}  // namespace nomad

NomadProblem read_nomad(std::string_view bytes, const FileSource& files) {
  return nomad::Reader(bytes, files).read();
}

}  // namespace ldgbm::simulator

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <map>
#include <set>
#include <stdexcept>

#include "ldgbm/options.hpp"
#include "ldgbm/parsing/numbers.hpp"
#include "ldgbm/solver/domains.hpp"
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
constexpr std::array<std::pair<std::string_view, bool>, 7> unsupported_flags{
    {{"BB_REDIRECTION", false},
     {"BB_INPUT_INCLUDE_SEED", true},
     {"BB_INPUT_INCLUDE_TAG", true},
     {"EVAL_SURROGATE_OPTIMIZATION", true},
     {"OPT_ONLY_SGTE", true},
     {"USE_IBEX", true},
     {"DISCO_MADS_OPTIMIZATION", true}}};
constexpr std::array<std::string_view, 4> unsupported_keywords{"PERIODIC_VARIABLE", "NEIGHBORS_EXE",
                                                               "SET_FILE_NAME", "SYSTEM_FILE_NAME"};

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

/// What BB_INPUT_TYPE and GRANULARITY say of a variable.
struct Grid {
  bool integer = false;
  bool binary = false;
  double step = 0;

  void set_type(const Entry& entry, std::size_t j, const std::string& word) {
    const std::string type = capitals(word);
    binary = type == "B" || type == "BIN" || type == "BINARY";
    integer = binary || type == "I" || type == "INT" || type == "INTEGER";
    if (!integer && type != "R" && type != "REAL")
      entry.refuse(
          concat("variable ", j, " is of type ", quote(word, 60), ", but only R, I and B are supported"));
  }

  /// For an integer, NOMAD raises a granularity below 1 to 1.
  [[nodiscard]] Domain domain() const {
    if (binary || (integer && step <= 1)) return Domain::integer();
    return step > 0 ? Domain::multiples_of(step) : Domain::real();
  }
};

/// Whether an X0 begins with the number of its start, as in `X0 1 ( 2 2 )` and `X0 1 * 2`.
bool numbers_its_start(const Entry& entry, std::size_t n) {
  const std::vector<std::string>& words = entry.words;
  if (words.size() < 3 || words[0].find_first_not_of("0123456789") != std::string::npos) return false;
  return words[1] == "(" || words[1] == "[" || (words.size() == 3 && (n != 3 || !parse_number(words[1])));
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
    grids_.resize(n_);
    const bool typed = std::ranges::count(entries_, "BB_OUTPUT_TYPE", &Entry::keyword) > 0;
    read_outputs(typed ? only("BB_OUTPUT_TYPE") : Entry{0, "", {"OBJ"}});
    for (const Entry& entry : entries_)
      if (!read_vector(entry) && !read_limit(entry) && !read_setting(entry)) pass_over(entry);
    complete_domains();
    if (stops_if_feasible_) problem_.target_value = std::numeric_limits<double>::max();
    if (blocks_)
      limit_evaluations(*blocks_ *
                        std::min(block_size_, std::numeric_limits<std::uint64_t>::max() / *blocks_));
    for (const Entry& entry : entries_)
      if (entry.keyword == "FIXED_VARIABLE") fix(entry);
    complete_start();
    complete_further_starts();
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

  std::vector<std::string> assign(const Entry& entry,
                                  const std::function<void(std::size_t, const std::string&)>& each) {
    return assign_words(entry, n_, files_, [&](Stretch stretch, const std::string& word) {
      assignments_ += stretch.end - stretch.begin;
      if (assignments_ > max_assignments) entry.refuse("the variables are set too many times");
      for (std::size_t j = stretch.begin; j < stretch.end; ++j) each(j, word);
    });
  }

  void read_bounds(const Entry& entry, std::vector<double>& bounds, double none) {
    assign(entry, [&](std::size_t j, const std::string& word) {
      const double bound =
          word == "-" || std::isnan(parse_number(word).value_or(0)) ? none : entry.number(word);
      bounds[j] = std::isinf(bound) ? none : bound;
    });
  }

  /// One without a number is for the first start, unless it is a whole list and that start is complete.
  void read_start(Entry entry) {
    std::uint64_t number = 0;
    if (numbers_its_start(entry, n_)) {
      number = Entry{entry.line, entry.keyword, {entry.words.front()}}.count(0).value_or(0);
      entry.words.erase(entry.words.begin());
    } else if (entry.words.size() != 2 &&
               std::ranges::none_of(problem_.start, [](double x) { return std::isnan(x); })) {
      number = next_start();
    }
    std::vector<double>* x = &start_numbered(number, entry);
    const auto set = [&](std::size_t j, const std::string& word) {
      if (word != "-") (*x)[j] = entry.number(word);
    };
    const std::vector<std::string> more = assign(entry, set);
    for (std::size_t k = 0; k < more.size(); ++k) {
      if (k % n_ == 0) x = &start_numbered(next_start(), entry);
      set(k % n_, more[k]);
    }
  }

  [[nodiscard]] std::uint64_t next_start() const {
    return further_.empty() ? 1 : further_.rbegin()->first + 1;
  }

  std::vector<double>& start_numbered(std::uint64_t number, const Entry& entry) {
    if (number == 0 && start_line_ == 0) start_line_ = entry.line;
    if (number == 0) return problem_.start;
    if (!further_.contains(number) && (further_.size() + 1) * n_ > max_assignments)
      entry.refuse("there are too many starts");
    return further_.try_emplace(number, entry.line, std::vector(n_, not_given)).first->second.second;
  }

  bool read_vector(const Entry& entry) {
    if (entry.keyword == "X0") {
      read_start(entry);
    } else if (entry.keyword == "LOWER_BOUND") {
      read_bounds(entry, problem_.lower, -no_bound);
    } else if (entry.keyword == "UPPER_BOUND") {
      read_bounds(entry, problem_.upper, no_bound);
    } else if (entry.keyword == "BB_INPUT_TYPE") {
      assign(entry, [&](std::size_t j, const std::string& word) { grids_[j].set_type(entry, j, word); });
    } else if (entry.keyword == "GRANULARITY") {
      assign(entry, [&](std::size_t j, const std::string& word) {
        grids_[j].step = word == "-" ? 0 : entry.number(word);
        if (!(grids_[j].step >= 0 && grids_[j].step < no_bound))
          entry.refuse(concat("that of variable ", j, " must be finite and at least 0"));
      });
    } else {
      return false;
    }
    return true;
  }

  void limit_evaluations(std::uint64_t most) {
    problem_.max_evaluations = std::min(most, problem_.max_evaluations.value_or(most));
  }

  bool read_limit(const Entry& entry) {
    const std::string& keyword = entry.keyword;
    if (keyword == "MAX_BB_EVAL" || keyword == "MAX_EVAL" || keyword == "LH_EVAL") {
      if (const auto most = entry.count(keyword == "LH_EVAL" ? 0 : 1); most > 0U)
        limit_evaluations(most.value_or(1));
    } else if (keyword == "MAX_BLOCK_EVAL") {
      blocks_ = entry.count(1);
    } else if (keyword == "BB_MAX_BLOCK_SIZE") {
      block_size_ = entry.count(1).value_or(1);
      return false;  // the program still gets one point at a time
    } else if (keyword == "MAX_TIME") {
      if (const auto seconds = entry.count(1)) problem_.max_seconds = static_cast<double>(*seconds);
    } else if (keyword == "F_TARGET") {
      problem_.target_value = entry.number(entry.word());
    } else if (keyword == "STOP_IF_FEASIBLE") {
      stops_if_feasible_ = entry.flag();
    } else {
      return false;
    }
    return true;
  }

  bool read_setting(const Entry& entry) {
    const std::string& keyword = entry.keyword;
    if (keyword == "H_MIN") {
      const double allowed = entry.number(entry.word());
      if (allowed < 0 || allowed == no_bound) entry.refuse("it must be finite and at least 0");
      if (allowed > 0) problem_.feasibility = allowed;
    } else if (keyword == "SEED") {
      if (parse_number(entry.word())) problem_.seed = entry.count(0);
    } else if (keyword == "NB_THREADS_PARALLEL_EVAL") {
      problem_.jobs = entry.count(1);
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

  void complete_domains() {
    for (std::size_t j = 0; j < n_; ++j) {
      problem_.domains.push_back(grids_[j].domain());
      if (!grids_[j].binary) continue;
      problem_.lower[j] = std::max(problem_.lower[j], 0.0);
      problem_.upper[j] = std::min(problem_.upper[j], 1.0);
    }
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
      const Domain& domain = problem_.domains[j];
      if (start_line_ == 0 && std::isnan(start))
        start = solver::nearest_in(domain, 0.5 * problem_.lower[j] + 0.5 * problem_.upper[j],
                                   problem_.lower[j], problem_.upper[j]);
      const auto fault = std::isfinite(start)
                             ? solver::fault_of(domain, start, problem_.lower[j], problem_.upper[j])
                             : std::nullopt;
      if (fault && start_line_ == 0) throw std::invalid_argument(concat("variable ", j, " ", *fault));
      if (fault) Entry{start_line_, "X0", {}}.refuse(concat("variable ", j, " ", *fault));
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

  /// What one leaves out is as in the first. One that the run cannot take is passed over.
  void complete_further_starts() {
    for (auto& [number, given] : further_) {
      auto& [line, x] = given;
      bool possible = true;
      for (std::size_t j = 0; j < n_; ++j) {
        const double lower = problem_.lower[j];
        const double upper = problem_.upper[j];
        if (std::isnan(x[j]) || lower == upper) x[j] = problem_.start[j];
        possible = possible && std::isfinite(x[j]) && x[j] >= lower && x[j] <= upper &&
                   !solver::fault_of(problem_.domains[j], x[j], lower, upper);
        x[j] = solver::nearest_in(problem_.domains[j], x[j], lower, upper);
      }
      if (possible) problem_.further_starts.push_back(std::move(x));
      if (!possible)
        ignored_.insert(concat("an X0 of line ", line, " (outside the bounds, or off the grid)"));
    }
  }

  std::vector<Entry> entries_;
  const FileSource& files_;
  NomadProblem problem_;
  std::size_t n_ = 0;
  std::vector<Grid> grids_;
  std::optional<std::uint64_t> blocks_;
  std::uint64_t block_size_ = 1;
  bool stops_if_feasible_ = false;
  std::size_t start_line_ = 0;
  std::map<std::uint64_t, std::pair<std::size_t, std::vector<double>>>
      further_;  // starts by number, with their lines
  std::size_t assignments_ = 0;
  std::set<std::string> ignored_;
};

}  // namespace
}  // namespace nomad

NomadProblem read_nomad(std::string_view bytes, const FileSource& files) {
  return nomad::Reader(bytes, files).read();
}

}  // namespace ldgbm::simulator

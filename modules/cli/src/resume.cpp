#include "resume.hpp"

#include <array>
#include <boost/crc.hpp>
#include <fstream>
#include <iostream>
#include <set>

#include "ldgbm/linalg/dense.hpp"
#include "ldgbm/simulator/numbers.hpp"
#include "ldgbm/solver/front_end.hpp"
#include "ldgbm/support/file.hpp"
#include "ldgbm/support/text.hpp"

namespace ldgbm::cli {
namespace {

namespace fs = std::filesystem;
using support::concat;

// Digests are stored, so this must never change: CRC-64/XZ.
using Crc = boost::crc_optimal<64, 0x42F0E1EBA9EA3693, ~0ULL, ~0ULL, true, true>;

// The names of notes: each fingerprint's after the prefix, and the start that the user stated if the run took
// another.
constexpr std::string_view model_prefix = "model: ";
constexpr const char* stated_start_note = "stated start";

constexpr std::size_t changes_named = 5;

struct Changes {
  std::vector<std::string> all;
  bool of_the_problem = false;  ///< and not only of the model, which the solver cannot see

  [[nodiscard]] std::string text() const {
    std::string joined;
    for (std::size_t k = 0; k < std::min(all.size(), changes_named); ++k) joined += concat("\n  ", all[k]);
    return all.size() > changes_named ? concat(joined, "\n  and ", all.size() - changes_named, " more")
                                      : joined;
  }
};

Vector stated_start(const solver::FrontEnd& saved) {
  const auto note = saved.notes().find(stated_start_note);
  const Vector stated =
      note == saved.notes().end() ? saved.start() : linalg::copy_of(simulator::parse_vector(note->second));
  return stated.size() == saved.start().size() ? stated : saved.start();
}

void compare_variables(const Task& task, const Vector& start, const Options& saved, Changes& changes) {
  const std::size_t n = start.size();
  const auto compare = [&](const char* what, const Vector& before, const Vector& now, double otherwise) {
    for (std::size_t j = 0; j < n && (now.size() == n || now.size() == 0); ++j) {
      const double was = before.size() > 0 ? before(j) : otherwise;
      const double is = now.size() > 0 ? now(j) : otherwise;
      const Variable& variable = task.variables[j];
      const auto shown = [&](double value) {
        return variable.logarithmic ? support::rounded(std::pow(10.0, value), 12) : support::to_text(value);
      };
      if (was != is)
        changes.all.push_back(
            concat("the ", what, " of ", variable.name, " was ", shown(was), ", and is now ", shown(is)));
    }
  };
  compare("start", start, task.start, 0);
  compare("lower bound", saved.lower, task.options.lower, -linalg::infinity);
  compare("upper bound", saved.upper, task.options.upper, linalg::infinity);
}

Changes changes_from(Solver& saved, const Task& task) {
  const solver::FrontEnd front(saved);
  Changes changes;
  const bool same_size = front.start().size() == task.start.size();
  if (same_size) compare_variables(task, stated_start(front), saved.options(), changes);
  try {
    if (changes.all.empty()) front.require_same_problem(same_size ? front.start() : task.start, task.options);
  } catch (const std::invalid_argument& error) {
    changes.all.emplace_back(error.what());
  }
  changes.of_the_problem = !changes.all.empty();

  Fingerprints before;
  for (const auto& [name, note] : front.notes())
    if (name.starts_with(model_prefix)) before[name.substr(model_prefix.size())] = note;
  if (before.empty() || task.model.empty()) return changes;  // it was not kept, or is not known
  for (const auto& [part, digest] : task.model) {
    const auto old = before.extract(part);
    if (!old || old.mapped() != digest)
      changes.all.push_back(concat(part, old ? " has been edited" : " is new"));
  }
  for (const auto& [part, digest] : before) changes.all.push_back(concat(part, " is gone"));
  return changes;
}

[[noreturn]] void refuse_changes(const Changes& changes, const fs::path& checkpoint) {
  throw std::invalid_argument(
      concat("cannot resume from the checkpoint '", checkpoint.string(),
             "', since it is of another problem:", changes.text(),
             "\nUndo that, or add --if-changed afresh to start again, or --if-changed from-best to start "
             "from its best point",
             changes.of_the_problem ? "." : ", or --if-changed insist if the values are still the same."));
}

/// The best point, within the bounds as they are now.
Vector best_start(const Solver& saved, const Task& task) {
  Vector x = saved.result().x;
  if (x.size() != task.start.size())
    throw std::invalid_argument("the number of variables has changed, so the best point is of no use");
  const Options& options = task.options;
  for (std::size_t j = 0; j < x.size(); ++j) {
    if (j < options.lower.size()) x(j) = std::max(x(j), options.lower(j));
    if (j < options.upper.size()) x(j) = std::min(x(j), options.upper(j));
  }
  return x;
}

void put_aside(const fs::path& checkpoint) {
  const Solver holder = Solver::resume(checkpoint);  // of the lock
  const fs::path aside = name_aside(checkpoint);
  fs::rename(checkpoint, aside);
  std::cerr << "ldgbm: the checkpoint of the earlier run is now " << aside.string() << '\n';
}

/// The start of the run that is to go on, or to begin.
Vector settle_start(const Task& task, const std::string& remedy) {
  const fs::path& checkpoint = task.options.checkpoint;
  if (std::error_code unknown; checkpoint.empty() || !fs::exists(checkpoint, unknown)) return task.start;
  Solver saved = Solver::load(checkpoint);
  if (saved.status() == Status::failed) return task.start;
  const Changes changes = changes_from(saved, task);
  if (changes.all.empty() || (remedy == "insist" && !changes.of_the_problem))
    return solver::FrontEnd(saved).start();
  if (remedy.empty() || remedy == "insist") refuse_changes(changes, checkpoint);
  Vector start = remedy == "afresh" ? task.start : best_start(saved, task);
  put_aside(checkpoint);
  return start;
}

}  // namespace

std::string digest_of(std::string_view bytes) {
  Crc crc;
  crc.process_bytes(bytes.data(), bytes.size());
  return concat(crc.checksum());
}

std::string digest_of_files(const fs::path& path) {
  if (fs::is_directory(path)) {
    std::string listing;
    for (const fs::path& entry : std::set<fs::path>(fs::directory_iterator(path), {}))
      if (entry.filename() != "__pycache__")
        listing += concat(entry.filename().string(), "/", digest_of_files(entry), "/");
    return digest_of(listing);
  }
  if (!fs::is_regular_file(path)) return "";
  std::ifstream file(path, std::ios::binary);
  Crc crc;
  std::array<char, 16384> block{};
  while (const std::streamsize count = file.rdbuf()->sgetn(block.data(), block.size()))
    crc.process_bytes(block.data(), static_cast<std::size_t>(count));
  return concat(crc.checksum());
}

fs::path name_aside(const fs::path& path) {
  fs::path aside;
  for (int copy = 1; aside.empty() || fs::exists(aside); ++copy) aside = concat(path.string(), ".", copy);
  return aside;
}

Solver open_run(Task task, const Arguments& arguments) {
  const std::string remedy = arguments.text("--if-changed");
  if (arguments.has("--if-changed") && remedy != "afresh" && remedy != "from-best" && remedy != "insist")
    throw std::invalid_argument(
        concat("--if-changed is ", simulator::quote(remedy), ", but must be afresh, from-best or insist"));
  task.options.outputs = task.quantities.shape();
  if (!task.quantities.plain())
    task.model["what is asked of the outputs"] = digest_of(task.quantities.meaning());
  Options unrecorded = task.options;
  unrecorded.checkpoint.clear();
  Solver solver(task.start, unrecorded);  // a task that is not valid must not move a checkpoint aside
  const Vector start = settle_start(task, remedy);
  if (!task.options.checkpoint.empty()) solver = Solver(start, task.options);

  solver::FrontEnd front(solver);
  solver::Notes notes = front.notes();
  if (!task.model.empty())
    std::erase_if(notes, [](const auto& note) { return note.first.starts_with(model_prefix); });
  for (const auto& [part, digest] : task.model) notes[concat(model_prefix, part)] = digest;
  if (start != task.start) notes[stated_start_note] = simulator::format_point(task.start);
  front.set_notes(std::move(notes));
  task.quantities.note_in(solver);
  return solver;
}

}  // namespace ldgbm::cli

#include "resume.hpp"

#include "ldgbm/checkpoint/durable_file.hpp"
#include "ldgbm/frontend/changes.hpp"
#include "ldgbm/frontend/history.hpp"
#include "ldgbm/frontend/stored_variables.hpp"
#include "ldgbm/linalg/dense.hpp"
#include "ldgbm/parsing/numbers.hpp"
#include "ldgbm/solver/domains.hpp"
#include "ldgbm/support/text.hpp"
#include "report.hpp"
#include "stored_outputs.hpp"

namespace ldgbm::cli {
namespace {

using frontend::Changes;
using frontend::changes_from;
using frontend::complete_history;
using frontend::note_model;
using frontend::note_variables;
using frontend::places_in;
using frontend::put_aside;
using frontend::Task;
using frontend::Variable;
using frontend::Variables;
using frontend::variables_of;

namespace fs = std::filesystem;
using support::concat;

[[noreturn]] void refuse_changes(const Changes& changes, const fs::path& checkpoint) {
  throw std::invalid_argument(
      concat("cannot resume from the checkpoint '", checkpoint.string(),
             "', since it is of another problem:", changes.text(),
             "\nUndo that, or add --if-changed afresh to start again, or --if-changed from-best to start "
             "from its best point",
             changes.of_the_problem ? "." : ", or --if-changed insist if the values are still the same."));
}

std::pair<double, double> bounds_of(const Options& options, std::size_t j) {
  return {j < options.lower.size() ? options.lower(j) : -linalg::infinity,
          j < options.upper.size() ? options.upper(j) : linalg::infinity};
}

/// The solver would count the variables from 0.
void require_valid_domains(const Task& task) {
  for (std::size_t j = 0; j < task.variables.size(); ++j) {
    const auto [lower, upper] = bounds_of(task.options, j);
    if (const auto fault = solver::fault_of(task.variables[j].domain, task.start(j), lower, upper))
      throw std::invalid_argument(concat("the variable ", task.variables[j].name, " ", *fault));
  }
}

/// The best point, within the bounds and domains as they are now. A new variable keeps its start, and so does
/// one whose best value has no logarithm and no bound to move to.
Vector best_start(const Solver& saved, const Variables& before, const Task& task) {
  const auto places = places_in(before, task);
  if (std::ranges::none_of(places, [](const auto& place) { return place.has_value(); }))
    throw std::invalid_argument(task.named
                                    ? "no variable has kept its name, so the best point is of no use"
                                    : "the number of variables has changed, so the best point is of no use");
  const Vector best = saved.result().x;
  Vector x = task.start;
  for (std::size_t j = 0; j < x.size(); ++j) {
    if (!places[j]) continue;
    const Variable& was = before[*places[j]];
    const Variable& is = task.variables[j];
    double entry = best(*places[j]);
    if (was.logarithmic != is.logarithmic) entry = is.to_solver(was.from_solver(entry));
    const auto [lower, upper] = bounds_of(task.options, j);
    entry = solver::nearest_in(is.domain, entry, lower, upper);
    if (std::isfinite(entry)) x(j) = entry;
  }
  return x;
}

/// The start of the run that is to go on, or to begin.
Vector settle_start(const Task& task, const std::string& remedy, Options& options) {
  const fs::path& checkpoint = options.checkpoint;
  if (std::error_code unknown; checkpoint.empty() || !fs::exists(checkpoint, unknown)) return task.start;
  const checkpoint::DurableFile lock(checkpoint);
  Solver saved = Solver::load(checkpoint);
  if (saved.status() == Status::failed) return task.start;
  const Variables before = variables_of(saved, task);
  const Changes changes = changes_from(saved, before, task);
  if (changes.all.empty() || (remedy == "insist" && !changes.of_the_problem)) {
    // Now, since a resume writes a new snapshot in place of the log.
    complete_history(task.history, task.variables, task.quantities, checkpoint, saved.progress().evaluations,
                     tell_user);
    if (task.on_resume) task.on_resume(saved, options);
    return solver::FrontEnd(saved).start();
  }
  if (remedy.empty() || remedy == "insist") refuse_changes(changes, checkpoint);
  Vector start = remedy == "afresh" ? task.start : best_start(saved, before, task);
  put_aside(checkpoint, "the checkpoint of the earlier run", tell_user);
  return start;
}

}  // namespace

Solver open_run(const Task& stated, const Arguments& arguments) {
  const Task task = with_outputs_fingerprint(stated);
  const std::string remedy = arguments.text("--if-changed");
  if (arguments.has("--if-changed") && remedy != "afresh" && remedy != "from-best" && remedy != "insist")
    throw std::invalid_argument(
        concat("--if-changed is ", parsing::quote(remedy), ", but must be afresh, from-best or insist"));
  Options options = task.full_options();
  Options unrecorded = options;
  unrecorded.checkpoint.clear();
  unrecorded.trace.clear();
  require_valid_domains(task);
  Solver solver(task.start, unrecorded);  // a task that is not valid must not move a checkpoint aside
  const Vector start = settle_start(task, remedy, options);
  if (!options.checkpoint.empty() || !options.trace.empty()) solver = Solver(start, options);

  solver::FrontEnd front(solver);
  solver::Notes notes = front.notes();
  note_model(task, notes);
  note_variables(task, front.start(), notes);
  task.quantities.note_in(notes);
  front.set_notes(std::move(notes));
  return solver;
}

}  // namespace ldgbm::cli

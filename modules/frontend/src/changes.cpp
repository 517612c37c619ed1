#include "ldgbm/frontend/changes.hpp"

#include <map>

#include "ldgbm/frontend/stored_variables.hpp"
#include "ldgbm/linalg/dense.hpp"
#include "ldgbm/solver/domains.hpp"
#include "ldgbm/support/text.hpp"

namespace ldgbm::frontend {
namespace {

using support::concat;

constexpr std::string_view model_prefix = "model: ";  // of the name of each fingerprint's note
constexpr std::size_t changes_named = 5;

/// Returns whether each place has the variable and the transform that it had, perhaps under a new name.
bool compare_places(const Variables& before, const Task& task, Changes& changes) {
  const Variables& now = task.variables;
  const auto places = places_in(before, task);
  std::vector<bool> kept(before.size());
  for (const auto& place : places)
    if (place) kept[*place] = true;
  bool same = before.size() == now.size();
  for (std::size_t j = 0; j < now.size(); ++j) {
    const bool renamed = !places[j] && before.size() == now.size() && !kept[j];
    if (renamed) kept[j] = true;
    const std::optional<std::size_t> place = renamed ? j : places[j];
    if (renamed) changes.all.push_back(concat(now[j].name, " has taken the place of ", before[j].name));
    if (!place) changes.all.push_back(concat("the variable ", now[j].name, " is new"));
    if (place && place != j)
      changes.all.push_back(concat(now[j].name, " was variable ", *place + 1, ", and is now ", j + 1));
    const bool rescaled = place && before[*place].logarithmic != now[j].logarithmic;
    if (rescaled)
      changes.all.push_back(
          concat(now[j].name, now[j].logarithmic ? " is now" : " is no longer", " on a log scale"));
    same = same && place == j && !rescaled;
  }
  for (std::size_t j = 0; j < before.size(); ++j)
    if (!kept[j]) changes.all.push_back(concat("the variable ", before[j].name, " is gone"));
  return same;
}

void compare_ranges(const Task& task, const Vector& start, const Options& saved, Changes& changes) {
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
  for (std::size_t j = 0; j < n; ++j)
    if (const auto change = solver::change_of(solver::domain_at(saved.domains, j),
                                              solver::domain_at(task.options.domains, j)))
      changes.all.push_back(concat("in the saved run, ", task.variables[j].name, " ", *change));
}

/// Only those that the saved run has begun matter.
void compare_further_starts(const solver::FrontEnd& saved, const Task& task, Changes& changes) {
  const std::vector<Vector>& before = saved.stated_starts();
  const std::vector<Vector>& now = task.further_starts;
  for (std::size_t k = 0; k + 1 < saved.starts_begun() && k < now.size(); ++k)
    if (k >= before.size() || before[k] != now[k])
      changes.all.push_back(concat("start ", k + 2, " is another"));
}

/// Returns whether the solver would see the same problem.
bool compare_problems(Solver& saved, const Variables& before, const Task& task, Changes& changes) {
  if (task.named && !compare_places(before, task, changes)) return false;
  const solver::FrontEnd front(saved);
  const std::size_t renamings = changes.all.size();
  const bool same_size = front.start().size() == task.start.size();
  changes.values_hold = same_size && renamings == 0;
  if (same_size) compare_ranges(task, stated_start(saved), saved.options(), changes);
  compare_further_starts(front, task, changes);
  try {
    if (changes.all.size() == renamings)
      front.require_same_problem(same_size ? front.start() : task.start, task.full_options());
  } catch (const std::invalid_argument& error) {
    changes.all.emplace_back(error.what());
  }
  return changes.all.size() == renamings;
}

void compare_models(const solver::Notes& notes, const Fingerprints& now, Changes& changes) {
  Fingerprints before;
  for (const auto& [name, note] : notes)
    if (name.starts_with(model_prefix)) before[name.substr(model_prefix.size())] = note;
  if (before.empty() || now.empty()) {  // it was not kept, or is not known
    changes.values_hold = false;
    return;
  }
  const auto add = [&](const std::string& part, const char* change) {
    changes.all.push_back(part + change);
    changes.values_hold = changes.values_hold && part == demands_fingerprint;
  };
  for (const auto& [part, digest] : now) {
    const auto old = before.extract(part);
    if (!old || old.mapped() != digest) add(part, old ? " has been edited" : " is new");
  }
  for (const auto& [part, digest] : before) add(part, " is gone");
}

}  // namespace

std::string Changes::text() const {
  std::string joined;
  for (std::size_t k = 0; k < std::min(all.size(), changes_named); ++k) joined += concat("\n  ", all[k]);
  return all.size() > changes_named ? concat(joined, "\n  and ", all.size() - changes_named, " more")
                                    : joined;
}

Changes changes_from(Solver& saved, const Variables& before, const Task& task) {
  Changes changes;
  changes.of_the_problem = !compare_problems(saved, before, task, changes);
  compare_models(solver::FrontEnd(saved).notes(), task.model, changes);
  return changes;
}

void note_model(const Task& task, solver::Notes& notes) {
  const Fingerprints& model = task.model;
  if (!model.empty())
    std::erase_if(notes, [](const auto& note) { return note.first.starts_with(model_prefix); });
  for (const auto& [part, digest] : model) notes[concat(model_prefix, part)] = digest;
}

std::vector<std::optional<std::size_t>> places_in(const Variables& before, const Task& task) {
  std::map<std::string_view, std::size_t> by_name;
  for (std::size_t j = 0; j < before.size(); ++j) by_name[before[j].name] = j;
  std::vector<std::optional<std::size_t>> places(task.variables.size());
  for (std::size_t j = 0; j < places.size(); ++j) {
    const auto found = by_name.find(task.variables[j].name);
    if (task.named && found != by_name.end()) places[j] = found->second;
    if (!task.named && before.size() == places.size()) places[j] = j;
  }
  return places;
}

}  // namespace ldgbm::frontend

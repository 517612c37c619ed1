#include "ldgbm/frontend/stored_variables.hpp"

#include <map>

#include "ldgbm/frontend/history.hpp"
#include "ldgbm/linalg/dense.hpp"
#include "ldgbm/parsing/numbers.hpp"
#include "ldgbm/solver/domains.hpp"

namespace ldgbm::frontend {
namespace {

using checkpoint::Archive;

constexpr const char* variables_note = "variables";
constexpr const char* stated_start_note = "stated start";

// A history that a spreadsheet has saved may have lost digits.
constexpr double history_accuracy = 1e-5;

struct NotedVariable : Variable {
  void transfer(Archive& archive) { archive(name, start, lower, upper, logarithmic); }
};

/// The start and the bounds of a saved run, in the solver's terms.
struct Coordinates {
  explicit Coordinates(Solver& saved)
      : start(stated_start(saved)), lower(saved.options().lower), upper(saved.options().upper) {
    if (lower.size() == 0) lower = linalg::filled(start.size(), -linalg::infinity);
    if (upper.size() == 0) upper = linalg::filled(start.size(), linalg::infinity);
  }

  /// Those of variable j that this one would give. The start counts for more than both bounds.
  [[nodiscard]] int agreement(const Variable& variable, std::size_t j) const {
    return (variable.to_solver(variable.start) == start(j) ? 3 : 0) +
           (variable.to_solver(variable.lower) == lower(j) ? 1 : 0) +
           (variable.to_solver(variable.upper) == upper(j) ? 1 : 0);
  }

  /// Takes the digits of `likeness` where they agree, since a logarithm does not give them back.
  [[nodiscard]] Variable variable(std::size_t j, const Variable& likeness) const {
    const auto own = [&](double given, double coordinate) {
      return likeness.to_solver(given) == coordinate ? given
             : likeness.logarithmic                  ? std::pow(10.0, coordinate)
                                                     : coordinate;
    };
    return {likeness.name, own(likeness.start, start(j)), own(likeness.lower, lower(j)),
            own(likeness.upper, upper(j)), likeness.logarithmic};
  }

  Vector start;
  Vector lower;
  Vector upper;
};

Variable toggled(Variable variable) {
  variable.logarithmic = !variable.logarithmic;
  return variable;
}

/// Its first row has the run's start in the user's terms. Empty if it is not of this run.
Variables read_off_history(Solver& saved, const Task& task) {
  const Vector& start = solver::FrontEnd(saved).start();
  Variables found = first_point_in(task.history, start.size());
  std::map<std::string_view, const Variable*> by_name;
  for (const Variable& variable : task.variables) by_name[variable.name] = &variable;
  for (std::size_t j = 0; j < found.size(); ++j) {
    const auto near = [shown = found[j].start](double value) {
      return std::abs(shown - value) <= history_accuracy * std::abs(value);
    };
    const bool logarithmic = !near(start(j));
    if (logarithmic && !near(std::pow(10.0, start(j)))) return {};
    if (by_name.contains(found[j].name)) found[j] = *by_name[found[j].name];
    found[j].logarithmic = logarithmic;
  }
  return found;
}

/// Each place takes the variable that has its start, by preference its own. One that finds none keeps its own
/// if that is free, for then the start was edited.
Variables recognised(const Coordinates& stored, const Variables& now) {
  const std::size_t n = stored.start.size();
  std::vector<std::optional<std::size_t>> chosen(n);
  std::vector<bool> taken(now.size());
  const auto take = [&](std::size_t j, std::size_t k) {
    if (chosen[j] || k >= now.size() || taken[k]) return;
    chosen[j] = k;
    taken[k] = true;
  };
  std::multimap<double, std::size_t> by_start;
  for (std::size_t k = 0; k < now.size(); ++k) {
    for (const Variable& variable : {now[k], toggled(now[k])}) {
      by_start.emplace(variable.to_solver(variable.start), k);
      if (k < n && variable.to_solver(variable.start) == stored.start(k)) take(k, k);
    }
  }
  for (std::size_t j = 0; j < n; ++j)
    for (auto [each, end] = by_start.equal_range(stored.start(j)); each != end && !chosen[j]; ++each)
      take(j, each->second);

  Variables found = numbered_variables(n);
  for (std::size_t j = 0; j < n; ++j) {
    if (n == now.size()) take(j, j);
    if (!chosen[j]) continue;
    const Variable& variable = now[*chosen[j]];
    found[j] =
        stored.agreement(toggled(variable), j) > stored.agreement(variable, j) ? toggled(variable) : variable;
  }
  return found;
}

}  // namespace

void note_variables(const Task& task, const Vector& actual_start, solver::Notes& notes) {
  if (actual_start != task.start) notes[stated_start_note] = parsing::format_point(task.start);
  if (!task.named) return;
  std::vector<NotedVariable> noted;
  for (const Variable& variable : task.variables) noted.push_back({variable});
  Archive archive;
  archive.list(noted);
  notes[variables_note] = archive.bytes();
}

Vector stated_start(Solver& saved) {
  const solver::FrontEnd front(saved);
  const std::string_view note = front.note(stated_start_note);
  const Vector stated = note.empty() ? front.start() : linalg::copy_of(parsing::parse_vector(note));
  return stated.size() == front.start().size() ? stated : front.start();
}

Variables variables_of(Solver& saved) {
  const solver::FrontEnd front(saved);
  const std::string_view note = front.note(variables_note);
  if (note.empty()) return numbered_variables(front.start().size(), saved.options().domains);
  std::vector<NotedVariable> noted;
  Archive(note).list(noted, max_dimension);
  if (noted.size() != front.start().size() ||
      !std::ranges::all_of(noted, [](const Variable& each) { return each.lower <= each.upper; }))
    throw CheckpointError("the checkpoint's note on its variables is damaged");
  for (std::size_t j = 0; j < noted.size(); ++j)
    noted[j].domain = solver::domain_at(saved.options().domains, j);
  return {noted.begin(), noted.end()};
}

Variables variables_of(Solver& saved, const Task& task) {
  if (!task.named || !solver::FrontEnd(saved).note(variables_note).empty()) return variables_of(saved);
  const Coordinates stored(saved);
  Variables found = read_off_history(saved, task);
  if (found.empty()) found = recognised(stored, task.variables);
  for (std::size_t j = 0; j < found.size(); ++j) found[j] = stored.variable(j, found[j]);
  return found;
}

}  // namespace ldgbm::frontend

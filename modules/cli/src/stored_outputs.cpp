#include "stored_outputs.hpp"

#include <nlohmann/json.hpp>

#include "ldgbm/frontend/changes.hpp"

namespace ldgbm::cli {
namespace {

using frontend::Quantities;

/// A list of the names, and one of the uses as rows. Each entry is dropped once it is read, since a tree of a
/// million takes hundreds of megabytes.
Quantities::Noted read_json_note(std::string_view text) {
  using Event = nlohmann::json::parse_event_t;
  constexpr int entry_depth = 2;
  Quantities::Noted noted;
  const auto take = [&](int depth, Event event, const nlohmann::json& entry) {
    if (depth == entry_depth && event == Event::value) noted.names.push_back(entry.get<std::string>());
    if (depth == entry_depth && event == Event::array_end)
      noted.uses.push_back({entry.at(0), frontend::role_from(entry.at(1).get<std::string>()).value(),
                            entry.at(2), entry.at(3)});
    return depth != entry_depth || event == Event::array_start;
  };
  std::ignore = nlohmann::json::parse(text, take);
  return noted;
}

}  // namespace

Quantities quantities_of(Solver& solver) {
  const std::string_view json = solver::FrontEnd(solver).note(Quantities::json_note);
  if (json.empty()) return Quantities::of(solver);
  return Quantities::from_note(solver.options().outputs, [json] { return read_json_note(json); });
}

// Digests are stored, so the text must stay a JSON list of these rows.
std::string meaning_of(const Quantities& quantities) {
  frontend::Digest digest;
  digest.add("[");
  for (const char* separator = ""; const frontend::Use& use : quantities.uses()) {
    const nlohmann::json row{use.number, word_for(use.role), use.limit, use.weight};
    digest.add(std::exchange(separator, ",")).add(row.dump());
  }
  return digest.add("]").text();
}

frontend::Task with_outputs_fingerprint(frontend::Task task) {
  if (!task.quantities.plain()) task.model[frontend::demands_fingerprint] = meaning_of(task.quantities);
  return task;
}

}  // namespace ldgbm::cli

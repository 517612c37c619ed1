// Keeps the quantities with a run, as a note in its checkpoint.
#include <nlohmann/json.hpp>

#include "ldgbm/support/text.hpp"
#include "quantities.hpp"

namespace ldgbm::cli {
namespace {

using checkpoint::Archive;

constexpr const char* outputs_note = "named outputs";

// Release 1.1 wrote this one instead: JSON with a list of the names, and one of the uses as rows.
constexpr const char* json_note = "quantities";

struct Noted {
  Names names;
  Uses uses;
};

Noted read_note(std::string_view bytes) {
  Noted noted;
  Archive{bytes}(noted.names, noted.uses);
  return noted;
}

/// Each entry is dropped once it is read, since a tree of a million takes hundreds of megabytes.
Noted read_json_note(std::string_view text) {
  using Event = nlohmann::json::parse_event_t;
  constexpr int entry_depth = 2;
  Noted noted;
  const auto take = [&](int depth, Event event, const nlohmann::json& entry) {
    if (depth == entry_depth && event == Event::value) noted.names.push_back(entry.get<std::string>());
    if (depth == entry_depth && event == Event::array_end)
      noted.uses.push_back(
          {entry.at(0), role_from(entry.at(1).get<std::string>()).value(), entry.at(2), entry.at(3)});
    return depth != entry_depth || event == Event::array_start;
  };
  std::ignore = nlohmann::json::parse(text, take);
  return noted;
}

Noted numbered(const Outputs& shape) {
  Noted noted;
  for (std::size_t i = 0; i < shape.size(); ++i) {
    noted.names.push_back(support::concat("y", i + 1));
    noted.uses.push_back({i, i < shape.terms                        ? Role::objective
                             : i < shape.terms + shape.inequalities ? Role::at_most
                                                                    : Role::equal_to});
  }
  return noted;
}

}  // namespace

Quantities Quantities::of(Solver& solver) try {
  const Outputs& shape = solver.options().outputs;
  const solver::FrontEnd front(solver);
  const std::string_view note = front.note(outputs_note);
  const std::string_view json = front.note(json_note);
  if (note.empty() && json.empty() && shape == Outputs{}) return {};
  Noted noted = !note.empty() ? read_note(note) : !json.empty() ? read_json_note(json) : numbered(shape);
  for (const Use& use : noted.uses) Archive::require(use.number < noted.names.size(), "a use has no name");
  Quantities quantities(std::move(noted.names), std::move(noted.uses), shape.loss);
  Archive::require(quantities.shape() == shape, "the uses are not the outputs");
  return quantities;
} catch (const std::exception&) {
  throw CheckpointError("the checkpoint's note on its outputs is damaged");
}

void Quantities::note_in(solver::Notes& notes) const {
  notes.erase(json_note);
  notes.erase(outputs_note);
  if (plain()) return;
  Archive archive;
  archive(Names(names_), Uses(uses()));
  notes[outputs_note] = archive.bytes();
}

}  // namespace ldgbm::cli

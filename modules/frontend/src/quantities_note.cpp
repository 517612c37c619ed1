// Keeps the quantities with a run, as a note in its checkpoint.
#include "ldgbm/frontend/quantities.hpp"
#include "ldgbm/support/text.hpp"

namespace ldgbm::frontend {
namespace {

using checkpoint::Archive;
using Noted = Quantities::Noted;

constexpr const char* outputs_note = "named outputs";

Noted read_note(std::string_view bytes) {
  Noted noted;
  Archive{bytes}(noted.names, noted.uses);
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

Quantities Quantities::of(Solver& solver) {
  const Outputs& shape = solver.options().outputs;
  const std::string_view note = solver::FrontEnd(solver).note(outputs_note);
  if (note.empty() && shape == Outputs{}) return {};
  return from_note(shape, [&] { return note.empty() ? numbered(shape) : read_note(note); });
}

Quantities Quantities::from_note(const Outputs& shape, const std::function<Noted()>& read) try {
  Noted noted = read();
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

}  // namespace ldgbm::frontend

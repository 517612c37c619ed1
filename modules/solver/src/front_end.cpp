#include "ldgbm/solver/front_end.hpp"

#include "run.hpp"

namespace ldgbm::solver {

const Notes& FrontEnd::notes() const { return run_.notes(); }
void FrontEnd::set_notes(Notes notes) { run_.set_notes(std::move(notes)); }
std::string_view FrontEnd::note(const std::string& name) const {
  const auto found = notes().find(name);
  return found == notes().end() ? std::string_view() : found->second;
}
void FrontEnd::set_note(const std::string& name, std::string text) {
  Notes changed = notes();
  changed.erase(name);
  if (!text.empty()) changed[name] = std::move(text);
  set_notes(std::move(changed));
}
std::optional<Vector> FrontEnd::point(std::uint64_t id) const { return run_.point(id); }
const Vector& FrontEnd::start() const { return run_.settings().start; }
void FrontEnd::require_same_problem(const Vector& start, const Options& options) const {
  Settings{start, options}.require_same_problem(run_.settings());
}
std::string FrontEnd::activity() const { return run_.activity(); }
void FrontEnd::skip_outstanding() { run_.skip_outstanding(); }
void FrontEnd::set_outputs(const Outputs& outputs) { run_.set_outputs(outputs); }
void FrontEnd::sync_without_thread() { run_.sync_without_thread(); }
void FrontEnd::stop_recording() { run_.stop_recording(); }

}  // namespace ldgbm::solver

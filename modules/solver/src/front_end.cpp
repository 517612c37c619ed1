#include "ldgbm/solver/front_end.hpp"

#include "ldgbm/support/file.hpp"
#include "run.hpp"

namespace ldgbm::solver {

std::vector<Logged> logged_after(const std::filesystem::path& checkpoint, std::uint64_t number) {
  const support::DefaultArithmetic guard;
  const std::string bytes = support::read_file(checkpoint, checkpoint::max_file_bytes);
  const checkpoint::Records records = checkpoint::split_records(bytes);
  std::vector<Logged> logged;
  const auto keep = [&](const Contents& run, const Journal::Entry& entry) {
    if (run.tally.evaluations <= number) return;
    const linalg::View extras = run.journal.extras_of(entry.id);
    logged.push_back({run.tally.evaluations, entry.id, run.outstanding.point(entry.id).value_or(Vector()),
                      entry.value,
                      run.settings.folded() ? linalg::copy_of(extras) : linalg::filled(1, entry.value),
                      run.settings.excess(extras), run.tally.best_value});
  };
  if (records.version > 1) std::ignore = read_format_2(records, keep);
  return logged;
}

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
void FrontEnd::hide_violations() { run_.hide_violations(); }
void FrontEnd::skip_outstanding() { run_.skip_outstanding(); }
void FrontEnd::set_outputs(const Outputs& outputs) { run_.set_outputs(outputs); }
void FrontEnd::sync_without_thread() { run_.sync_without_thread(); }
void FrontEnd::trace_in(const std::filesystem::path& path) { run_.trace_in(path); }
void FrontEnd::stop_recording() { run_.stop_recording(); }

}  // namespace ldgbm::solver

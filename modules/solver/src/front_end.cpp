#include "ldgbm/solver/front_end.hpp"

#include "run.hpp"

namespace ldgbm::solver {

const Notes& FrontEnd::notes() const { return run_.notes(); }
void FrontEnd::set_notes(Notes notes) { run_.set_notes(std::move(notes)); }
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

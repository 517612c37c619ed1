#include "run.hpp"

#include <cmath>
#include <stdexcept>

#include "ldgbm/support/text.hpp"

namespace ldgbm::solver {

using support::concat;

Run::Run(Settings settings) : settings_(std::move(settings)), search_(settings_), best_x_(settings_.start) {
  search_.begin(1, {}, std::nullopt);
}

bool Run::target_met() const {
  const std::optional<double>& target = settings_.options.target_value;
  return target && tally_.best_value <= *target && tally_.best_id != 0;
}

Status Run::status() const {
  if (target_met()) return Status::target_reached;
  if (const auto& ending = search_.ending()) return ending->status;
  if (tally_.evaluations >= settings_.options.max_evaluations) return Status::budget_exhausted;
  return cancelled_ ? Status::cancelled : Status::running;
}

std::optional<Request> Run::ask() {
  // The other ways to end leave no point open, or none within the budget.
  if (cancelled_ || target_met()) return std::nullopt;
  OpenBatch& batch = search_.batch();
  std::uint64_t id = std::max(next_id_, batch.first_id());
  for (; !batch.awaits(id); ++id)
    if (id >= batch.end_id()) return std::nullopt;
  if (id > tally_.last_id) {
    if (committed_ >= settings_.options.max_evaluations) return std::nullopt;
    tally_.last_id = id;
    ++committed_;
    if (file_) [[unlikely]]
      record_asked(id);
  }
  next_id_ = id + 1;
  return Request{id, batch.view(id)};
}

void Run::skip_outstanding() {
  next_id_ = tally_.last_id + 1;
  if (!strays_awaited_) committed_ += strays_.steps().size();
  strays_awaited_ = true;
}

void Run::require_outstanding(std::uint64_t id) const {
  if (id == 0 || id > tally_.last_id)
    throw std::invalid_argument(concat("id ", id, " is unknown: it was never asked"));
  if (!search_.batch().awaits(id) && strays_.find(id) == nullptr)
    throw std::invalid_argument(concat("id ", id, " is not outstanding: it was already told"));
}

std::optional<Vector> Run::point(std::uint64_t id) const {
  require_outstanding(id);
  if (!search_.batch().awaits(id)) return strays_.point(id);
  Vector x = settings_.start;
  search_.batch().copy_point(id, x);
  return x;
}

void Run::check_tell(std::uint64_t id, double value, linalg::View subgradient) const {
  require_outstanding(id);
  if (!settings_.options.subgradients) {
    if (!subgradient.empty())
      throw std::invalid_argument("a subgradient was told, but the option subgradients is false");
  } else if (std::isfinite(value) || !subgradient.empty()) {
    if (subgradient.size() != settings_.start.size())
      throw std::invalid_argument(concat("the length of the subgradient is ", subgradient.size(),
                                         ", but must be that of the start, ", settings_.start.size()));
    if (std::isfinite(value) && linalg::max_abs(subgradient) == linalg::infinity)
      throw std::invalid_argument(
          "the subgradient has a NaN or infinite entry, but must be finite where f is");
  }
}

void Run::tell(std::uint64_t id, double value, linalg::View subgradient) {
  const bool plain = subgradient.empty() && !settings_.options.subgradients;
  if (!plain || id > tally_.last_id || !search_.batch().awaits(id)) [[unlikely]] {
    check_tell(id, value, subgradient);
    if (!search_.batch().awaits(id)) return tell_stray(id, value);
  }
  search_.accept(id, value, subgradient);
  if (tally_.count(id, value)) best_in_batch_ = true;
  if (file_ || search_.batch().complete()) [[unlikely]]
    follow_up(id, value, subgradient);
}

void Run::tell_stray(std::uint64_t id, double value) {
  const std::optional<Vector> x = strays_.point(id);
  strays_ = strays_.only([id](std::uint64_t other) { return other != id; });
  if (!strays_awaited_) ++committed_;
  if (tally_.count(id, value, x.has_value())) {
    best_x_ = *x;
    best_in_batch_ = false;
  }
  if (file_) record(told_record({id, value}, {}));
  constexpr std::string_view nowhere =
      "; a late value was lower, but the old checkpoint did not hold its point";
  if (value < tally_.best_value && remarks_.find(nowhere) == std::string::npos) {
    remarks_ += nowhere;
    rewrite_due_ = true;
  }
}

// The value goes to the file before the method works on it, and the method moves on even if the file fails.
void Run::follow_up(std::uint64_t id, double value, linalg::View subgradient) {
  std::exception_ptr unrecorded;
  try {
    if (file_) record(told_record({id, value, search_.batch().entry(id).hash}, subgradient));
  } catch (const CheckpointError&) {
    unrecorded = std::current_exception();
  }
  if (search_.batch().complete()) move_on();
  if (unrecorded) std::rethrow_exception(unrecorded);
}

void Run::settle_best() {
  if (std::exchange(best_in_batch_, false)) search_.batch().copy_point(tally_.best_id, best_x_);
}

void Run::move_on() {
  settle_best();
  const std::uint64_t iterations = search_.iterations();
  const std::uint64_t stand_ins = search_.stand_ins();
  const bool scaled = search_.scale().size() > 0;
  search_.advance();
  const bool iterated = search_.iterations() != iterations;
  if (!scaled && search_.scale().size() > 0) rewrite_due_ = true;  // only a snapshot holds the scale
  if (file_ && (iterated || search_.ending() || search_.stand_ins() != stand_ins))
    record(standing_record(search_.standing()));
  const auto& on_progress = settings_.options.on_progress;
  if (on_progress && iterated && !on_progress(progress())) cancel();
}

std::vector<std::uint64_t> Run::outstanding() const {
  std::vector<std::uint64_t> ids;
  for (const Footstep& stray : strays_.steps()) ids.push_back(stray.id);
  const OpenBatch& batch = search_.batch();
  for (std::uint64_t id = batch.first_id(); id < batch.end_id() && id <= tally_.last_id; ++id)
    if (batch.awaits(id)) ids.push_back(id);
  return ids;
}

void Run::set_notes(Notes notes) {
  if (notes == notes_) return;
  notes_ = std::move(notes);
  rewrite();
}

void Run::set_limits(const Options& options) {
  Settings changed = settings_;
  changed.options.max_evaluations = options.max_evaluations;
  changed.options.target_value = options.target_value;
  changed.options.tolerance = options.tolerance;
  changed.options.on_progress = options.on_progress;
  changed.validate();
  if (options.max_evaluations < committed_ && options.max_evaluations != settings_.options.max_evaluations)
    throw std::invalid_argument(concat("max_evaluations is ", options.max_evaluations,
                                       ", but must be at least the ", committed_, " already asked"));
  settings_.options = std::move(changed.options);
  search_.reconsider();
  rewrite();
}

std::string Run::message(Status status) const {
  const Options& options = settings_.options;
  const auto& ending = search_.ending();
  if (status == Status::target_reached)
    return concat("the value ", tally_.best_value, " is at or below the target ",
                  options.target_value.value_or(0));
  if (ending) return ending->message;
  const std::string doing = activity().empty() ? "" : concat(": ", activity());
  if (status == Status::budget_exhausted)
    return concat("all ", options.max_evaluations, " evaluations were used", doing);
  return concat(status == Status::cancelled ? "cancelled" : "running", " after ", tally_.evaluations,
                " evaluations", doing);
}

Result Run::result() const {
  const methods::Evidence evidence = search_.standing().evidence;
  Result result{
      progress(),     best_x_, status(), message(status()) + remarks_ + damage_, evidence.stationarity,
      evidence.radius};
  if (best_in_batch_) search_.batch().copy_point(tally_.best_id, result.x);
  return result;
}

}  // namespace ldgbm::solver

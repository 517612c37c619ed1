#include "run.hpp"

#include <cmath>
#include <stdexcept>

#include "ldgbm/support/text.hpp"

namespace ldgbm::solver {

using support::concat;

Run::Run(Settings settings) : settings_(std::move(settings)), search_(settings_), best_x_(settings_.start) {
  search_.begin(1);
}

bool Run::target_met() const {
  const std::optional<double>& target = settings_.options.target_value;
  return target && best_value_ <= *target && best_id_ != 0;
}

Status Run::status() const {
  if (target_met()) return Status::target_reached;
  if (const auto& ending = search_.ending()) return ending->status;
  if (evaluations_ >= settings_.options.max_evaluations) return Status::budget_exhausted;
  return cancelled_ ? Status::cancelled : Status::running;
}

std::optional<Request> Run::ask() {
  // The other ways to end leave no point open, or none within the budget.
  if (cancelled_ || target_met()) return std::nullopt;
  OpenBatch& batch = search_.batch();
  std::uint64_t id = std::max(next_id_, batch.first_id());
  for (; !batch.awaits(id); ++id)
    if (id >= batch.end_id()) return std::nullopt;
  if (id > issued_id_) {
    if (issued_ >= settings_.options.max_evaluations) return std::nullopt;
    issued_id_ = id;
    ++issued_;
    if (file_) [[unlikely]]
      record_asked();
  }
  next_id_ = id + 1;
  return Request{id, batch.view(id)};
}

void Run::check_tell(std::uint64_t id, double value, linalg::View subgradient) const {
  if (id == 0 || id > issued_id_)
    throw std::invalid_argument(concat("id ", id, " is unknown: it was never asked"));
  if (!search_.batch().awaits(id))
    throw std::invalid_argument(concat("id ", id, " is not outstanding: it was already told"));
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
  if (!plain || id > issued_id_ || !search_.batch().awaits(id)) [[unlikely]]
    check_tell(id, value, subgradient);
  search_.accept(id, value, subgradient);
  if (count(id, value)) best_in_batch_ = true;
  if (file_ || search_.batch().complete()) [[unlikely]]
    follow_up(id, value, subgradient);
}

// The value goes to the file before the method works on it, and the method moves on even if the file fails.
void Run::follow_up(std::uint64_t id, double value, linalg::View subgradient) {
  try {
    if (file_) record_told(id, value, subgradient);
  } catch (const CheckpointError&) {
    move_on();
    throw;
  }
  move_on();
}

bool Run::count(std::uint64_t id, double value) {
  ++evaluations_;
  if (!(value < linalg::infinity)) ++failed_;
  const bool improved = value < best_value_ || (value == best_value_ && id < best_id_);
  if (improved) {
    best_value_ = value;
    best_id_ = id;
  }
  return improved;
}

void Run::settle_best() {
  if (std::exchange(best_in_batch_, false)) search_.batch().copy_point(best_id_, best_x_);
}

void Run::move_on() {
  if (!search_.batch().complete()) return;
  settle_best();
  const std::uint64_t iterations = search_.iterations();
  search_.advance();
  const auto& on_progress = settings_.options.on_progress;
  if (on_progress && search_.iterations() != iterations && !on_progress(progress())) cancel();
}

std::vector<std::uint64_t> Run::outstanding() const {
  std::vector<std::uint64_t> ids;
  const OpenBatch& batch = search_.batch();
  for (std::uint64_t id = batch.first_id(); id < batch.end_id() && id <= issued_id_; ++id)
    if (batch.awaits(id)) ids.push_back(id);
  return ids;
}

void Run::set_limits(const Options& options) {
  Settings changed = settings_;
  changed.options.max_evaluations = options.max_evaluations;
  changed.options.target_value = options.target_value;
  changed.options.tolerance = options.tolerance;
  changed.options.on_progress = options.on_progress;
  changed.validate();
  if (options.max_evaluations < issued_)
    throw std::invalid_argument(concat("max_evaluations is ", options.max_evaluations,
                                       ", but must be at least the ", issued_, " already asked"));
  settings_.options = std::move(changed.options);
  search_.reconsider();
  if (file_) file_->replace(snapshot());
}

std::string Run::message(Status status) const {
  const Options& options = settings_.options;
  const auto& ending = search_.ending();
  if (status == Status::target_reached)
    return concat("the value ", best_value_, " is at or below the target ", options.target_value.value_or(0));
  if (ending) return ending->message;
  if (status == Status::budget_exhausted)
    return concat("all ", options.max_evaluations, " evaluations were used");
  return concat(status == Status::cancelled ? "cancelled" : "running", " after ", evaluations_,
                " evaluations");
}

Result Run::result() const {
  const methods::Evidence evidence = search_.evidence();
  Result result{progress(),     best_x_, status(), message(status()) + recovery_note_, evidence.stationarity,
                evidence.radius};
  if (best_in_batch_) search_.batch().copy_point(best_id_, result.x);
  return result;
}

}  // namespace ldgbm::solver

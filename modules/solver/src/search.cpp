#include "search.hpp"

#include <cmath>

#include "ldgbm/methods/units.hpp"
#include "ldgbm/support/text.hpp"

namespace ldgbm::solver {
namespace {

using linalg::infinity;
using support::concat;
using support::rounded;

// f is called unbounded once x or -f has grown by these factors. Methods move only downhill, by steps in
// proportion to x, so neither happens otherwise.
constexpr double runaway_point = 1e30;
constexpr double runaway_value = 1e100;

// A value this many times the size of f at the start is taken for a stand-in for failure.
constexpr double absurd_rise = 1e15;

std::unique_ptr<methods::Iterative> make_method(Method method, methods::Setup setup) {
  switch (method) {
    case Method::ldgbm:
      return methods::make_ldgbm(setup);
    case Method::dgm:
      return methods::make_dgm(setup);
    case Method::lmbm:
      return methods::make_lmbm(setup);
    case Method::r_algorithm:
      return methods::make_r_algorithm(setup);
    case Method::ldgbm_plus:
      break;
  }
  return methods::make_ldgbm_plus(std::move(setup));
}

}  // namespace

Search::Search(const Settings& settings)
    : settings_(settings),
      space_(settings.start, settings.box(), linalg::filled(settings.start.size(), 1)),
      scale_(linalg::filled(settings.start.size(), 1)),
      horizon_(std::numeric_limits<double>::max()),
      batch_(settings.start.size()) {}

// The iteration before the method's first: the value at the start, and the scale of each variable.
coroutine::Generator<> Search::open() {
  const Vector start = space_.to_method(settings_.start);
  Vector subgradient = linalg::zeros(settings_.options.subgradients ? start.size() : 0);
  const double value = co_await methods::value_and_subgradient(start, subgradient);
  if (value == infinity) {
    end(Status::failed, "f is NaN or infinite at the start");
    co_return;
  }
  if (start.size() == 0) {
    end(Status::converged, "the bounds fix every variable");
    co_return;
  }

  const methods::Box box = settings_.box();
  Vector scale;
  if (settings_.options.scale.size() > 0) {
    scale = space_.to_method(settings_.options.scale);
  } else {
    const methods::Box free_box = space_.to_method(box);
    scale = co_await methods::infer_scale(start, value, free_box);
  }
  for (std::size_t j = 0, k = 0; j < scale_.size(); ++j) {
    if (box.lower(j) == box.upper(j)) continue;
    scale_(j) = methods::nearest_power_of_two(scale(k));
    if (subgradient.size() > 0) subgradient(k) *= scale_(j);
    ++k;
  }
  start_value_ = value;
  create_method(subgradient);
}

void Search::create_method(const Vector& subgradient) {
  const Options& options = settings_.options;
  const methods::Box box = settings_.box();
  space_ = Space(settings_.start, box, scale_);
  methods::Setup setup{.x = space_.to_method(settings_.start),
                       .value = start_value_,
                       .subgradient = subgradient,
                       .box = space_.to_method(box),
                       .least_length = 1 / std::max(1.0, linalg::max_abs(scale_)),
                       .seed = options.seed,
                       .noise = options.noise,
                       .line_points = options.line_points};
  horizon_ = std::min(horizon_, runaway_point * std::max(1.0, linalg::max_abs(setup.x)));
  batch_.set_ceiling(absurd_rise * std::max(1.0, std::abs(start_value_)));
  method_ = make_method(options.method, std::move(setup));
}

void Search::begin(std::uint64_t first_id) {
  ending_.reset();
  batch_.close(first_id);
  tolerance_ = settings_.options.tolerance;
  start_iteration();
  run_to_next_batch();
}

void Search::start_iteration() {
  boundary_id_ = batch_.end_id();
  journal_.entries.clear();
  journal_.subgradients.clear();
  driver_.reset();
  if (!method_) {
    driver_.emplace(open());
  } else if (const auto verdict = method_->verdict(tolerance_)) {
    end(verdict->converged ? Status::converged : Status::stalled, verdict->reason);
  } else {
    driver_.emplace(method_->iterate(tolerance_));
  }
}

void Search::run_to_next_batch() {
  for (int idle = 0; driver_ && !ending_; ++idle) {
    if (const coroutine::Probes* probes = driver_->next()) {
      batch_.open(*probes, space_);
      if (batch_.extent() <= horizon_) return;
      if (batch_.extent() == infinity) return end(Status::stalled, "the method's arithmetic overflowed");
      return end(Status::unbounded, concat("f kept falling while x grew ", rounded(runaway_point), " times"));
    }
    if (ending_) return;
    if (idle == 1000) return end(Status::stalled, "the method has no new point to try");
    ++iterations_;
    tolerance_ = settings_.options.tolerance;
    start_iteration();
  }
}

void Search::accept_subgradient(std::uint64_t id, linalg::View subgradient) {
  if (batch_.subgradient().empty()) return;
  space_.gradient_to_method(subgradient, batch_.subgradient());
  journal_.subgradients[id].assign(subgradient.begin(), subgradient.end());
}

void Search::advance() {
  const double floor = method_ ? -runaway_value * std::max(1.0, std::abs(start_value_)) : -infinity;
  std::optional<double> runaway;
  for (std::uint64_t id = batch_.first_id(); id < batch_.end_id(); ++id)
    if (const double value = journal_.entries.emplace_back(batch_.entry(id)).value; value <= floor)
      runaway = value;
  batch_.close(batch_.end_id());
  if (runaway) return end(Status::unbounded, concat("f fell to ", rounded(*runaway)));
  run_to_next_batch();
}

void Search::end(Status status, std::string message) {
  batch_.close(batch_.first_id());
  ending_ = {status, std::move(message)};
}

void Search::reconsider() {
  const bool ended_by_verdict = ending_ && !driver_;
  if (ended_by_verdict) begin(boundary_id_);
}

bool Search::replay(const Journal& journal) {
  batch_.close(boundary_id_);
  start_iteration();
  run_to_next_batch();
  for (const Journal::Entry& entry : journal.entries) {
    if (!batch_.awaits(entry.id) || batch_.entry(entry.id).hash != entry.hash) return false;
    const auto told = journal.subgradients.find(entry.id);
    accept(entry.id, entry.value, told == journal.subgradients.end() ? linalg::View() : told->second);
    if (batch_.complete()) advance();
  }
  return true;
}

void Search::transfer_boundary(checkpoint::Archive& archive) {
  bool opened = method_ != nullptr;
  archive(boundary_id_, iterations_, tolerance_, opened);
  if (!opened) return;
  archive(start_value_, scale_);
  if (archive.reading()) {
    const auto exact = [](double scale) {
      return scale > 0 && scale == methods::nearest_power_of_two(scale);
    };
    checkpoint::Archive::require(space_.size() > 0 && std::ranges::all_of(scale_, exact),
                                 "a scale is impossible");
    create_method(linalg::zeros(settings_.options.subgradients ? space_.size() : 0));
  }
  archive(*method_);
}

Journal Search::journal() const {
  Journal whole = journal_;
  for (std::uint64_t id = batch_.first_id(); id < batch_.end_id(); ++id)
    if (!batch_.awaits(id)) whole.entries.push_back(batch_.entry(id));
  return whole;
}

}  // namespace ldgbm::solver

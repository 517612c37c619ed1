#include "ldgbm/core/observations.hpp"

namespace ldgbm::methods {
namespace {

/// Whether point k of the batch lies on a bound on which `reference` does not.
bool on_new_bound(const Probes& batch, std::size_t k, const Vector& reference, const Box& box) {
  const coroutine::Splice& splice = batch.splices[k];
  for (std::size_t j = 0; j < box.lower.size(); ++j) {
    const double x = j >= splice.begin && j < splice.end ? splice.source[j] : batch.base[j];
    if (x != reference(j) && box.distance_to_bound(j, x) == 0) return true;
  }
  return false;
}

}  // namespace

Observations::Observations(const Problem& problem, const Start& start)
    : problem_(&problem), incumbent_(problem, start), repeated_(start.value), binary_(problem, start.y) {}

Generator<> Observations::screen(Generator<> inner, Binary binary) {
  repeated_.begin_iteration();
  return intercept(std::move(inner), problem_->has_outputs(),
                   [this, binary](const Probes& batch) { record(batch, binary); });
}

void Observations::record(const Probes& batch, Binary binary) {
  // The incumbent comes first. It must be the user's best point, whatever a method is shown.
  const Incumbent before = local_incumbent();
  incumbent_.consider(*problem_, batch);
  if (detour_) detour_->consider(*problem_, batch);

  // Under constraints a loss may well repeat, as when it is one variable at its bound.
  if (problem_->shape.constraints() == 0) repeated_.screen(batch.values);
  for (std::size_t k = 0; problem_->has_outputs() && k < batch.values.size(); ++k) {
    double& value = batch.values[k];
    if (value < infinity && has_round_sentinel(batch, k, before.sample())) value = infinity;
    if (value == infinity) continue;
    binary_.record(batch.outputs[k]);
    if (binary == Binary::as_failure && binary_.newly_violated(batch.outputs[k], before.sample().y))
      value = infinity;
  }
  failures_ += static_cast<std::uint64_t>(std::ranges::count(batch.values, infinity));
}

bool Observations::has_round_sentinel(const Probes& batch, std::size_t k, const Sample& best) {
  const View y = batch.outputs[k];
  const bool on_bound = on_new_bound(batch, k, best.x, problem_->box);
  for (std::size_t i = 0; i < y.size(); ++i)
    if (!binary_.admits(i, y[i]) && round_.screen(problem_->shape, i, y[i], best.y(i), on_bound)) return true;
  return false;
}

void Observations::transfer(checkpoint::Archive& archive) {
  bool on_detour = detour_.has_value();
  archive(incumbent_, repeated_, round_, binary_, failures_, on_detour);
  if (on_detour && archive.reading()) detour_ = incumbent_;  // for its lengths
  if (on_detour) archive(*detour_);
}

}  // namespace ldgbm::methods

#include "ldgbm/core/observations.hpp"

#include "ldgbm/core/barrier.hpp"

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
    : problem_(&problem),
      incumbent_(problem, start),
      off_the_plateau_(incumbent_),
      repeated_(start.value),
      binary_(problem, start.y) {}

Generator<> Observations::screen(Generator<> inner, Binary binary) {
  repeated_.begin_iteration();
  return intercept(std::move(inner), problem_->has_outputs(),
                   [this, binary](const Probes& batch) { record(batch, binary); });
}

void Observations::record(const Probes& batch, Binary binary) {
  // The incumbent comes first. It must be the user's best point, whatever a method is shown.
  const Incumbent before = local_incumbent();
  const Incumbent former = incumbent_;
  incumbent_.consider(*problem_, batch);
  if (!incumbent_.feasible()) look_off_the_plateau(batch, former);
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

void Observations::look_off_the_plateau(const Probes& batch, const Incumbent& former) {
  const auto is_off = [this](View y) { return short_of_barrier(problem_->shape, y, incumbent_.sample().y); };
  const auto improves = [&](View y) {
    return is_off(y) && (!is_off(off_the_plateau_.sample().y) ||
                         problem_->infeasibility(y) < off_the_plateau_.infeasibility());
  };
  if (improves(former.sample().y)) off_the_plateau_ = former;
  for (std::size_t k = 0; k < batch.values.size(); ++k)
    if (batch.values[k] < infinity && improves(batch.outputs[k]))
      off_the_plateau_ = Incumbent(*problem_, {coroutine::point_of<Vector>(batch, k),
                                               linalg::copy_of(batch.outputs[k]), batch.values[k]});
}

std::optional<Start> Observations::off_the_plateau() const {
  const Vector& plateau = incumbent_.sample().y;
  if (incumbent_.feasible() || !short_of_barrier(problem_->shape, off_the_plateau_.sample().y, plateau))
    return std::nullopt;
  Start start = off_the_plateau_.as_start();
  start.barriers = with_barrier({}, problem_->shape, plateau);
  return start;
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
  if (problem_->shape.constraints() > 0) archive(off_the_plateau_);
  archive(incumbent_, repeated_, round_, binary_, failures_, on_detour);
  checkpoint::Archive::require(problem_->shape.constraints() > 0 || incumbent_.feasible(),
                               "a point is infeasible though there are no constraints");
  if (on_detour && archive.reading()) detour_ = incumbent_;  // for its lengths
  if (on_detour) archive(*detour_);
}

}  // namespace ldgbm::methods

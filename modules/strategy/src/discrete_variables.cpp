#include "discrete_variables.hpp"

#include "ldgbm/core/output_noise.hpp"
#include "ldgbm/strategy/parameters.hpp"
#include "ldgbm/support/random.hpp"
#include "ldgbm/support/text.hpp"

namespace ldgbm::methods::strategy {
namespace {

// A step of the grid search costs some hundred times the cube of its variables.
constexpr std::size_t max_joint_dimension = 250;

}  // namespace

DiscreteVariables::DiscreteVariables(Problem whole, const Start& start)
    : whole_(std::move(whole)),
      seed_(start.seed),
      first_outputs_(start.y),
      reals_(Slice::Of::reals, whole_.axes, start.x.size()),
      moved_(start.x.size() <= max_joint_dimension ? Slice::Of::all : Slice::Of::discrete, whole_.axes,
             start.x.size()),
      searched_(moved_.of(whole_)),
      observations_(whole_, start),
      held_(start) {
  begin_search();
}

void DiscreteVariables::begin_search() {
  hold_incumbent();
  ++searches_;
  make_search();
}

void DiscreteVariables::make_search() {
  held_.seed = ~seed_ ^ support::mix(searches_);
  search_ = grid::make_search(searched_, moved_.of(held_));
}

// A binary constraint is shown as it is: among discrete variables, many a true one takes only two values.
Generator<> DiscreteVariables::observed(Generator<> iteration) {
  Observations seen = observations_;
  co_await seen.screen(std::move(iteration), Observations::Binary::as_told);
  observations_ = std::move(seen);
}

Generator<> DiscreteVariables::search(double tolerance) {
  const bool exposed = observations_.sentinel_exposed();
  co_await observed(moved_.carry(search_->iterate(tolerance), held_.x));
  if (observations_.sentinel_exposed() && !exposed)
    co_return begin_search();  // its models have taken that for a value
  if (!search_->ended()) co_return;
  const Start best = search_->best();
  held_ = {moved_.within(held_.x, best.x), best.y, best.value};
  others_tried_ = search_->others_tried();
  search_.reset();
}

Start DiscreteVariables::held() const { return reals_.of(Start{held_.x, held_.y, held_.value, seed_}); }

bool DiscreteVariables::holds_incumbent() const {
  return reals_.within(held_.x, reals_.of(incumbent().x())) == incumbent().x();
}

Generator<> DiscreteVariables::with_held_assignment(Generator<> iteration) {
  return observed(reals_.carry(std::move(iteration), held_.x));
}

void DiscreteVariables::set_bar(double slack) {
  slack_ = slack;
  bar_ = {(1 - tuning::strategy.least_violation_share) * incumbent().infeasibility(),
          incumbent().value() - slack};
}

Generator<> DiscreteVariables::poll() {
  grid::PollFindings found;
  co_await observed(coroutine::keep(grid::poll_neighbours(whole_, incumbent(), slack_), found));
  polled_ = found;
}

Verdict DiscreteVariables::verdict(Verdict on_reals) const {
  using support::concat;
  const bool mixed = reals_.size() > 0;
  std::string shown =
      concat("no neighbour one step away in one discrete variable ",
             incumbent().feasible() ? "is better" : "misses them by less", " (", polled_.neighbours, " asked",
             polled_.failed > 0 ? concat(", ", polled_.failed, " failed)") : ")");
  if (others_tried_ > (mixed ? 0 : polled_.neighbours))
    shown += concat(", nor any other assignment that was tried",
                    !mixed        ? ""
                    : moves_all() ? " with the real variables adjusted"
                                  : " with the real variables held",
                    " (", others_tried_, ")");
  if (!mixed) return verdict_without_reals(shown);
  const bool converged = on_reals.converged && incumbent().feasible();
  on_reals.reason = converged ? concat("the real variables have converged: ", on_reals.reason, "; ", shown)
                              : concat(on_reals.reason, "; that is for the real variables, and ", shown);
  return on_reals;
}

Verdict DiscreteVariables::verdict_without_reals(const std::string& shown) const {
  using support::concat;
  if (polled_.failed == polled_.neighbours) return {false, concat("evaluations fail all around; ", shown)};
  if (polled_.level && std::ranges::equal(incumbent().sample().y, first_outputs_))
    return {false,
            concat("f does not change around the start, so check that the model reads its input; ", shown)};
  if (whole_.noise > slack_ && polled_.least_rise < lucky_errors * whole_.noise)
    return {false, concat("limited by noise: a neighbour is higher by only ",
                          support::rounded(polled_.least_rise, 2), "; ", shown)};
  return {true, shown};
}

Report DiscreteVariables::report() const {
  if (search_) return search_->report();
  return {.activity = "trying the next values of each discrete variable, as a check",
          .value = incumbent().value()};
}

void DiscreteVariables::transfer(checkpoint::Archive& archive) {
  bool begun = searching();
  archive(observations_, held_, searches_, others_tried_, bar_, slack_, polled_, begun);
  if (archive.reading()) search_.reset();
  if (begun && archive.reading()) make_search();
  if (begun) archive(*search_);
}

}  // namespace ldgbm::methods::strategy

#include "ldgbm/grid/neighbour_poll.hpp"

#include "lattice.hpp"
#include "ldgbm/grid/parameters.hpp"

namespace ldgbm::methods::grid {
namespace {

/// A move along one axis, and what it has last shown.
struct Arm {
  Move move;
  double further_out = 0;  ///< the change of the violation
  double rise = 0;         ///< and that of f, from a feasible point
  bool failed = false;
  bool level = true;  ///< whether no output has changed
};

Generator<std::vector<Arm>> ask(const Problem& problem, const Incumbent& from, std::vector<Arm> arms) {
  std::vector<Vector> points;
  points.reserve(arms.size());
  for (const Arm& arm : arms) points.push_back(after(from.x(), arm.move));
  const auto read = [&](const Probes& batch) {
    for (std::size_t k = 0; k < arms.size(); ++k) {
      arms[k].failed = batch.values[k] == infinity;
      if (arms[k].failed) continue;
      arms[k].further_out = problem.infeasibility(outputs_in(batch, k)) - from.infeasibility();
      arms[k].rise = from.feasible() ? batch.values[k] - from.value() : 0;
      arms[k].level = std::ranges::equal(outputs_in(batch, k), from.sample().y);
    }
  };
  std::vector<double> values;
  co_await intercept(coroutine::keep(values_at(points), values), problem.has_outputs(), read);
  co_return arms;
}

void note_neighbours(const std::vector<Arm>& arms, bool feasible, PollFindings& found) {
  found.neighbours = arms.size();
  for (const Arm& arm : arms) {
    if (arm.failed) ++found.failed;
    if (!arm.failed && arm.further_out == 0 && feasible)
      found.least_rise = std::min(found.least_rise, arm.rise);
  }
}

}  // namespace

Generator<PollFindings> poll_neighbours(const Problem& problem, Incumbent from, double slack) {
  const tuning::NeighbourPoll& rule = tuning::neighbour_poll;
  const Lattice lattice(problem, from.x());
  const Vector scales = lattice.scales(from.x());
  std::vector<Arm> arms;
  for (const Move& move : lattice.single_steps(from.x())) arms.push_back({move});
  PollFindings found;
  for (int round = 0; round < rule.most_rounds && !arms.empty(); ++round) {
    const std::vector<Arm> before = std::move(arms);
    const std::vector<Arm> asked = co_await ask(problem, from, before);
    if (round == 0) note_neighbours(asked, from.feasible(), found);
    arms = {};
    for (std::size_t k = 0; k < asked.size(); ++k) {
      const Arm& arm = asked[k];
      found.level = found.level && arm.level;
      if (arm.failed || arm.further_out > 0) continue;
      const auto [j, reached] = arm.move;
      const double distance = rule.growth * (reached - from.x()(j));
      const bool falling =
          arm.further_out < before[k].further_out || (arm.further_out == 0 && arm.rise < before[k].rise);
      const bool unclear = arm.further_out == 0 && std::abs(arm.rise) <= slack &&
                           std::abs(distance) <= rule.level_reach * scales(j);
      const double to = lattice.nearest(j, from.x()(j) + distance);
      if ((falling || unclear) && to != reached) arms.push_back({{j, to}, arm.further_out, arm.rise});
    }
  }
  co_return found;
}

}  // namespace ldgbm::methods::grid

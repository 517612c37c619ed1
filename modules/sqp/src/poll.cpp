#include "poll.hpp"

#include <set>

#include "ldgbm/core/scaled_steps.hpp"
#include "ldgbm/core/sparse_moves.hpp"
#include "ldgbm/sqp/parameters.hpp"

namespace ldgbm::methods::sqp {
namespace {

// Moves of an insensitive variable, as multiples of its typical size.
constexpr std::array probe_distances{0.02, 0.1, 0.5};
// In a sparse problem all are moved. Among thousands, some are often caught in a basin of their own.
constexpr std::array poll_distances{1.0, 0.3, 0.05};
constexpr std::array joint_moves{1.0, 0.4, 0.15, 0.05};

struct Polled {
  std::vector<double> rises;      ///< of the merit, after each move
  std::optional<Sample> lower{};  ///< a point that is lower than the iterate by enough
};

/// In a sparse problem each move is judged by its own outputs, and those that gain are then made together.
Generator<Polled> poll_by_colours(const Iterate& here, const Sample& base, const std::vector<Move>& moves,
                                  double enough) {
  const Merit& merit = here.merit;
  const Pattern& pattern = here.jacobian.pattern();
  const std::vector<View> outputs = co_await outputs_after(base.x, moves, pattern);
  const Baseline baseline(merit.shape, base.y, pattern);
  Polled polled{std::vector(moves.size(), infinity)};
  for (std::size_t k = 0; k < moves.size(); ++k) {
    const std::size_t j = moves[k].j;
    const View y = outputs[k];
    if (y.empty()) continue;
    polled.rises[k] = merit.restoring ? baseline.rise_of_violation(j, y) : baseline.rise_of_loss(j, y);
    for (const std::size_t i : merit.restoring ? linalg::Indices() : baseline.constraints_of(j))
      polled.rises[k] += merit.penalties(i) * (merit.excess(i, y[i]) - merit.excess(i, base.y(i)));
  }
  JointMove joint = join_falls(base.x, moves, polled.rises, pattern);
  if (!(merit(base.y) + joint.rise < here.value() - enough)) co_return polled;
  Sample sample = co_await sample_at(std::move(joint.x));
  if (merit(sample.y) < here.value() - enough) polled.lower = std::move(sample);
  co_return polled;
}

/// Makes each move alone, from `base`.
Generator<Polled> poll(const Iterate& here, const Sample& base, const std::vector<Move>& moves,
                       double enough) {
  if (here.jacobian.pattern().sparse()) co_return co_await poll_by_colours(here, base, moves, enough);
  const std::vector<View> outputs = co_await outputs_after(base.x, moves);
  Polled polled;
  for (const View y : outputs) polled.rises.push_back(here.merit(y) - here.value());
  const auto lowest = std::ranges::min_element(outputs, {}, std::cref(here.merit));
  if (lowest == outputs.end() || !(here.merit(*lowest) < here.value() - enough)) co_return polled;
  const Move& move = moves[static_cast<std::size_t>(lowest - outputs.begin())];
  polled.lower = {base.x, linalg::copy_of(*lowest)};
  polled.lower->x(move.j) = move.to;
  co_return polled;
}

/// Variables that do nothing alone may act as a product. If together they raise the merit, it falls where one
/// of them goes the other way.
Generator<std::optional<Sample>> move_together(const Iterate& here,
                                               const std::vector<std::size_t>& insensitive, double enough,
                                               const Box& box, support::Random& random) {
  if (insensitive.size() < 2 || !tuning::criticality.probe_jointly) co_return std::nullopt;
  for (const double multiple : joint_moves) {
    const Vector steps = random_steps(multiple, here.typical_x, random);
    Vector x = here.at.x;
    std::vector<Move> moves;
    for (const std::size_t j : insensitive) {
      const double from = x(j);
      x(j) = box.beside(j, from, steps(j));
      moves.push_back({j, box.clamp(j, from - (x(j) - from))});
    }
    const Sample moved = co_await sample_at(x);
    const double rise = here.merit(moved.y) - here.value();
    if (rise < -enough) co_return moved;
    if (rise <= enough) break;
    if (moved.failed() && here.jacobian.pattern().sparse()) continue;
    Polled polled = co_await poll(here, moved, moves, enough);
    if (polled.lower) co_return std::move(polled.lower);
  }
  co_return std::nullopt;
}

}  // namespace

Generator<std::optional<Sample>> probe_insensitive_variables(const Iterate& here, double enough,
                                                             const Problem& problem,
                                                             support::Random& random) {
  if (!tuning::criticality.probe_insensitive) co_return std::nullopt;
  const Sample& at = here.at;
  const Vector& typical_x = here.typical_x;
  Vector effects = linalg::zeros(at.x.size());
  here.jacobian.for_each([&](std::size_t i, std::size_t j, double slope) {
    effects(j) += std::abs(here.multipliers(i) * slope);
  });
  // In a sparse problem many small effects add up, and moving every variable costs no more than moving a few.
  const bool sparse = here.jacobian.pattern().sparse();
  const double own_share = sparse ? enough / static_cast<double>(at.x.size()) : enough;
  std::vector<std::size_t> insensitive;
  for (std::size_t j = 0; j < at.x.size(); ++j)
    if (sparse || effects(j) * typical_x(j) <= enough) insensitive.push_back(j);
  const std::vector<std::size_t> all = insensitive;
  std::set<std::pair<std::size_t, double>> tried;  // bounds cut several moves alike
  for (const double multiple : sparse ? poll_distances : probe_distances) {
    std::vector<Move> moves;
    for (const std::size_t j : sparse ? all : insensitive) {
      const double distance = multiple * typical_x(j);
      for (const double side : {-distance, distance})
        if (const double to = problem.box.clamp(j, at.x(j) + side);
            to != at.x(j) && tried.emplace(j, to).second)
          moves.push_back({j, to});
    }
    Polled polled = co_await poll(here, at, moves, enough);
    if (polled.lower) co_return std::move(polled.lower);
    for (std::size_t k = 0; k < moves.size(); ++k)
      if (std::abs(polled.rises[k]) > own_share) effects(moves[k].j) = infinity;
    std::erase_if(insensitive, [&effects](std::size_t j) { return effects(j) == infinity; });
  }
  co_return co_await move_together(here, insensitive, enough, problem.box, random);
}

}  // namespace ldgbm::methods::sqp

#include "ldgbm/core/plateau.hpp"

#include "ldgbm/core/loss.hpp"
#include "ldgbm/core/parameters.hpp"

namespace ldgbm::methods::plateau {
namespace {

enum class Ground { level, sloped, failed };

/// The shore of variable j lies between these values.
struct Crossing {
  std::size_t j;
  double level;
  double beyond;
  Ground ground;  ///< beyond
};

class Scout {
 public:
  Scout(const Rest& rest, const Problem& problem) : rest_(rest), problem_(problem), x_(rest.at.x) {}

  Generator<std::optional<Start>> run() const {
    const std::vector<std::size_t> insensitive = co_await insensitive_variables();
    std::vector<Crossing> crossings = co_await bracket(insensitive);
    co_await bisect(crossings);

    Start start{x_, infinity, {}};
    for (const auto& [j, level, beyond, ground] : crossings)
      if (ground == Ground::sloped)
        start.x(j) = problem_.box.clamp(
            j, beyond + std::copysign(tuning::plateau.inland * rest_.scale(j), beyond - level));
    if (start.x == x_) co_return std::nullopt;
    if (modelled()) {
      start.outputs = (co_await sample_at(start.x)).y;
      if (start.outputs.size() > 0) start.value = loss_of(problem_.shape, start.outputs);
    } else {
      start.value = co_yield start.x;
    }
    co_return start.value < infinity ? std::optional(std::move(start)) : std::nullopt;
  }

 private:
  [[nodiscard]] bool modelled() const { return problem_.outputs.size() > 0; }

  /// Each variable moved down and up by this share of its reach, as far as the box allows any move.
  [[nodiscard]] std::vector<Move> to_both_sides(const std::vector<std::size_t>& variables,
                                                double share) const {
    std::vector<Move> moves;
    for (const std::size_t j : variables)
      for (const double side : {-share, share})
        if (const double to = problem_.box.clamp(j, x_(j) + side * rest_.typical_x(j)); to != x_(j))
          moves.push_back({j, to});
    return moves;
  }

  /// One level side will do, since a shore may be near.
  Generator<std::vector<std::size_t>> insensitive_variables() const {
    const std::vector<Move> moves = to_both_sides(rest_.suspects, near_share);
    const std::vector<Ground> grounds = co_await ground_after(moves);
    std::vector<std::size_t> insensitive;
    for (std::size_t k = 0; k < moves.size(); ++k)
      if (grounds[k] == Ground::level && (insensitive.empty() || insensitive.back() != moves[k].j))
        insensitive.push_back(moves[k].j);
    co_return insensitive;
  }

  /// Of the variables for which the level ground ends on just one side.
  Generator<std::vector<Crossing>> bracket(const std::vector<std::size_t>& insensitive) const {
    const std::vector<Move> moves = to_both_sides(insensitive, tuning::plateau.far_reaches);
    const std::vector<Ground> grounds = co_await ground_after(moves);
    std::vector<Crossing> crossings;
    for (std::size_t k = 0; k < moves.size(); ++k) {
      const auto [j, to] = moves[k];
      if (grounds[k] == Ground::level) continue;
      if (!crossings.empty() && crossings.back().j == j)
        crossings.pop_back();
      else
        crossings.push_back({j, x_(j), to, grounds[k]});
    }
    co_return crossings;
  }

  Generator<> bisect(std::vector<Crossing>& crossings) const {
    for (int halving = 0; halving < tuning::plateau.most_halvings; ++halving) {
      std::vector<Move> moves;
      std::vector<Crossing*> open;
      for (Crossing& crossing : crossings) {
        const auto& [j, level, beyond, ground] = crossing;
        const double middle = 0.5 * (level + beyond);
        if (std::abs(beyond - level) <= tuning::plateau.shore_width * rest_.scale(j) || middle == level ||
            middle == beyond)
          continue;
        moves.push_back({j, middle});
        open.push_back(&crossing);
      }
      if (moves.empty()) break;
      const std::vector<Ground> grounds = co_await ground_after(moves);
      for (std::size_t k = 0; k < moves.size(); ++k) {
        if (grounds[k] == Ground::level)
          open[k]->level = moves[k].to;
        else
          std::tie(open[k]->beyond, open[k]->ground) = std::tie(moves[k].to, grounds[k]);
      }
    }
  }

  Generator<std::vector<Ground>> ground_after(const std::vector<Move>& moves) const {
    std::vector<Ground> grounds;
    if (modelled()) {
      const std::vector<View> outputs = co_await outputs_after(x_, moves);
      for (const View y : outputs) grounds.push_back(y.empty() ? Ground::failed : ground_of(y));
    } else {
      const std::vector<double> values = co_await values_after(x_, moves);
      for (const double& value : values)
        grounds.push_back(value == infinity ? Ground::failed : ground_of({&value, 1}));
    }
    co_return grounds;
  }

  [[nodiscard]] Ground ground_of(View y) const {
    for (std::size_t i = 0; i < y.size(); ++i)
      if (std::abs(y[i] - rest_.at.y(i)) > rest_.noise_level(i)) return Ground::sloped;
    return Ground::level;
  }

  const Rest& rest_;
  const Problem& problem_;
  const Vector& x_;
};

}  // namespace

Generator<std::optional<Start>> find_plateau_edge(const Rest& rest, const Problem& problem) {
  const Scout scout(rest, problem);
  co_return co_await scout.run();
}

}  // namespace ldgbm::methods::plateau

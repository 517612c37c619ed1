#include "plateau.hpp"

#include "ldgbm/core/parameters.hpp"
#include "ldgbm/core/sparse_moves.hpp"
#include "ldgbm/strategy/parameters.hpp"

namespace ldgbm::methods::strategy {
namespace {

constexpr std::array shrinkings{0.3, 0.1, 0.03, 0.01, 1e-3, 1e-5, 0.0};

enum class Ground { level, changed, failed };

/// The edge of the plateau in variable j lies between these values.
struct Crossing {
  std::size_t j;
  double level;
  double beyond;
  Ground response;  ///< beyond
};

class EdgeFinder {
 public:
  EdgeFinder(const Sensitivity& sensitivity, const Problem& problem)
      : sensitivity_(sensitivity), problem_(problem), x_(sensitivity.at.x) {}

  Generator<std::optional<Start>> run() const {
    const std::vector<std::size_t> insensitive = co_await insensitive_variables();
    std::vector<Crossing> crossings = co_await bracket(insensitive);
    co_await bisect(crossings);

    Vector x = x_;
    for (const auto& [j, level, beyond, response] : crossings)
      if (response == Ground::changed)
        x(j) = problem_.box.clamp(
            j, beyond + std::copysign(tuning::plateau.beyond_edge * sensitivity_.scale(j), beyond - level));
    if (x == x_) co_return std::nullopt;
    co_return co_await start_at(std::move(x), problem_);
  }

 private:
  /// Each variable moved down and up by this share of its typical size, as far as the box allows any move.
  [[nodiscard]] std::vector<Move> to_both_sides(const std::vector<std::size_t>& variables,
                                                double share) const {
    std::vector<Move> moves;
    for (const std::size_t j : variables)
      for (const double side : {-share, share})
        if (const double to = problem_.box.clamp(j, x_(j) + side * sensitivity_.typical_x(j)); to != x_(j))
          moves.push_back({j, to});
    return moves;
  }

  /// One level side will do, since the edge may be near.
  Generator<std::vector<std::size_t>> insensitive_variables() const {
    const std::vector<Move> moves = to_both_sides(sensitivity_.suspects, tuning::sensitivity.probe_share);
    const std::vector<Ground> responses = co_await responses_after(moves);
    std::vector<std::size_t> insensitive;
    for (std::size_t k = 0; k < moves.size(); ++k)
      if (responses[k] == Ground::level && (insensitive.empty() || insensitive.back() != moves[k].j))
        insensitive.push_back(moves[k].j);
    co_return insensitive;
  }

  /// Of the variables for which the level ground ends on just one side.
  Generator<std::vector<Crossing>> bracket(const std::vector<std::size_t>& insensitive) const {
    const std::vector<Move> moves = to_both_sides(insensitive, tuning::plateau.far_share);
    const std::vector<Ground> responses = co_await responses_after(moves);
    std::vector<Crossing> crossings;
    for (std::size_t k = 0; k < moves.size(); ++k) {
      const auto [j, to] = moves[k];
      if (responses[k] == Ground::level) continue;
      if (!crossings.empty() && crossings.back().j == j)
        crossings.pop_back();
      else
        crossings.push_back({j, x_(j), to, responses[k]});
    }
    co_return crossings;
  }

  Generator<> bisect(std::vector<Crossing>& crossings) const {
    for (int halving = 0; halving < tuning::plateau.most_halvings; ++halving) {
      std::vector<Move> moves;
      std::vector<Crossing*> open;
      for (Crossing& crossing : crossings) {
        const auto& [j, level, beyond, response] = crossing;
        const double middle = 0.5 * (level + beyond);
        if (std::abs(beyond - level) <= tuning::plateau.edge_width * sensitivity_.scale(j) ||
            middle == level || middle == beyond)
          continue;
        moves.push_back({j, middle});
        open.push_back(&crossing);
      }
      if (moves.empty()) break;
      const std::vector<Ground> responses = co_await responses_after(moves);
      for (std::size_t k = 0; k < moves.size(); ++k) {
        if (responses[k] == Ground::level)
          open[k]->level = moves[k].to;
        else
          std::tie(open[k]->beyond, open[k]->response) = std::tie(moves[k].to, responses[k]);
      }
    }
  }

  Generator<std::vector<Ground>> responses_after(const std::vector<Move>& moves) const {
    std::vector<Ground> responses;
    if (problem_.has_outputs()) {
      const std::vector<View> outputs = co_await outputs_after(x_, moves, problem_.sparsity.pattern);
      for (std::size_t k = 0; k < moves.size(); ++k)
        responses.push_back(outputs[k].empty() ? Ground::failed : response_of(moves[k].j, outputs[k]));
    } else {
      const std::vector<double> values = co_await values_after(x_, moves);
      for (const double& value : values)
        responses.push_back(value == infinity ? Ground::failed : response_of(0, {&value, 1}));
    }
    co_return responses;
  }

  /// After a move of variable j.
  [[nodiscard]] Ground response_of(std::size_t j, View y) const {
    const auto changed = [&](std::size_t i) {
      return std::abs(y[i] - sensitivity_.at.y(i)) > sensitivity_.threshold(i);
    };
    if (problem_.sparse())
      return std::ranges::any_of(problem_.sparsity.pattern.rows_of(j), changed) ? Ground::changed
                                                                                : Ground::level;
    for (std::size_t i = 0; i < y.size(); ++i)
      if (changed(i)) return Ground::changed;
    return Ground::level;
  }

  const Sensitivity& sensitivity_;
  const Problem& problem_;
  const Vector& x_;
};

}  // namespace

Generator<std::optional<Start>> find_plateau_edge(const Sensitivity& sensitivity, const Problem& problem) {
  const EdgeFinder finder(sensitivity, problem);
  co_return co_await finder.run();
}

Generator<> shrink_towards_zero(const Sensitivity& sensitivity, const Problem& problem) {
  const Vector& x = sensitivity.at.x;
  std::vector<Vector> points;
  for (const double share : shrinkings)
    if (Vector point = problem.box.along(x, share - 1, x); point != (points.empty() ? x : points.back()))
      points.push_back(std::move(point));
  if (!points.empty()) co_await values_at(points);
}

}  // namespace ldgbm::methods::strategy

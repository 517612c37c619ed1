#include "poll.hpp"

#include <cmath>

#include "../descent/line_search.hpp"
#include "ldgbm/bundle/parameters.hpp"

namespace ldgbm::methods::bundle {
namespace {

/// f after each move from the origin. Keeps the lowest.
Generator<std::vector<double>> try_moves(const std::vector<Move>& moves, Point& lowest) {
  const Vector origin = linalg::zeros(lowest.x.size());
  std::vector<double> values = co_await values_after(origin, moves);
  const auto least = std::ranges::min_element(values);
  if (least != values.end() && *least < lowest.value) {
    const Move& move = moves[static_cast<std::size_t>(least - values.begin())];
    lowest = {origin, *least};
    lowest.x(move.j) = move.to;
  }
  co_return values;
}

void add_both_sides(std::size_t i, double distance, const Box& box, std::vector<Move>& moves) {
  for (const double side : {-distance, distance})
    if (const double to = box.nearest(i, side); to != 0) moves.push_back({i, to});
}

/// One batch, with both sides of every axis that is still open. Returns false if there is none.
Generator<bool> poll_once(Poll& poll, double value, const Box& box) {
  std::vector<Move> moves;
  for (std::size_t i = 0; i < poll.axes.size(); ++i)
    if (poll.axes[i].open()) add_both_sides(i, poll.axes[i].distance(), box, moves);
  const std::vector<double> values = co_await try_moves(moves, poll.lowest);
  for (std::size_t k = 0; k < moves.size();) {
    const std::size_t i = moves[k].j;
    std::array sides{LineSample{0, infinity}, LineSample{0, infinity}};
    for (; k < moves.size() && moves[k].j == i; ++k) {
      const double move =
          box.clamp(i, std::copysign(poll.axes[i].distance(), moves[k].to));  // before rounding
      sides[move > 0 ? 1 : 0] = {move, values[k] - value};
    }
    poll.axes[i].take(sides[0], sides[1]);
  }
  co_return !moves.empty();
}

/// Where several axes each have a side that does not rise, their sum may fall. That leads off a point where
/// many pieces of a maximum tie.
Generator<> join_flat_moves(Poll& poll, double value, const PollSettings& settings, const Box& box) {
  const std::size_t n = poll.axes.size();
  const Vector origin = linalg::zeros(n);
  Vector joined = origin;
  std::ranges::transform(poll.axes, joined.begin(), &AxisPoll::flat_move);
  if (std::ranges::count_if(joined, [](double move) { return move != 0; }) < 2) co_return;
  const LineSettings line_settings{settings.rise, 1 + settings.furthest / linalg::max_abs(joined),
                                   static_cast<double>(n), settings.error};
  const Line line = co_await search_line(origin, value, joined, box, line_settings);
  if (line.best().value < poll.lowest.value)
    poll.lowest = {box.along(origin, line.best().t, joined), line.best().value};
}

/// Where f acts in steps, a lower terrace may lie between the distances that were polled.
Generator<> try_terraces(Poll& poll, const Box& box) {
  for (int halvings = 1; halvings <= tuning::poll.terrace_halvings; ++halvings) {
    std::vector<Move> moves;
    for (std::size_t i = 0; i < poll.axes.size(); ++i)
      if (const auto within = poll.axes[i].terraces_within())
        add_both_sides(i, std::ldexp(*within, -halvings), box, moves);
    co_await try_moves(moves, poll.lowest);
  }
}

Generator<> cross_level_ground(Poll& poll, const Box& box, support::Random& random) {
  if (std::ranges::count_if(poll.axes, &AxisPoll::nearly_level) < 2) co_return;
  std::vector<Vector> points;
  for (int halvings = 0; halvings < tuning::poll.diagonal_distances; ++halvings) {
    Vector signs = linalg::filled(poll.axes.size(), 1);
    for (std::size_t k = 0; k < tuning::poll.level_diagonals; ++k) {
      Vector& y = points.emplace_back(linalg::zeros(signs.size()));
      std::vector<std::size_t> level;
      for (std::size_t i = 0; i < y.size(); ++i) {
        if (!poll.axes[i].nearly_level()) continue;
        y(i) = box.beside(i, 0, std::ldexp(signs(i), -halvings));
        level.push_back(i);
      }
      // Each diagonal is followed by its mirror in one axis, so a product of the variables takes both signs.
      if (k % 2 == 0) signs(level[random.below(level.size())]) *= -1;
      if (k % 2 == 1) std::ranges::generate(signs, [&random] { return random.sign(); });
    }
  }
  const std::vector<double> values = co_await values_at(points);
  for (std::size_t k = 0; k < points.size(); ++k)
    if (values[k] < poll.lowest.value) poll.lowest = {points[k], values[k]};
}

template <class Order>
std::optional<std::size_t> first_by_slope(const std::vector<AxisPoll>& axes, Order before) {
  std::optional<std::size_t> first;
  for (std::size_t i = 0; i < axes.size(); ++i)
    if (axes[i].slope() && (!first || before(axes[i].slope(), axes[*first].slope()))) first = i;
  return first;
}

}  // namespace

Vector Poll::lengths() const {
  Vector all = linalg::zeros(axes.size());
  std::ranges::transform(axes, all.begin(), &AxisPoll::length);
  return all;
}

std::optional<std::size_t> Poll::steepest() const { return first_by_slope(axes, std::greater()); }
std::optional<std::size_t> Poll::gentlest() const { return first_by_slope(axes, std::less()); }

std::vector<bool> Poll::sides() const {
  const auto slope = [this](std::optional<std::size_t> i) { return i ? axes[*i].slope().value_or(0) : 0; };
  const double between = std::sqrt(slope(steepest())) * std::sqrt(slope(gentlest()));
  std::vector<bool> steep(axes.size());
  for (std::size_t i = 0; i < axes.size(); ++i) steep[i] = slope(i) > between;
  return steep;
}

Generator<Poll> poll_axes(std::vector<AxisPoll> axes, double value, const PollSettings& settings,
                          const Box& box, support::Random& random) {
  const std::size_t n = axes.size();
  Poll poll{std::move(axes), {linalg::zeros(n), value}};
  for (int round = 0; round < tuning::poll.max_rounds; ++round) {
    const bool asked = co_await poll_once(poll, value, box);
    if (!asked) break;
  }
  if (tuning::poll.join_moves) co_await join_flat_moves(poll, value, settings, box);
  const bool nothing_yet = value - poll.lowest.value <= settings.ftol;
  if (nothing_yet && std::abs(value) > settings.ftol) co_await try_terraces(poll, box);
  co_await cross_level_ground(poll, box, random);
  co_return poll;
}

}  // namespace ldgbm::methods::bundle

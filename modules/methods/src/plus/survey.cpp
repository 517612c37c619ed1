#include "survey.hpp"

#include <cmath>

#include "line_search.hpp"

namespace ldgbm::methods::plus {
namespace {

using linalg::infinity;

constexpr int max_survey_rounds = 12;

// A terrace is no narrower than its distance, so halving that cannot miss it. It is halved so often.
constexpr int terrace_rungs = 7;

// Level ground may end only where several variables move together, with the right signs. So many diagonals
// are tried at each of so many distances, from a scale down.
constexpr std::size_t level_diagonals = 4;
constexpr int diagonal_distances = 3;

/// f after each move from the origin. Keeps the lowest.
Generator<std::vector<double>> try_moves(const std::vector<Move>& moves, Spot& lowest) {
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
Generator<bool> sound(Survey& survey, double value, const Box& box) {
  std::vector<Move> moves;
  for (std::size_t i = 0; i < survey.axes.size(); ++i)
    if (survey.axes[i].open()) add_both_sides(i, survey.axes[i].distance(), box, moves);
  const std::vector<double> values = co_await try_moves(moves, survey.lowest);
  for (std::size_t k = 0; k < moves.size();) {
    const std::size_t i = moves[k].j;
    std::array sides{Sample{0, infinity}, Sample{0, infinity}};
    for (; k < moves.size() && moves[k].j == i; ++k) {
      const double move =
          box.clamp(i, std::copysign(survey.axes[i].distance(), moves[k].to));  // before rounding
      sides[move > 0 ? 1 : 0] = {move, values[k] - value};
    }
    survey.axes[i].take(sides[0], sides[1]);
  }
  co_return !moves.empty();
}

/// Where several axes each have a side that does not rise, their sum may fall. That undoes a tie.
Generator<> join_easy_moves(Survey& survey, double value, const SurveyPlan& plan, const Box& box) {
  const std::size_t n = survey.axes.size();
  const Vector origin = linalg::zeros(n);
  Vector joined = origin;
  std::ranges::transform(survey.axes, joined.begin(), &Sounding::easy_move);
  if (std::ranges::count_if(joined, [](double move) { return move != 0; }) < 2) co_return;
  const LinePlan line_plan{plan.rise, 1 + plan.furthest / linalg::max_abs(joined), static_cast<double>(n),
                           plan.error};
  const Line line = co_await search_line(origin, value, joined, box, line_plan);
  if (line.best().value < survey.lowest.value)
    survey.lowest = {box.along(origin, line.best().t, joined), line.best().value};
}

Generator<> try_terraces(Survey& survey, const Box& box) {
  for (int rung = 1; rung <= terrace_rungs; ++rung) {
    std::vector<Move> moves;
    for (std::size_t i = 0; i < survey.axes.size(); ++i)
      if (const auto within = survey.axes[i].terraces_within())
        add_both_sides(i, std::ldexp(*within, -rung), box, moves);
    co_await try_moves(moves, survey.lowest);
  }
}

Generator<> cross_level_ground(Survey& survey, const Box& box, support::Random& random) {
  if (std::ranges::count_if(survey.axes, &Sounding::nearly_level) < 2) co_return;
  std::vector<Vector> points;
  for (int halvings = 0; halvings < diagonal_distances; ++halvings) {
    Vector signs = linalg::filled(survey.axes.size(), 1);
    for (std::size_t k = 0; k < level_diagonals; ++k) {
      Vector& y = points.emplace_back(linalg::zeros(signs.size()));
      std::vector<std::size_t> level;
      for (std::size_t i = 0; i < y.size(); ++i) {
        if (!survey.axes[i].nearly_level()) continue;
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
    if (values[k] < survey.lowest.value) survey.lowest = {points[k], values[k]};
}

template <class Order>
std::optional<std::size_t> first_by_slope(const std::vector<Sounding>& axes, Order before) {
  std::optional<std::size_t> first;
  for (std::size_t i = 0; i < axes.size(); ++i)
    if (axes[i].slope() && (!first || before(axes[i].slope(), axes[*first].slope()))) first = i;
  return first;
}

}  // namespace

Vector Survey::lengths() const {
  Vector all = linalg::zeros(axes.size());
  std::ranges::transform(axes, all.begin(), &Sounding::length);
  return all;
}

std::optional<std::size_t> Survey::steepest() const { return first_by_slope(axes, std::greater()); }
std::optional<std::size_t> Survey::gentlest() const { return first_by_slope(axes, std::less()); }

std::vector<bool> Survey::sides() const {
  const auto slope = [this](std::optional<std::size_t> i) { return i ? axes[*i].slope().value_or(0) : 0; };
  const double between = std::sqrt(slope(steepest())) * std::sqrt(slope(gentlest()));
  std::vector<bool> steep(axes.size());
  for (std::size_t i = 0; i < axes.size(); ++i) steep[i] = slope(i) > between;
  return steep;
}

Generator<Survey> survey_axes(std::vector<Sounding> axes, double value, const SurveyPlan& plan,
                              const Box& box, support::Random& random) {
  const std::size_t n = axes.size();
  Survey survey{std::move(axes), {linalg::zeros(n), value}};
  for (int round = 0; round < max_survey_rounds; ++round) {
    const bool asked = co_await sound(survey, value, box);
    if (!asked) break;
  }
  co_await join_easy_moves(survey, value, plan, box);
  const bool nothing_yet = value - survey.lowest.value <= plan.goal;
  if (nothing_yet && std::abs(value) > plan.goal) co_await try_terraces(survey, box);
  co_await cross_level_ground(survey, box, random);
  co_return survey;
}

}  // namespace ldgbm::methods::plus

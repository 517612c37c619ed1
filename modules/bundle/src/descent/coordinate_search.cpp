#include "coordinate_search.hpp"

#include <cmath>

#include "ldgbm/bundle/parameters.hpp"
#include "ldgbm/core/derivatives.hpp"
#include "line_search.hpp"

namespace ldgbm::methods::bundle {
namespace {

/// The search along one axis. Its t is the change of the coordinate.
class Axis {
 public:
  explicit Axis(double value) : line_(value), value_(value) {}

  void add(LineSample sample) { line_.add(sample); }
  [[nodiscard]] LineSample best() const {
    return line_.best().value < value_ ? line_.best() : LineSample{0, value_};
  }

  [[nodiscard]] bool has(double t) const {
    return std::ranges::binary_search(line_.samples(), t, {}, &LineSample::t);
  }

  /// The changes to try next, 0 being none. `unit` is a large one.
  std::array<double, 2> next(double unit, double worth, double noise) {
    const LineSample low = line_.samples().front();
    const LineSample high = line_.samples().back();
    const double furthest = std::max(-low.t, high.t);
    if (std::abs(low.value - value_) <= sigmas * noise && std::abs(high.value - value_) <= sigmas * noise) {
      const double further =
          furthest < tuning::coordinate_search.longest_level_move * unit
              ? std::max(tuning::coordinate_search.growth * furthest, std::sqrt(unit * furthest))
              : 0;
      return {-further, further};  // level ground may end further out
    }
    const double t = line_.best().t;
    if (t == low.t || t == high.t)
      return {line_.best().value < value_ - sigmas * noise &&
                      furthest < tuning::coordinate_search.longest_move * unit
                  ? tuning::coordinate_search.growth * t
                  : 0,
              0};
    if (refinements_ == tuning::coordinate_search.max_refinements) return {};
    ++refinements_;
    const Line::Guess guess = line_.guess();
    return {guess.reduction > worth ? guess.t : 0, 0};
  }

 private:
  Line line_;
  double value_;
  int refinements_ = 0;
};

}  // namespace

Generator<CoordinateSearch> coordinate_search(const Vector& x, double value, const Box& box, double step,
                                              double worth, double noise) {
  const std::size_t n = x.size();
  const double unit = std::max(1.0, linalg::max_abs(x));
  std::vector<Axis> axes;
  axes.reserve(n);
  while (axes.size() < n) axes.emplace_back(value);
  std::vector<Move> moves;
  const auto queue = [&](std::size_t j, const std::array<double, 2>& changes) {
    for (const double change : changes)
      if (const double to = box.nearest(j, x(j) + change); change != 0 && !axes[j].has(to - x(j)))
        moves.push_back({j, to});
  };
  for (std::size_t j = 0; j < n; ++j)
    queue(j, {-std::max(step, least_step(x(j))), std::max(step, least_step(x(j)))});

  CoordinateSearch found{x, value};
  Move best_move{0, x(0)};
  for (int round = 0; round < tuning::coordinate_search.max_rounds && !moves.empty(); ++round) {
    const std::vector<double> values = co_await values_after(x, moves);
    const std::vector<Move> made = std::exchange(moves, {});
    found.evaluations += made.size();
    for (std::size_t k = 0; k < made.size(); ++k) {
      const std::size_t j = made[k].j;
      axes[j].add({made[k].to - x(j), values[k]});
      if (values[k] < found.value) {
        found.value = values[k];
        best_move = made[k];
      }
      if (k + 1 == made.size() || made[k + 1].j != j) queue(j, axes[j].next(unit, worth, noise));
    }
  }
  found.x(best_move.j) = best_move.to;

  Vector joined = linalg::zeros(n);
  double predicted = 0;
  for (std::size_t j = 0; j < n; ++j) {
    joined(j) = axes[j].best().t;
    predicted += value - axes[j].best().value;
  }
  if (predicted > value - found.value) {
    const LineSettings line_settings{predicted, 1, static_cast<double>(n), noise};
    const Line line = co_await search_line(x, value, joined, box, line_settings);
    if (line.best().value < found.value)
      found = {box.along(x, line.best().t, joined), line.best().value, found.evaluations};
  }
  co_return found;
}

}  // namespace ldgbm::methods::bundle

#include "sweep.hpp"

#include <cmath>

#include "line_search.hpp"

namespace ldgbm::methods::plus {
namespace {

constexpr int max_sweep_rounds = 30;
constexpr int max_refinements = 4;
// A move that gains grows by this factor, up to the longest.
constexpr double growth = 4;
// As multiples of max(1, |x|). Level ground is followed only so far.
constexpr double longest_move = 1e6;
constexpr double longest_level_move = 0.1;

/// The search along one axis. Its t is the change of the coordinate.
class Axis {
 public:
  explicit Axis(double value) : line_(value), value_(value) {}

  void add(Sample sample) { line_.add(sample); }
  [[nodiscard]] Sample best() const { return line_.best().value < value_ ? line_.best() : Sample{0, value_}; }

  [[nodiscard]] bool has(double t) const {
    return std::ranges::binary_search(line_.samples(), t, {}, &Sample::t);
  }

  /// The changes to try next, 0 being none. `unit` is a large one.
  std::array<double, 2> next(double unit, double worth, double noise) {
    const Sample low = line_.samples().front();
    const Sample high = line_.samples().back();
    const double reach = std::max(-low.t, high.t);
    if (std::abs(low.value - value_) <= sigmas * noise && std::abs(high.value - value_) <= sigmas * noise) {
      const double further =
          reach < longest_level_move * unit ? std::max(growth * reach, std::sqrt(unit * reach)) : 0;
      return {-further, further};  // level ground may end further out
    }
    const double t = line_.best().t;
    if (t == low.t || t == high.t)
      return {line_.best().value < value_ - sigmas * noise && reach < longest_move * unit ? growth * t : 0,
              0};
    if (refinements_ == max_refinements) return {};
    ++refinements_;
    const Line::Guess guess = line_.guess();
    return {guess.gain > worth ? guess.t : 0, 0};
  }

 private:
  Line line_;
  double value_;
  int refinements_ = 0;
};

}  // namespace

Generator<Sweep> sweep_axes(const Vector& x, double value, const Box& box, double step, double worth,
                            double noise) {
  const std::size_t n = x.size();
  const double unit = std::max(1.0, linalg::max_abs(x));
  std::vector<Axis> axes;
  axes.reserve(n);
  while (axes.size() < n) axes.emplace_back(value);
  std::vector<Move> moves;
  const auto plan = [&](std::size_t j, const std::array<double, 2>& changes) {
    for (const double change : changes)
      if (const double to = box.nearest(j, x(j) + change); change != 0 && !axes[j].has(to - x(j)))
        moves.push_back({j, to});
  };
  for (std::size_t j = 0; j < n; ++j)
    plan(j, {-std::max(step, least_step(x(j))), std::max(step, least_step(x(j)))});

  Sweep sweep{x, value};
  Move best_move{0, x(0)};
  for (int round = 0; round < max_sweep_rounds && !moves.empty(); ++round) {
    const std::vector<double> values = co_await values_after(x, moves);
    const std::vector<Move> made = std::exchange(moves, {});
    sweep.evaluations += made.size();
    for (std::size_t k = 0; k < made.size(); ++k) {
      const std::size_t j = made[k].j;
      axes[j].add({made[k].to - x(j), values[k]});
      if (values[k] < sweep.value) {
        sweep.value = values[k];
        best_move = made[k];
      }
      if (k + 1 == made.size() || made[k + 1].j != j) plan(j, axes[j].next(unit, worth, noise));
    }
  }
  sweep.x(best_move.j) = best_move.to;

  Vector joined = linalg::zeros(n);
  double promised = 0;
  for (std::size_t j = 0; j < n; ++j) {
    joined(j) = axes[j].best().t;
    promised += value - axes[j].best().value;
  }
  if (promised > value - sweep.value) {
    const LinePlan line_plan{promised, 1, static_cast<double>(n), noise};
    const Line line = co_await search_line(x, value, joined, box, line_plan);
    if (line.best().value < sweep.value)
      sweep = {box.along(x, line.best().t, joined), line.best().value, sweep.evaluations};
  }
  co_return sweep;
}

}  // namespace ldgbm::methods::plus

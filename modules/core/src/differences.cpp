#include "ldgbm/core/differences.hpp"

#include <bit>
#include <cmath>
#include <utility>

namespace ldgbm::methods {
namespace {

using coroutine::Probes;
using coroutine::Splice;

// A steeper slope comes from a failed evaluation or a stand-in such as 1e300, and its square would overflow.
constexpr double steepest_usable = 1e140;

bool usable(double slope) { return std::abs(slope) < steepest_usable; }

/// Asks for the points, and for the witness with them.
Generator<std::vector<double>> ask(const Vector& from, std::vector<Splice>& splices,
                                   const Vector* check_point, Differences& result) {
  if (check_point != nullptr) splices.push_back({check_point->data(), 0, from.size()});
  std::vector<double> told(splices.size());
  const Probes probes{from, splices, told, {}};
  co_yield probes;
  result.evaluations += told.size();
  if (check_point != nullptr) {
    result.at_check_point = told.back();
    told.pop_back();
  }
  co_return told;
}

/// Fills `values`, whose ends are known, at a cost of about k log(n / k) for k nonzero slopes, and never more
/// than the whole staircase. Steps of random length keep slopes from cancelling.
Generator<> bisect(const Vector& from, const Vector& to, std::span<double> values, Differences& result) {
  using Stretch = std::pair<std::size_t, std::size_t>;
  std::vector<Stretch> stretches{{0, from.size()}};
  std::vector<Stretch> halves;
  std::vector<Splice> splices;
  while (!stretches.empty()) {
    splices.clear();
    halves.clear();
    for (const auto& [begin, end] : stretches) {
      if (values[begin] == values[end] && values[end] < infinity) {
        std::ranges::fill(values.subspan(begin, end - begin), values[end]);
      } else if (end - begin > 1) {
        const std::size_t middle = (begin + end) / 2;
        splices.push_back({to.data(), 0, middle});
        halves.emplace_back(begin, middle);
        halves.emplace_back(middle, end);
      }
    }
    const std::vector<double> told = co_await ask(from, splices, nullptr, result);
    for (std::size_t k = 0; k < told.size(); ++k) values[splices[k].end] = told[k];
    std::swap(stretches, halves);
  }
}

/// Takes each unusable slope again from `base`: the other way first, in case f fails on one side.
Generator<> repair(const Vector& base, double value, const Vector& steps, const Box& box,
                   Differences& result) {
  std::vector<Move> moves;
  for (const double factor : {-1.0, 0.75, -0.5, 0.25}) {
    moves.clear();
    for (std::size_t j = 0; j < base.size(); ++j)
      if (!usable(result.gradient(j))) moves.push_back({j, box.beside(j, base(j), factor * steps(j))});
    const std::vector<double> values = co_await values_after(base, moves);
    result.evaluations += moves.size();
    for (std::size_t k = 0; k < moves.size(); ++k)
      result.gradient(moves[k].j) = (values[k] - value) / (moves[k].to - base(moves[k].j));
  }
  for (double& slope : result.gradient) {
    if (usable(slope)) continue;
    slope = 0;
    ++result.unknown;
  }
}

}  // namespace

Generator<std::vector<double>> values_at(const std::vector<Vector>& points) {
  std::vector<Splice> splices;
  splices.reserve(points.size());
  for (const Vector& point : points) splices.push_back({point.data(), 0, point.size()});
  splices.front() = {};
  std::vector<double> values(points.size());
  const Probes probes{points.front(), splices, values, {}};
  co_yield probes;
  co_return values;
}

Generator<std::vector<double>> values_after(const Vector& base, const std::vector<Move>& moves) {
  // The r-th move of each coordinate goes into the r-th source. Asking source by source keeps each point
  // O(1).
  std::vector<Vector> sources;
  std::vector<std::pair<std::size_t, std::size_t>> order;  // source, move
  for (std::size_t k = 0, repeat = 0; k < moves.size(); ++k) {
    repeat = k > 0 && moves[k].j == moves[k - 1].j ? repeat + 1 : 0;
    if (repeat == sources.size()) sources.push_back(base);
    sources[repeat](moves[k].j) = moves[k].to;
    order.emplace_back(repeat, k);
  }
  if (sources.size() > 1)
    std::ranges::stable_partition(order, [](const auto& entry) { return entry.first == 0; });
  std::vector<Splice> splices;
  splices.reserve(order.size());
  for (const auto& [source, k] : order)
    splices.push_back({sources[source].data(), moves[k].j, moves[k].j + 1});
  std::vector<double> told(moves.size());
  const Probes probes{base, splices, told, {}};
  co_yield probes;
  std::vector<double> values(moves.size());
  for (std::size_t i = 0; i < order.size(); ++i) values[order[i].second] = told[i];
  co_return values;
}

std::vector<Move> both_sides(const Vector& x, double distance, const Box& box) {
  std::vector<Move> moves;
  for (std::size_t j = 0; j < x.size(); ++j) {
    const double step = std::max(distance, box.least_move(j, x(j)));
    for (const double side : {-step, step})
      if (const double to = box.nearest(j, x(j) + side); to != x(j)) moves.push_back({j, to});
  }
  return moves;
}

Generator<Differences> differences(const Vector& from, std::optional<double> value, const Vector& to,
                                   Scheme scheme, const Box& box, const Vector* check_point) {
  // values[k] is f with the first k coordinates moved, or for a star the k-th alone.
  const std::size_t n = from.size();
  std::vector<double> values(n + 1, value.value_or(0));
  const std::size_t stride = scheme == Scheme::bisection ? n : 1;
  const std::size_t first = value ? stride : 0;
  std::vector<Splice> splices;
  splices.reserve(n / stride + 2);
  for (std::size_t k = first; k <= n; k += stride)
    splices.push_back({to.data(), scheme == Scheme::forward && k > 0 ? k - 1 : 0, k});
  Differences result{.gradient = linalg::zeros(n)};
  const std::vector<double> told = co_await ask(from, splices, check_point, result);
  for (std::size_t k = 0; k < told.size(); ++k) values[first + k * stride] = told[k];
  if (scheme == Scheme::bisection) co_await bisect(from, to, values, result);

  // If the first corner failed, the first point of the staircase that did not stands in for it.
  const auto sound = static_cast<std::size_t>(
      std::ranges::find_if(values, [](double f) { return f < infinity; }) - values.begin());
  if (sound > (scheme == Scheme::forward ? 0 : n)) {
    result.value = infinity;
    result.unknown = n;
    co_return result;
  }

  // The divisor is the step really taken, which rounding makes differ from the one intended.
  const Vector steps = linalg::along(to, -1, from);
  const View after = View(values).subspan(1);
  result.gradient = scheme == Scheme::forward ? linalg::along(after, -1, linalg::filled(n, values[0]))
                                              : linalg::along(after, -1, values);
  linalg::divide_by(steps, result.gradient);
  result.value = values[sound];
  if (!usable(linalg::max_abs(result.gradient))) {
    Vector base = from;
    std::copy_n(to.begin(), sound, base.begin());
    co_await repair(base, values[sound], steps, box, result);
    result.value -= linalg::dot(View(steps).first(sound), result.gradient);
  }
  co_return result;
}

Generator<Differences> forward_differences(const Vector& x, std::optional<double> value,
                                           support::Random& random) {
  const Vector corner = opposite_corner(x, 0, random);
  const Box unbounded;
  co_return co_await differences(x, value, corner, Scheme::forward, unbounded);
}

Vector opposite_corner(const Vector& from, double step, support::Random& random) {
  Vector to = from;
  std::uint64_t signs = 0;
  for (std::size_t j = 0; j < to.size(); ++j, signs <<= 1U) {
    if (j % 64 == 0) signs = random.bits();
    to.flat(j) += std::copysign(std::max(step, least_step(to.flat(j))), std::bit_cast<double>(signs));
  }
  return to;
}

Vector random_direction(std::size_t n, support::Random& random) {
  Vector direction = linalg::zeros(n);
  for (double& entry : direction) {
    const double draw = random.uniform(-0.5, 0.5);
    entry = draw + std::copysign(0.5, draw);
  }
  const double length = linalg::norm(direction);
  for (double& entry : direction) entry /= length;
  return direction;
}

}  // namespace ldgbm::methods

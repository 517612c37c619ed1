// Finite differences of one value.
#include <bit>
#include <cmath>
#include <utility>

#include "ldgbm/core/derivatives.hpp"

namespace ldgbm::methods {
namespace {

using coroutine::Splice;

// A steeper slope comes from a failed evaluation or a sentinel such as 1e300, and its square would overflow.
constexpr double steepest_usable = 1e140;

bool usable(double slope) { return std::abs(slope) < steepest_usable; }

/// Asks for the points, and for the check point with them.
Generator<std::vector<double>> ask(const Vector& from, std::vector<Splice>& splices,
                                   const Vector* check_point, GradientEstimate& result) {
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

/// Fills `values`, whose ends are known, at a cost of about k log(n / k) for k nonzero derivatives, and never
/// more than the whole staircase. Steps of random length keep their effects from cancelling.
Generator<> bisect(const Vector& from, const Vector& to, std::span<double> values, GradientEstimate& result) {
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
                   GradientEstimate& result) {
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

Generator<GradientEstimate> one_sided(const Stencil& stencil, std::optional<double> value) {
  const auto& [scheme, from, to, box, check_point, retry, pattern] = stencil;
  // values[k] is f with the first k coordinates moved, or for forward differences the k-th alone.
  const std::size_t n = from.size();
  std::vector<double> values(n + 1, value.value_or(0));
  const std::size_t interval = scheme == Scheme::bisection ? n : 1;
  const std::size_t first = value ? interval : 0;
  std::vector<Splice> splices;
  splices.reserve(n / interval + 2);
  for (std::size_t k = first; k <= n; k += interval)
    splices.push_back({to.data(), scheme == Scheme::forward && k > 0 ? k - 1 : 0, k});
  GradientEstimate result{.gradient = linalg::zeros(n)};
  const std::vector<double> told = co_await ask(from, splices, check_point, result);
  for (std::size_t k = 0; k < told.size(); ++k) values[first + k * interval] = told[k];
  if (scheme == Scheme::bisection) co_await bisect(from, to, values, result);

  // If the first corner failed, the first point of the staircase that did not replaces it.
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

/// The mean of the forward differences to both sides.
Generator<GradientEstimate> two_sided(const Stencil& stencil, std::optional<double> value) {
  const Stencil ahead{Scheme::forward, stencil.base, stencil.corner, stencil.box, stencil.check_point};
  GradientEstimate mean = co_await one_sided(ahead, value);
  if (mean.unknown > 0) co_return mean;
  const Vector mirror = stencil.box.beside(stencil.base, linalg::along(stencil.base, -1, stencil.corner));
  const Stencil behind{Scheme::forward, stencil.base, mirror, stencil.box};
  const GradientEstimate back = co_await one_sided(behind, mean.value);
  mean.gradient = linalg::times(0.5, linalg::along(mean.gradient, 1, back.gradient));
  mean.evaluations += back.evaluations;
  mean.unknown = back.unknown;
  co_return mean;
}

}  // namespace

Generator<GradientEstimate> differentiate(const Stencil& stencil, std::optional<double> value) {
  return stencil.scheme == Scheme::central ? two_sided(stencil, value) : one_sided(stencil, value);
}

Generator<GradientEstimate> forward_differences(const Vector& x, std::optional<double> value,
                                                support::Random& random) {
  const Vector corner = opposite_corner(x, 0, random);
  const Box unbounded;
  const Stencil stencil{Scheme::forward, x, corner, unbounded};
  co_return co_await differentiate(stencil, value);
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

}  // namespace ldgbm::methods

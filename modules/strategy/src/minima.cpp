#include "ldgbm/strategy/minima.hpp"

#include <cmath>
#include <numeric>

#include "ldgbm/core/sentinels.hpp"
#include "ldgbm/strategy/parameters.hpp"

namespace ldgbm::methods::strategy {
namespace {

// Shares of the way from the higher point to the lower, with the likeliest place of a hill first. The short
// ones find the rim of a small basin. None is a simple fraction, which a lattice of minima would meet.
constexpr std::array hill_valley_shares{0.382, 0.09, 0.021, 0.73};

/// The largest difference, over the typical size of its variable. It is infinite between two assignments.
double distance_between(const Problem& problem, const Vector& a, const Vector& b) {
  double distance = 0;
  for (std::size_t j = 0; j < a.size(); ++j) {
    if (!problem.axes.empty() && problem.axes[j].discrete() && a(j) != b(j)) return infinity;
    distance = std::max(distance, std::abs(a(j) - b(j)) / std::max(1.0, std::abs(a(j))));
  }
  return distance;
}

Generator<bool> share_a_basin(const Problem& problem, const Point& a, const Point& b, double slack) {
  const double distance = distance_between(problem, a.x, b.x);
  if (distance == infinity) co_return false;
  if (distance <= tuning::minima.same_point) co_return true;
  const Point& higher = a.value > b.value ? a : b;
  const Vector way = linalg::along((a.value > b.value ? b : a).x, -1, higher.x);
  for (const double share : hill_valley_shares) {
    const std::optional<Start> between = co_await start_at(problem.box.along(higher.x, share, way), problem);
    if (!between) co_return false;
    const bool hill = problem.feasible(between->y) ? between->value > higher.value + slack
                                                   : distance > tuning::minima.short_chord;
    if (hill) co_return false;
  }
  co_return true;
}

}  // namespace

void Minima::add(Minimum found, std::optional<std::size_t> same_as) {
  if (same_as) {
    Minimum& old = list_[*same_as];
    found.count = old.count += found.count;
    if (old.value <= found.value) return;
    list_.erase(list_.begin() + static_cast<std::ptrdiff_t>(*same_as));
  }
  const auto after = std::ranges::upper_bound(list_, found.value, {}, &Minimum::value);
  list_.insert(after, std::move(found));
  // A first start on a sentinel value shows itself to have failed only now.
  std::erase_if(list_, [best = list_.front().value](const Minimum& one) {
    return looks_like_sentinel(one.value, best);
  });
  if (list_.size() > max_minima) list_.pop_back();
}

void Minima::transfer(checkpoint::Archive& archive, std::size_t n) {
  list_.resize(archive.length(list_.size(), max_minima), {linalg::zeros(n)});
  for (Minimum& minimum : list_) {
    archive(minimum.x, minimum.value, minimum.count);
    checkpoint::Archive::require(linalg::max_abs(minimum.x) < infinity && minimum.value < infinity,
                                 "a minimum is impossible");
  }
}

Generator<std::optional<std::size_t>> find_basin(const Problem& problem, const Point& end,
                                                 const std::vector<Point>& others, double slack) {
  std::vector<std::size_t> places(others.size());
  std::iota(places.begin(), places.end(), 0);
  const std::size_t in_x = std::ranges::min(
      places, {}, [&](std::size_t k) { return distance_between(problem, end.x, others[k].x); });
  const std::size_t in_value =
      std::ranges::min(places, {}, [&](std::size_t k) { return std::abs(others[k].value - end.value); });
  if (co_await share_a_basin(problem, end, others[in_x], slack)) co_return in_x;
  if (in_value == in_x) co_return std::nullopt;
  if (co_await share_a_basin(problem, end, others[in_value], slack)) co_return in_value;
  co_return std::nullopt;
}

}  // namespace ldgbm::methods::strategy

#include "database.hpp"

#include "ldgbm/core/scaled_steps.hpp"
#include "ldgbm/grid/parameters.hpp"

namespace ldgbm::methods::grid {
namespace {

// It keeps so many samples, unless they would take more than so many numbers. A poll must always fit.
constexpr std::size_t most_kept = 1500;
constexpr std::size_t most_numbers = 4'000'000;

}  // namespace

Database::Database(const Lattice& lattice, const Start& start)
    : lattice_(lattice),
      capacity_(std::max(3 * start.x.size() + 3,
                         std::min(most_kept, most_numbers / (start.x.size() + start.y.size())))),
      samples_(1, {start.x, start.y}),
      start_{start.x, start.y},
      best_(lattice.problem(), start) {
  if (!lattice.has_reals()) mark_tried(start.x);
}

Generator<std::vector<Sample>> Database::evaluate(std::vector<Vector> points) {
  std::vector<Sample> found;
  const auto record = [&](const Probes& batch) {
    for (std::size_t k = 0; k < points.size(); ++k)
      if (batch.values[k] < infinity && strays(points[k], outputs_in(batch, k))) batch.values[k] = infinity;
    best_.consider(lattice_.problem(), batch);
    for (std::size_t k = 0; k < points.size(); ++k)
      found.push_back(
          {points[k], batch.values[k] < infinity ? linalg::copy_of(outputs_in(batch, k)) : Vector()});
  };
  std::vector<double> values;
  co_await intercept(coroutine::keep(values_at(points), values), lattice_.problem().has_outputs(), record);
  for (const Sample& sample : found) {
    if (!sample.failed()) samples_.push_back(sample);
    if (!lattice_.has_reals()) mark_tried(sample.x);
  }
  evaluations_ += found.size();
  if (samples_.size() > capacity_) make_room();
  co_return found;
}

/// No penalty holds back a loss that falls without end beyond a constraint that levels off, or only says yes
/// or no. So a point that is no nearer to feasibility must stay near the best feasible one, or near the start
/// until there is one.
bool Database::strays(const Vector& x, View y) const {
  const Problem& problem = lattice_.problem();
  const Sample& home = best_.feasible() ? best_.sample() : start_;
  if (problem.feasible(y) || problem.infeasibility(y) < problem.infeasibility(home.y)) return false;
  return length_of(linalg::along(x, -1, home.x), lattice_.scales(home.x)) > tuning::grid_penalties.straying;
}

void Database::make_room() {
  const Vector scales = lattice_.scales(best_.x());
  std::vector<double> distances;
  distances.reserve(samples_.size());
  for (const Sample& sample : samples_)
    distances.push_back(euclidean_length_of(linalg::along(sample.x, -1, best_.x()), scales));
  // The newest are kept, since the descent that is under way may be far from the best point.
  while (samples_.size() > capacity_) {
    const auto furthest = std::max_element(distances.begin(), distances.end() - std::ssize(distances) / 2);
    samples_.erase(samples_.begin() + (furthest - distances.begin()));
    distances.erase(furthest);
  }
}

void Database::transfer(checkpoint::Archive& archive) {
  std::vector<std::uint64_t> keys(tried_.begin(), tried_.end());
  archive(start_, best_, evaluations_);
  archive.list(keys);
  samples_.resize(archive.length(samples_.size(), capacity_), best_.sample());
  for (Sample& sample : samples_) archive(sample);
  if (!archive.reading()) return;
  tried_ = {keys.begin(), keys.end()};
  lattice_.require_point(start_.x);
  lattice_.require_point(best_.x());
}

}  // namespace ldgbm::methods::grid

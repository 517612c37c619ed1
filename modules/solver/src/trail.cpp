#include "trail.hpp"

#include <bit>

namespace ldgbm::solver {

Footstep Footstep::between(std::vector<double>& last, std::uint64_t id, linalg::View x) {
  Footstep step{id, true};
  if (last.empty()) {
    last.assign(x.begin(), x.end());
    step.changes.push_back({0, last});
    return step;
  }
  std::size_t end = 0;  // of the last stretch
  for (std::size_t j = 0; j < x.size(); ++j) {
    if (std::bit_cast<std::uint64_t>(x[j]) == std::bit_cast<std::uint64_t>(last[j])) continue;
    if (step.changes.empty() || j > end) step.changes.push_back({j, {}});
    step.changes.back().coordinates.push_back(x[j]);
    last[j] = x[j];
    end = j + 1;
  }
  return step;
}

void Trail::add(std::uint64_t id, linalg::View x) {
  steps_.push_back(x.empty() ? Footstep{id} : Footstep::between(last_, id, x));
}

void Trail::add(Footstep step) {
  using checkpoint::Archive;
  Archive::require(step.id > (steps_.empty() ? 0 : steps_.back().id), "the ids do not rise");
  for (const auto& [first, coordinates] : step.changes)
    Archive::require(
        first < n_ && coordinates.size() <= n_ - first && linalg::max_abs(coordinates) < linalg::infinity,
        "a point is impossible");
  steps_.push_back(std::move(step));
  last_.clear();
}

void Trail::walk(const std::function<void(std::uint64_t, linalg::View)>& visit) const {
  std::vector<double> x(steps_.empty() ? 0 : n_);
  for (const Footstep& step : steps_) {
    for (const auto& [first, coordinates] : step.changes) std::ranges::copy(coordinates, &x[first]);
    visit(step.id, step.known ? linalg::View(x) : linalg::View());
  }
}

std::optional<Vector> Trail::point(std::uint64_t id) const {
  std::optional<Vector> found;
  walk([&](std::uint64_t each, linalg::View x) {
    if (each == id && !x.empty()) found = linalg::copy_of(x);
  });
  return found;
}

const Footstep* Trail::find(std::uint64_t id) const {
  const auto step = std::ranges::lower_bound(steps_, id, {}, &Footstep::id);
  return step != steps_.end() && step->id == id ? &*step : nullptr;
}

Trail Trail::only(const std::function<bool(std::uint64_t)>& passes) const {
  Trail chosen(n_);
  walk([&](std::uint64_t id, linalg::View x) {
    if (passes(id)) chosen.add(id, x);
  });
  return chosen;
}

void Trail::transfer(checkpoint::Archive& archive) {
  if (!archive.reading()) return archive.list(steps_);
  std::vector<Footstep> read;
  archive.list(read);
  for (Footstep& step : read) add(std::move(step));
}

}  // namespace ldgbm::solver

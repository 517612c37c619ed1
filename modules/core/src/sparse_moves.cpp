#include "ldgbm/core/sparse_moves.hpp"

#include <map>
#include <numeric>

#include "ldgbm/coroutine/driver.hpp"

namespace ldgbm::methods {

using linalg::Index;
using linalg::Indices;

Generator<std::vector<View>> outputs_after(const Vector& base, const std::vector<Move>& moves,
                                           const Pattern& pattern) {
  if (!pattern.sparse()) co_return co_await outputs_after(base, moves);
  std::vector<Vector> points;
  std::map<std::pair<std::size_t, std::size_t>, std::size_t> point_of;  // by the repeat and the colour
  std::vector<std::size_t> repeats(base.size());
  std::vector<std::size_t> places;
  for (const auto& [j, to] : moves) {
    const auto [entry, is_new] = point_of.try_emplace({repeats[j]++, pattern.colour_of(j)}, points.size());
    if (is_new) points.push_back(base);
    points[entry->second](j) = to;
    places.push_back(entry->second);
  }
  const std::vector<View> told = co_await outputs_at(points);
  std::vector<View> outputs(places.size());
  std::ranges::transform(places, outputs.begin(), [&told](std::size_t place) { return told[place]; });
  co_return outputs;
}

Generator<> run_by_colours(Generator<> inner, Pattern pattern,
                           std::function<double(std::size_t, View)> value_of) {
  coroutine::Driver driver(std::move(inner));
  while (const Probes* batch = driver.next()) {
    std::vector<Move> moves;
    for (const coroutine::Splice& splice : batch->splices)
      moves.push_back({splice.begin, splice.source[splice.begin]});
    const Vector base = linalg::copy_of(batch->base);
    const std::vector<View> outputs = co_await outputs_after(base, moves, pattern);
    for (std::size_t k = 0; k < moves.size(); ++k)
      batch->values[k] = outputs[k].empty() ? infinity : value_of(moves[k].j, outputs[k]);
  }
}

JointMove join_falls(const Vector& base, const std::vector<Move>& moves, View rises, const Pattern& pattern) {
  std::vector<std::size_t> falls;
  for (std::size_t k = 0; k < moves.size(); ++k)
    if (rises[k] < 0) falls.push_back(k);
  std::ranges::stable_sort(falls, {}, [rises](std::size_t k) { return rises[k]; });
  JointMove joint{base};
  std::vector<bool> taken(pattern.rows());
  for (const std::size_t k : falls) {
    const Indices rows = pattern.rows_of(moves[k].j);
    if (std::ranges::any_of(rows, [&taken](Index i) -> bool { return taken[i]; })) continue;
    for (const Index i : rows) taken[i] = true;
    joint.x(moves[k].j) = moves[k].to;
    joint.rise += rises[k];
  }
  return joint;
}

Baseline::Baseline(const Outputs& shape, View y, Pattern pattern)
    : shape_(shape),
      y_(y),
      pattern_(std::move(pattern)),
      terms_(is_maximum(shape.loss) ? shape.terms : 0),
      constraints_(shape.constraints()) {
  std::iota(terms_.begin(), terms_.end(), 0);
  std::iota(constraints_.begin(), constraints_.end(), shape.terms);
  for (std::vector<Index>* ranking : {&terms_, &constraints_})
    std::ranges::stable_sort(*ranking, std::greater(), [this](Index i) { return level(i, y_[i]); });
}

Indices Baseline::terms_of(std::size_t j) const {
  const Indices rows = pattern_.rows_of(j);
  return {rows.begin(), std::ranges::lower_bound(rows, shape_.terms)};
}

Indices Baseline::constraints_of(std::size_t j) const {
  return pattern_.rows_of(j).subspan(terms_of(j).size());
}

/// What output i counts for, in the loss or in the violation.
double Baseline::level(std::size_t i, double value) const {
  return i < shape_.terms ? loss_of({shape_.loss}, {&value, 1}) : excess_of(shape_, i, value);
}

double Baseline::rise_of_highest(Indices ranking, Indices own, View moved) const {
  if (own.empty()) return 0;
  const auto rest =
      std::ranges::find_if(ranking, [own](Index i) { return !std::ranges::binary_search(own, i); });
  double highest = rest != ranking.end() ? level(*rest, y_[*rest]) : -infinity;
  for (const Index i : own) highest = std::max(highest, level(i, moved[i]));
  return highest - level(ranking.front(), y_[ranking.front()]);
}

double Baseline::rise_of_loss(std::size_t j, View moved) const {
  if (is_maximum(shape_.loss)) return rise_of_highest(terms_, terms_of(j), moved);
  double rise = 0;
  for (const Index i : terms_of(j)) rise += level(i, moved[i]) - level(i, y_[i]);
  return rise;
}

double Baseline::rise_of_violation(std::size_t j, View moved) const {
  return rise_of_highest(constraints_, constraints_of(j), moved);
}

double Baseline::loss_of_changes(std::size_t j, View moved) const {
  double loss = 0;
  for (const Index i : terms_of(j)) loss = loss_with(shape_.loss, loss, std::abs(moved[i] - y_[i]));
  return loss;
}

}  // namespace ldgbm::methods

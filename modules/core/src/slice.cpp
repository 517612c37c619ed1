#include "ldgbm/core/slice.hpp"

#include <map>

namespace ldgbm::methods {

Slice::Slice(Of kind, const std::vector<Axis>& axes, std::size_t n) {
  for (std::size_t j = 0; j < n; ++j)
    if (kind == Of::all || (!axes.empty() && axes[j].discrete()) == (kind == Of::discrete))
      indices_.push_back(j);
}

Slice::Slice(const Box& box) {
  for (std::size_t j = 0; j < box.lower.size(); ++j)
    if (box.lower(j) < box.upper(j)) indices_.push_back(j);
}

Vector Slice::of(const Vector& whole) const {
  Vector part = linalg::zeros(whole.size() > 0 ? size() : 0);
  gather(whole, part);
  return part;
}

Problem Slice::of(const Problem& whole) const {
  Problem part = whole;
  part.box = of(whole.box);
  part.box.simplify();
  part.user_ones = of(whole.user_ones);
  part.stated_scale = of(whole.stated_scale);
  part.axes.clear();
  for (const std::size_t j : indices_) part.axes.push_back(whole.axes[j]);
  if (std::ranges::none_of(part.axes, &Axis::discrete)) part.axes.clear();
  return part;
}

Vector Slice::within(Vector whole, View part) const {
  for (std::size_t k = 0; k < size(); ++k) whole(indices_[k]) = part[k];
  return whole;
}

Generator<> Slice::carry(Generator<> inner, Vector held) const {
  coroutine::Driver driver(std::move(inner));
  while (const Probes* wanted = driver.next()) {
    const Vector base = within(held, wanted->base);
    std::map<const double*, Vector> sources;
    std::vector<coroutine::Splice> splices;
    for (const auto& [source, begin, end] : wanted->splices) {
      splices.emplace_back();
      if (begin == end) continue;
      Vector& whole = sources[source];
      if (whole.size() == 0) whole = within(held, {source, size()});
      splices.back() = {whole.data(), indices_[begin], indices_[end - 1] + 1};
    }
    const Probes batch{base, splices, wanted->values, {}, wanted->outputs};
    co_yield batch;
  }
}

}  // namespace ldgbm::methods

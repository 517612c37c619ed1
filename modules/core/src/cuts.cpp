#include "ldgbm/core/cuts.hpp"

#include <numeric>
#include <tuple>

#include "ldgbm/support/random.hpp"

namespace ldgbm::methods {

Sketch sketch(View vector) {
  // Sign patterns are windows into one fixed random sequence, so that a block of 16 entries is one vector
  // operation.
  static constexpr auto signs = [] {
    std::array<double, 256 + 16> table{};
    for (std::size_t k = 0; k < table.size(); ++k) table[k] = (support::mix(k + 1) & 1U) == 0 ? 1 : -1;
    return table;
  }();
  Sketch folded{};
  std::size_t j = 0;
  for (; j + folded.size() <= vector.size(); j += folded.size()) {
    const double* const pattern = &signs[support::mix(j) % 256];
    for (std::size_t k = 0; k < folded.size(); ++k) folded[k] += pattern[k] * vector[j + k];
  }
  for (std::size_t k = 0; j + k < vector.size(); ++k) folded[k] += signs[100 + k] * vector[j + k];
  return folded;
}

void Cut::transfer(checkpoint::Archive& archive) {
  double stored_kind = is_constraint() ? 0 : 1;  // as dgm's checkpoints have it
  archive(error, uncertainty, offset, variance, stored_kind, weight, used);
  kind = stored_kind == 0 ? Kind::constraint : Kind::gradient;
}

Bundle::Bundle(std::size_t n, std::size_t capacity, std::size_t tracked)
    : capacity_(capacity),
      tracked_count_(tracked),
      gradients_(capacity, n),
      gram_(capacity, capacity),
      tracked_(tracked, capacity) {}

std::size_t Bundle::add(View gradient, const Cut& cut, linalg::Rows others, linalg::Table* products) {
  const std::size_t index = make_room();
  cuts_[index] = cut;
  cuts_[index].used = ++round_;
  std::ranges::copy(gradient, gradients_[index].begin());

  std::vector<const double*> vectors{gradients_[index].data()};
  vectors.insert(vectors.end(), others.begin(), others.end());
  std::vector<double> all(size() * vectors.size());
  linalg::dots(rows(), vectors, gradient.size(), all);
  for (std::size_t i = 0; i < size(); ++i) {
    gram_[i][index] = gram_[index][i] = all[i * vectors.size()];
    for (std::size_t k = 0; k < others.size(); ++k) (*products)[k][i] = all[i * vectors.size() + 1 + k];
  }
  return index;
}

std::size_t Bundle::make_room() {
  if (size() < capacity_) {
    cuts_.emplace_back();
    return size() - 1;
  }
  const auto worth = [this](std::size_t i) {
    return std::tuple(cuts_[i].is_constraint() && cuts_[i].weight > 0, cuts_[i].weight, cuts_[i].used, i);
  };
  std::size_t lightest = 0;
  for (std::size_t i = 1; i < size(); ++i)
    if (worth(i) < worth(lightest)) lightest = i;
  if (!(cuts_[lightest].weight > 0)) return lightest;
  std::size_t second = lightest == 0 ? 1 : 0;
  for (std::size_t i = 0; i < size(); ++i)
    if (i != lightest && worth(i) < worth(second)) second = i;
  if (cuts_[second].kind == cuts_[lightest].kind) merge(second, lightest);
  return lightest;
}

void Bundle::merge(std::size_t kept, std::size_t gone) {
  Cut& cut = cuts_[kept];
  const Cut& other = cuts_[gone];
  const double share = other.weight / (cut.weight + other.weight);
  const auto blend = [share](double& into, double from) { into += share * (from - into); };

  double apart = 0;
  for (std::size_t k = 0; k < cut.offset.size(); ++k) {
    apart += (cut.offset[k] - other.offset[k]) * (cut.offset[k] - other.offset[k]);
    blend(cut.offset[k], other.offset[k]);
  }
  blend(cut.variance, other.variance);
  cut.variance += share * (1 - share) * apart;
  blend(cut.error, other.error);
  blend(cut.uncertainty, other.uncertainty);
  cut.weight += other.weight;

  for (std::size_t j = 0; j < gradients_.columns(); ++j) blend(gradients_[kept][j], gradients_[gone][j]);
  for (std::size_t k = 0; k < tracked_count_; ++k) blend(tracked_[k][kept], tracked_[k][gone]);
  for (std::size_t i = 0; i < size(); ++i) blend(gram_[kept][i], gram_[gone][i]);
  for (std::size_t i = 0; i < size(); ++i) blend(gram_[i][kept], gram_[i][gone]);
}

void Bundle::set_weights(View weights) {
  ++round_;
  for (std::size_t i = 0; i < size(); ++i) {
    cuts_[i].weight = weights[i];
    if (weights[i] > 0) cuts_[i].used = round_;
  }
}

Vector Bundle::aggregate() const {
  std::vector<const double*> active;
  std::vector<double> weights;
  for (std::size_t i = 0; i < size(); ++i) {
    if (cuts_[i].weight == 0) continue;
    active.push_back(gradients_[i].data());
    weights.push_back(cuts_[i].weight);
  }
  Vector sum = linalg::zeros(gradients_.columns());
  linalg::combine(active, weights, sum);
  return sum;
}

void Bundle::rescale(View factors) {
  for (std::size_t i = 0; i < size(); ++i) linalg::multiply_by(factors, gradients_[i]);
  const std::vector<const double*> all = rows();
  std::vector<double> products(4 * size());
  for (std::size_t first = 0; first < size(); first += 4) {  // four columns of the lower triangle a pass
    const linalg::Rows below = linalg::Rows(all).subspan(first);
    const std::size_t width = std::min<std::size_t>(4, below.size());
    linalg::dots(below, below.first(width), factors.size(), products);
    for (std::size_t i = 0; i < below.size(); ++i)
      for (std::size_t k = 0; k < width; ++k)
        gram_[first + i][first + k] = gram_[first + k][first + i] = products[i * width + k];
  }
}

void Bundle::transfer(checkpoint::Archive& archive) {
  cuts_.resize(archive.length(size(), capacity_));
  archive(round_);
  for (std::size_t i = 0; i < size(); ++i) archive(cuts_[i], gradients_[i], gram_[i].first(size()));
  if (tracked_count_ == 0) return;
  std::size_t tracked = tracked_count_;
  archive(tracked);
  checkpoint::Archive::require(tracked == tracked_count_, "the bundle has another shape");
  for (std::size_t k = 0; k < tracked; ++k) archive(tracked_[k].first(size()));
}

}  // namespace ldgbm::methods

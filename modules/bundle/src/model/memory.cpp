#include "memory.hpp"

#include <array>

#include "ldgbm/bundle/parameters.hpp"
#include "ldgbm/linalg/simplex.hpp"

namespace ldgbm::methods::bundle {
namespace {

std::size_t cut_capacity(std::size_t n) {
  return n <= affordable_dimension ? tuning::memory.cuts_per_variable * n + tuning::memory.spare_cuts
                                   : tuning::memory.limited_cuts;
}

std::size_t pair_capacity(std::size_t n) {
  return n <= affordable_dimension
             ? n + n / tuning::memory.variables_per_spare_pair + tuning::memory.spare_pairs
             : tuning::memory.limited_pairs;
}

}  // namespace

Memory::Memory(std::size_t n)
    : bundle_(n, cut_capacity(n), 2 * pair_capacity(n)), metric_(n, pair_capacity(n)) {}

/// The products of all cuts with metric_.rows()[k].
std::span<double> Memory::pair_products(std::size_t k) {
  return bundle_.tracked()[k < metric_.size() ? k : metric_.capacity() + k - metric_.size()];
}

void Memory::fill_pair_products(std::size_t cut, const Vector& gradient) {
  const std::vector<double> products = metric_.products_with(gradient);
  for (std::size_t k = 0; k < products.size(); ++k) pair_products(k)[cut] = products[k];
}

void Memory::add_cut(const Vector& gradient, const Cut& cut) {
  fill_pair_products(bundle_.add(gradient, cut), gradient);
}

// The products with the new pair are left for the caller.
void Memory::add_pair(const Pair& pair) {
  if (metric_.size() == metric_.capacity())
    for (std::size_t k = 1; k < 2 * metric_.size(); ++k)
      std::ranges::copy(pair_products(k), pair_products(k - 1).begin());
  metric_.push(pair.s, pair.u);
}

void Memory::advance(const Vector& gradient, const Cut& cut, const Pair* pair, const Shift& shift) {
  std::vector<const double*> others{shift.step.data()};
  if (pair != nullptr) {
    add_pair(*pair);
    others.insert(others.end(), {pair->s.data(), pair->u.data()});
  }
  linalg::Table products(others.size(), bundle_.capacity());
  const std::size_t index = bundle_.add(gradient, cut, others, &products);
  fill_pair_products(index, gradient);
  if (pair != nullptr) {
    std::ranges::copy(products[1], pair_products(metric_.size() - 1).begin());
    std::ranges::copy(products[2], pair_products(2 * metric_.size() - 1).begin());
  }
  const Cut newest = bundle_.cuts()[index];
  shift_cuts(shift, products[0]);
  bundle_.cuts()[index] = newest;
}

void Memory::follow(const Shift& shift) {
  std::vector<double> products(bundle_.size());
  linalg::dots(bundle_.rows(), std::array{shift.step.data()}, shift.step.size(), products);
  shift_cuts(shift, products);
}

// `products` are those of the cuts with the step.
void Memory::shift_cuts(const Shift& shift, View products) {
  for (std::size_t i = 0; i < bundle_.size(); ++i) {
    Cut& cut = bundle_.cuts()[i];
    cut.error += (cut.is_constraint() ? 0 : shift.rise) - products[i];
    for (std::size_t k = 0; k < shift.sketched.size(); ++k) cut.offset[k] -= shift.sketched[k];
  }
}

void Memory::rescale(const Vector& factors) {
  bundle_.rescale(factors);
  metric_.rescale(factors);
  const std::size_t cuts = bundle_.size();
  std::vector<double> products(2 * metric_.size() * cuts);
  linalg::dots(metric_.rows(), bundle_.rows(), factors.size(), products);
  for (std::size_t k = 0; k < 2 * metric_.size(); ++k)
    std::copy_n(&products[k * cuts], cuts, pair_products(k).begin());
}

Vector Memory::aggregate(double base, View cost, std::span<ActiveBound> bounds) {
  const std::size_t cuts = bundle_.size();
  const std::vector<const double*> pairs = metric_.rows();
  std::vector<double> member(cuts + bounds.size());
  std::vector<double> weights(member.size());
  std::vector<double> magnitudes(member.size(), base);
  for (std::size_t i = 0; i < cuts; ++i) {
    member[i] = bundle_.cuts()[i].is_constraint() ? 0 : 1;
    weights[i] = bundle_.cuts()[i].weight;
    magnitudes[i] *= bundle_.gram()[i][i];
  }
  linalg::Table bound_products(pairs.size(), bounds.size());
  for (std::size_t f = 0; f < bounds.size(); ++f) {
    for (std::size_t k = 0; k < pairs.size(); ++k)
      bound_products[k][f] = bounds[f].side * pairs[k][bounds[f].j];
    weights[cuts + f] = bounds[f].weight;
  }

  // Entry (i, k) of V'V. The column of a bound is its outward normal.
  const auto gram = [&](std::size_t i, std::size_t k) {
    if (i > k) std::swap(i, k);
    if (k < cuts) return bundle_.gram()[i][k];
    const ActiveBound& bound = bounds[k - cuts];
    if (i < cuts) return bound.side * bundle_.gradient(i)[bound.j];
    return bounds[i - cuts].j == bound.j ? bound.side * bounds[i - cuts].side : 0;
  };
  std::vector<const double*> of_cuts(pairs.size());
  for (std::size_t k = 0; k < pairs.size(); ++k) of_cuts[k] = pair_products(k).data();
  const std::vector<const double*> of_bounds = bound_products.rows(pairs.size());
  std::vector<double> products(pairs.size());
  std::vector<double> mixture(pairs.size());
  // Row i of V'DV, from D v = base v + mixture . pairs.
  const auto fill_row = [&](std::size_t i, std::span<double> row) {
    for (std::size_t k = 0; k < pairs.size(); ++k)
      products[k] = i < cuts ? of_cuts[k][i] : of_bounds[k][i - cuts];
    const std::size_t stored = i < cuts ? cuts : 0;
    for (std::size_t k = 0; k < stored; ++k) row[k] = base * bundle_.gram()[i][k];
    for (std::size_t k = stored; k < row.size(); ++k) row[k] = base * gram(i, k);
    metric_.bfgs_weights(products, base, mixture);
    linalg::combine(of_cuts, mixture, row.first(cuts));
    if (!bounds.empty()) linalg::combine(of_bounds, mixture, row.subspan(cuts));
  };
  linalg::minimize_on_simplex(linalg::LazyGram{fill_row, magnitudes}, cost, member, weights);

  bundle_.set_weights(weights);
  Vector sum = bundle_.aggregate();
  for (std::size_t f = 0; f < bounds.size(); ++f) {
    bounds[f].weight = weights[cuts + f];
    sum(bounds[f].j) += bounds[f].side * bounds[f].weight;
  }
  return sum;
}

}  // namespace ldgbm::methods::bundle

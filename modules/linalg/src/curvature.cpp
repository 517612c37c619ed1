#include "ldgbm/linalg/curvature.hpp"

#include "elimination.hpp"
#include "ldgbm/linalg/symmetric.hpp"

namespace ldgbm::linalg {

Curvature::Curvature(Pattern pattern, std::size_t n) : n_(n), pattern_(std::move(pattern)) {
  if (pattern_.sparse())
    entries_.resize(pattern_.elimination().rows.size());
  else
    dense_ = Table(n, n);
}

Vector Curvature::times(View vector) const {
  if (!pattern_.sparse()) return product(dense_, vector);
  const Elimination& elimination = pattern_.elimination();
  std::vector<double> placed(n_);
  std::vector<double> sums(n_);
  for (std::size_t j = 0; j < n_; ++j) placed[elimination.places[j]] = vector[j];
  for (std::size_t column = 0, k = 0; column < n_; ++column) {
    for (; k + 1 < static_cast<std::size_t>(elimination.column_starts[column + 1]); ++k) {
      const auto row = static_cast<std::size_t>(elimination.rows[k]);
      sums[row] += entries_[k] * placed[column];
      sums[column] += entries_[k] * placed[row];
    }
    sums[column] += entries_[k++] * placed[column];
  }
  Vector result = zeros(n_);
  for (std::size_t j = 0; j < n_; ++j) result(j) = sums[elimination.places[j]];
  for (const auto& [weight, direction] : outer_products_)
    add_multiple(weight * dot(direction, vector), direction, result);
  return result;
}

double Curvature::diagonal(std::size_t j) const {
  return pattern_.sparse() ? entries_[pattern_.elimination().diagonal_slot(j)] : dense_[j][j];
}

void Curvature::add_to_diagonal(std::size_t j, double value) {
  (pattern_.sparse() ? entries_[pattern_.elimination().diagonal_slot(j)] : dense_[j][j]) += value;
}

void Curvature::update(View a, double a_divisor, View b, double b_divisor) {
  if (pattern_.sparse()) {
    outer_products_.push_back({1 / a_divisor, copy_of(a)});
    outer_products_.push_back({1 / b_divisor, copy_of(b)});
    return;
  }
  const std::array rows{a.data(), b.data()};
  for (std::size_t j = 0; j < n_; ++j)
    combine(rows, std::array{a[j] / a_divisor, b[j] / b_divisor}, dense_[j]);
}

Curvature Curvature::scaled(double factor) const {
  Curvature multiple = *this;
  for (double& entry : multiple.entries_) entry *= factor;
  for (OuterProduct& product : multiple.outer_products_) product.weight *= factor;
  return multiple;
}

void Curvature::add_outer_product(std::size_t i, double weight, View values) {
  if (pattern_.is_dense(i)) return outer_products_.push_back({weight, copy_of(values)});
  const Index* slot = pattern_.elimination().slots_of(i);
  for (std::size_t a = 0; a < values.size(); ++a)
    for (std::size_t b = 0; b <= a; ++b) entries_[*slot++] += weight * values[a] * values[b];
}

void Curvature::add_element(std::size_t i, const Table& element) {
  const Index* slot = pattern_.elimination().slots_of(i);
  for (std::size_t a = 0; a < element.columns(); ++a)
    for (std::size_t b = 0; b <= a; ++b) entries_[*slot++] += element[a][b];
}

void Curvature::add_entries(const Curvature& other) {
  add_multiple(1, other.entries_, entries_);
  for (std::size_t j = 0; j < dense_.columns(); ++j) add_multiple(1, other.dense_[j], dense_[j].first(j + 1));
}

void Curvature::set_to_zero() {
  std::ranges::fill(entries_, 0);
  for (std::size_t j = 0; j < dense_.columns(); ++j) std::ranges::fill(dense_[j].first(j + 1), 0);
}

void Curvature::transfer(checkpoint::Archive& archive, const Pattern& pattern, std::size_t n) {
  const std::size_t size = archive.length(n_, n);
  checkpoint::Archive::require(size == 0 || size == n, "the curvature has the wrong size");
  if (archive.reading()) *this = size > 0 ? Curvature(pattern, n) : Curvature();
  for (std::size_t j = 0; j < dense_.columns(); ++j) archive(dense_[j]);
  if (!pattern_.sparse()) return;
  archive(entries_);
  const std::size_t count = archive.length(outer_products_.size(), std::numeric_limits<std::size_t>::max());
  for (std::size_t k = 0; k < count; ++k) {
    if (archive.reading()) outer_products_.push_back({0, zeros(n)});
    archive(outer_products_[k].weight, outer_products_[k].vector);
  }
}

}  // namespace ldgbm::linalg

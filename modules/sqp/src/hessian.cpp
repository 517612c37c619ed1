#include "hessian.hpp"

#include "ldgbm/core/scaled_steps.hpp"
#include "ldgbm/linalg/symmetric.hpp"
#include "ldgbm/sqp/parameters.hpp"

namespace ldgbm::methods::sqp {
namespace {

using linalg::dot;

constexpr std::size_t most_pairs = 50;
// In a sparse problem each costs the subproblem two steps of conjugate gradients.
constexpr std::size_t most_sparse_pairs = 8;

/// B += u u' / s'u - B s s' B / s'B s
void update_by_bfgs(linalg::Curvature& matrix, const Vector& s, Vector u) {
  const Vector bs = matrix.times(s);
  const double sbs = dot(s, bs);
  if (!(sbs > 0)) return;
  if (dot(s, u) < tuning::hessian.damping * sbs) {
    const double theta = (1 - tuning::hessian.damping) * sbs / (sbs - dot(s, u));
    u = linalg::along(linalg::times(theta, u), 1 - theta, bs);
  }
  const double su = dot(s, u);
  if (!(su > 0 && dot(u, u) / su < infinity)) return;
  matrix.update(u, su, bs, -sbs);
}

}  // namespace

Hessian::Hessian(std::size_t outputs, std::size_t n, Pattern pattern)
    : outputs_(outputs),
      n_(n),
      pattern_(std::move(pattern)),
      apart_(!pattern_.sparse() && outputs * n <= tuning::hessian.most_entries_apart),
      mixture_(linalg::zeros(outputs)) {
  if (pattern_.sparse()) elements_.emplace(pattern_);
}

Hessian::Pair Hessian::blank() const { return {linalg::zeros(n_), Jacobian(apart_ ? outputs_ : 1, n_)}; }

Jacobian Hessian::kept_of(const Jacobian& jacobian) const {
  if (apart_) return jacobian;
  Jacobian mixed(1, n_);
  std::ranges::copy(jacobian.gradient(mixture_), mixed[0].begin());
  return mixed;
}

void Hessian::mark(const Vector& x, const Jacobian& jacobian, const Vector& multipliers) {
  mixture_ = multipliers;
  for (std::size_t i = 0; elements_ && i < outputs_; ++i)
    if (elements_->cover(i)) mixture_(i) = 0;
  if (elements_) marked_jacobian_ = jacobian;
  mark_ = {x, kept_of(jacobian)};
}

Vector Hessian::step_to(const Vector& x) const { return linalg::along(x, -1, mark_ ? mark_->step : x); }

void Hessian::learn(const Vector& x, const Jacobian& jacobian, View scales, double spacing) {
  if (!mark_) return;
  Pair pair{step_to(x), kept_of(jacobian)};
  if (elements_)
    elements_->learn(marked_jacobian_, jacobian, pair.step, scales,
                     tuning::elements.clear_of_spacing * spacing);
  for (std::size_t i = 0; i < pair.change.outputs(); ++i)
    linalg::add_multiple(-1, mark_->change[i], pair.change[i]);
  mark_.reset();
  if (elements_ && linalg::max_abs(pair.change[0]) == 0) return;
  if (pairs_.size() >= (elements_ ? most_sparse_pairs : most_pairs)) pairs_.erase(pairs_.begin());
  pairs_.push_back(std::move(pair));
}

linalg::Curvature Hessian::matrix(View multipliers, View scales) const {
  linalg::Curvature sum = by_bfgs(multipliers, scales);
  if (elements_) elements_->add_to(sum, multipliers, scales);
  return sum;
}

linalg::Curvature Hessian::by_bfgs(View multipliers, View scales) const {
  std::vector<Vector> changes;
  double latest = 0;  // curvature along a step, in the scaled variables
  for (const auto& [step, change] : pairs_) {
    changes.push_back(apart_ ? change.gradient(multipliers) : linalg::copy_of(change[0]));
    const double length = euclidean_length_of(step, scales);
    const double along_step = dot(step, changes.back()) / (length * length);
    if (along_step > 0 && along_step < infinity) latest = along_step;
  }
  if (latest == 0) return {};
  linalg::Curvature matrix(pattern_, n_);
  for (std::size_t j = 0; j < n_; ++j) matrix.add_to_diagonal(j, latest / (scales[j] * scales[j]));
  for (int pass = 0; pass < (elements_ ? 1 : tuning::hessian.passes); ++pass)
    for (std::size_t k = 0; k < pairs_.size(); ++k) update_by_bfgs(matrix, pairs_[k].step, changes[k]);
  linalg::mirror(matrix.dense());
  return matrix;
}

Vector Hessian::secant_weights(std::size_t i, View scales) const {
  Vector coefficients =
      linalg::filled(pattern_.size_of(i, n_), tuning::hessian.steady_share / static_cast<double>(n_));
  if (!apart_ || pairs_.empty()) return coefficients;
  const Vector change = linalg::entrywise_product(pairs_.back().change[i], scales);
  const double total = dot(change, change);
  if (total > 0 && total < infinity)
    linalg::add_multiple(1 / total, linalg::entrywise_product(change, change), coefficients);
  return coefficients;
}

void rescale_along(linalg::Curvature& matrix, const Vector& step, double curvature) {
  const Vector bs = matrix.times(step);
  const double share = curvature / dot(step, bs);
  if (share < 1 / tuning::hessian.harmless_factor || share > tuning::hessian.harmless_factor)
    update_by_bfgs(matrix, step, linalg::times(std::min(share, tuning::hessian.most_increase), bs));
}

void Hessian::transfer(checkpoint::Archive& archive) {
  bool marked = mark_.has_value();
  archive(marked, mixture_);
  if (archive.reading()) mark_ = marked ? std::optional(blank()) : std::nullopt;
  if (mark_) archive(mark_->step, mark_->change);
  if (elements_ && mark_ && archive.reading()) marked_jacobian_ = Jacobian(outputs_, n_, pattern_);
  if (elements_ && mark_) archive(marked_jacobian_);
  if (elements_) archive(*elements_);
  pairs_.resize(archive.length(pairs_.size(), most_pairs), blank());
  for (Pair& pair : pairs_) archive(pair.step, pair.change);
}

}  // namespace ldgbm::methods::sqp

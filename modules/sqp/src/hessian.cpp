#include "hessian.hpp"

#include "ldgbm/core/scaled_steps.hpp"
#include "ldgbm/linalg/symmetric.hpp"
#include "ldgbm/sqp/parameters.hpp"

namespace ldgbm::methods::sqp {
namespace {

using linalg::dot;

constexpr std::size_t most_pairs = 50;

/// B += u u' / s'u - B s s' B / s'B s
void update_by_bfgs(linalg::Table& matrix, const Vector& s, Vector u) {
  const Vector bs = linalg::product(matrix, s);
  const double sbs = dot(s, bs);
  if (!(sbs > 0)) return;
  if (dot(s, u) < tuning::hessian.damping * sbs) {
    const double theta = (1 - tuning::hessian.damping) * sbs / (sbs - dot(s, u));
    u = linalg::along(linalg::times(theta, u), 1 - theta, bs);
  }
  const double su = dot(s, u);
  if (!(su > 0 && dot(u, u) / su < infinity)) return;
  const std::array rows{std::as_const(u).data(), bs.data()};
  for (std::size_t j = 0; j < s.size(); ++j)
    linalg::combine(rows, std::array{u(j) / su, -bs(j) / sbs}, matrix[j]);
}

}  // namespace

Hessian::Hessian(std::size_t outputs, std::size_t n)
    : outputs_(outputs),
      n_(n),
      apart_(outputs * n <= tuning::hessian.most_entries_apart),
      mixture_(linalg::zeros(outputs)) {}

Hessian::Pair Hessian::blank() const { return {linalg::zeros(n_), Jacobian(apart_ ? outputs_ : 1, n_)}; }

Jacobian Hessian::kept_of(const Jacobian& jacobian) const {
  if (apart_) return jacobian;
  Jacobian mixed(1, n_);
  std::ranges::copy(jacobian.gradient(mixture_), mixed[0].begin());
  return mixed;
}

void Hessian::mark(const Vector& x, const Jacobian& jacobian, const Vector& multipliers) {
  mixture_ = multipliers;
  mark_ = {x, kept_of(jacobian)};
}

Vector Hessian::step_to(const Vector& x) const { return linalg::along(x, -1, mark_ ? mark_->step : x); }

void Hessian::learn(const Vector& x, const Jacobian& jacobian) {
  if (!mark_) return;
  Pair pair{step_to(x), kept_of(jacobian)};
  for (std::size_t i = 0; i < pair.change.outputs(); ++i)
    linalg::add_multiple(-1, mark_->change[i], pair.change[i]);
  if (pairs_.size() == most_pairs) pairs_.erase(pairs_.begin());
  pairs_.push_back(std::move(pair));
  mark_.reset();
}

linalg::Table Hessian::matrix(View multipliers, View scales) const {
  std::vector<Vector> changes;
  double latest = 0;  // curvature along a step, in the scaled variables
  for (const auto& [step, change] : pairs_) {
    changes.push_back(apart_ ? change.gradient(multipliers) : linalg::copy_of(change[0]));
    const double length = euclidean_length_of(step, scales);
    const double along_step = dot(step, changes.back()) / (length * length);
    if (along_step > 0 && along_step < infinity) latest = along_step;
  }
  if (latest == 0) return {};
  linalg::Table matrix(n_, n_);
  for (std::size_t j = 0; j < n_; ++j) matrix[j][j] = latest / (scales[j] * scales[j]);
  for (int pass = 0; pass < tuning::hessian.passes; ++pass)
    for (std::size_t k = 0; k < pairs_.size(); ++k) update_by_bfgs(matrix, pairs_[k].step, changes[k]);
  linalg::mirror(matrix);
  return matrix;
}

Vector Hessian::secant_weights(std::size_t i, View scales) const {
  Vector coefficients = linalg::filled(n_, tuning::hessian.steady_share / static_cast<double>(n_));
  if (!apart_ || pairs_.empty()) return coefficients;
  const Vector change = linalg::entrywise_product(pairs_.back().change[i], scales);
  const double total = dot(change, change);
  if (total > 0 && total < infinity)
    linalg::add_multiple(1 / total, linalg::entrywise_product(change, change), coefficients);
  return coefficients;
}

void rescale_along(linalg::Table& matrix, const Vector& step, double curvature) {
  const Vector bs = linalg::product(matrix, step);
  const double share = curvature / dot(step, bs);
  if (share < 1 / tuning::hessian.harmless_factor || share > tuning::hessian.harmless_factor)
    update_by_bfgs(matrix, step, linalg::times(std::min(share, tuning::hessian.most_increase), bs));
}

void Hessian::transfer(checkpoint::Archive& archive) {
  bool marked = mark_.has_value();
  archive(marked, mixture_);
  if (archive.reading()) mark_ = marked ? std::optional(blank()) : std::nullopt;
  if (mark_) archive(mark_->step, mark_->change);
  pairs_.resize(archive.length(pairs_.size(), most_pairs), blank());
  for (Pair& pair : pairs_) archive(pair.step, pair.change);
}

}  // namespace ldgbm::methods::sqp

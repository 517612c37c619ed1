#include "differences.hpp"

#include "ldgbm/core/parameters.hpp"
#include "ldgbm/core/scaled_steps.hpp"
#include "ldgbm/core/sparse_moves.hpp"
#include "ldgbm/core/sparsity.hpp"
#include "ldgbm/sqp/parameters.hpp"

namespace ldgbm::methods::sqp {

Differences::Differences(const Problem& problem) : problem_(problem) { adopt(problem.sparsity); }

void Differences::adopt(Sparsity sparsity) {
  const auto dense_rows_of = [](const Pattern& pattern) {
    return pattern.sparse() ? pattern.dense_rows() : linalg::Indices();
  };
  if (!std::ranges::equal(dense_rows_of(sparsity.pattern), dense_rows_of(sparsity_.pattern))) {
    dense_rows_.assign(dense_rows_of(sparsity.pattern).size(), linalg::zeros(problem_.dimension()));
    steps_ = linalg::filled(problem_.dimension(), infinity);
  }
  sparsity_ = std::move(sparsity);
}

Generator<std::optional<JacobianEstimate>> Differences::take(Stencil stencil, const Sample& site,
                                                             View multipliers, const OutputNoise& noise,
                                                             support::Random& random) {
  stencil.pattern = sparsity_.pattern;
  const bool resumed = interrupted_ && site_.x == site.x;
  const bool fresh = resumed && next_variable_ == site.x.size();
  Due due = Due::nothing;
  std::optional<std::size_t> stale;
  if (stencil.pattern.sparse() && !fresh) {
    const Sample check = co_await sample_at(random_group(stencil.pattern, site.x, stencil.corner, random));
    stale = stale_dense_row(site, check, multipliers, noise);
    if (stale) due = Due::dense_rows;
    if (!resumed && contradicts(sparsity_, site, check.x, check.y)) due = Due::pattern;
  }
  std::optional<JacobianEstimate> estimate;
  if (due == Due::nothing) estimate = co_await differentiate(stencil, site.y);

  due_ = due;
  interrupted_ = !estimate;
  if (estimate) co_return estimate;
  site_ = site;
  next_variable_ = 0;
  if (due == Due::dense_rows) {
    // A row that has to be taken again bends. In a small problem a dense Hessian then saves Jacobians.
    const bool again = steps_(0) < infinity;
    if (again && site.x.size() <= tuning::sparsity.most_for_a_total && problem_.dense_fits())
      due_ = Due::dense_problem;
    steps_ = linalg::along(stencil.corner, -1, site.x);
    central_ = stencil.scheme == Scheme::central;
    sparsity_.spoilt_by = stale;
  }
  co_return std::nullopt;
}

/// A dense row costs n evaluations. So it is kept for as long as it predicts the check point, as that of a
/// linear output always does, and that of an inequality is left alone while it does not bind.
std::optional<std::size_t> Differences::stale_dense_row(const Sample& site, const Sample& check,
                                                        View multipliers, const OutputNoise& noise) const {
  const Outputs& shape = problem_.shape;
  const Vector step = linalg::along(check.x, -1, site.x);
  double amplification = 1;  // of the noise, by the errors of all the derivatives
  for (std::size_t j = 0; j < steps_.size(); ++j)
    if (steps_(j) != 0) amplification += step(j) / steps_(j) * (step(j) / steps_(j));
  for (std::size_t k = 0; k < dense_rows_.size(); ++k) {
    const std::size_t i = sparsity_.pattern.dense_rows()[k];
    const bool inequality = i >= shape.terms && i < shape.terms + shape.inequalities;
    if (inequality && site.y(i) < 0 && multipliers[i] == 0) continue;
    if (check.failed()) return i;
    const Vector changes = linalg::entrywise_product(dense_rows_[k], step);
    const double error = std::max(noise[i], linalg::epsilon * std::abs(site.y(i))) * std::sqrt(amplification);
    if (std::abs(check.y(i) - site.y(i) - linalg::dot(dense_rows_[k], step)) >
        tuning::differences.stale_share * linalg::norm(changes) + lucky_errors * error)
      return i;
  }
  return std::nullopt;
}

void Differences::write(const JacobianEstimate& estimate, Jacobian& jacobian) const {
  estimate.write(jacobian);
  for (std::size_t k = 0; k < dense_rows_.size(); ++k)
    std::ranges::copy(dense_rows_[k], jacobian[sparsity_.pattern.dense_rows()[k]].begin());
}

Generator<> Differences::catch_up(const Vector& scales, support::Random& random) {
  if (due_ == Due::dense_rows) co_return co_await continue_dense_rows();
  if (due_ == Due::dense_problem) {
    adopt({.spoilt_by = sparsity_.spoilt_by});
    co_return forget_site();
  }
  // Long moves also show many dependences that a maximum still hides.
  std::optional<Sparsity> better = co_await verify(site_, tuning::differences.search_step, scales, random);
  if (better) adopt(std::move(*better));
  due_ = Due::nothing;
}

/// An iteration keeps all the outputs that it was told, so it takes only some of the variables.
Generator<> Differences::continue_dense_rows() {
  const std::size_t n = site_.x.size();
  const std::size_t end =
      std::min(n, next_variable_ + 1 + tuning::differences.outputs_per_iteration / site_.y.size());
  Vector corner = site_.x;
  for (std::size_t j = next_variable_; j < end; ++j) corner(j) = problem_.box.clamp(j, corner(j) + steps_(j));
  const Stencil stencil{central_ ? Scheme::central : Scheme::forward, site_.x, corner, problem_.box};
  const JacobianEstimate estimate = co_await differentiate(stencil, site_.y);
  for (std::size_t k = 0; k < dense_rows_.size(); ++k)
    for (std::size_t j = next_variable_; j < end; ++j)
      dense_rows_[k](j) = estimate.derivative(sparsity_.pattern.dense_rows()[k], j);
  next_variable_ = end;
  if (end == n) due_ = Due::nothing;
}

Generator<std::optional<Sparsity>> Differences::verify(const Sample& at, double share, Vector scales,
                                                       support::Random& random) const {
  if (!sparsity_.pattern.sparse()) co_return std::nullopt;
  Vector corner = random_corner(share, std::move(scales), at.x, problem_.box, random);
  Sparsity found = co_await complete_pattern(sparsity_, at, std::move(corner), random);
  // Where there is no room for the true pattern, the errors of the Jacobian will rule out a certificate.
  const bool fits = found.pattern.sparse() || problem_.dense_fits();
  if (!fits || found.pattern == sparsity_.pattern) co_return std::nullopt;
  co_return std::optional(std::move(found));
}

void Differences::forget_site() {
  due_ = Due::nothing;
  interrupted_ = false;
}

const char* Differences::activity() const {
  return due_ == Due::pattern ? "an output has come to depend on further variables, so finding which"
                              : "moving each variable alone, for the outputs that depend on most of them";
}

void Differences::transfer(checkpoint::Archive& archive) {
  const std::size_t n = problem_.dimension();
  Sparsity sparsity = sparsity_;
  sparsity.transfer(archive, problem_.shape.size(), n);
  if (archive.reading()) adopt(std::move(sparsity));
  archive.choice(due_, Due::dense_problem);
  archive(interrupted_, central_);
  archive.bounded(next_variable_, n);
  checkpoint::Archive::require(!due() || (interrupted_ && sparsity_.pattern.sparse()),
                               "a phase has no state");
  checkpoint::Archive::require(due_ != Due::dense_rows || !dense_rows_.empty(), "a phase has no state");
  if (interrupted_ && archive.reading()) site_ = {linalg::zeros(n), linalg::zeros(problem_.shape.size())};
  if (interrupted_) archive(site_);
  for (Vector& row : dense_rows_) archive(row);
  if (!dense_rows_.empty()) archive(steps_);
}

}  // namespace ldgbm::methods::sqp
